// Package synth writes synthetic genomes. Equal arguments and random numbers give equal genomes.
package synth

import (
	"bytes"
	"errors"
	"io"

	"github.com/wavelign/wavelign/formats/fasta"
	"github.com/wavelign/wavelign/formats/input"
)

// NewWriter lays a genome out in lines of the usual length.
func NewWriter(w io.Writer) *fasta.Writer {
	const lineLength = 60
	return fasta.NewWriter(w, lineLength)
}

// eachContig holds one contig at a time. The letters are valid only during the call.
func eachContig(path string, visit func(name string, letters []byte) error) error {
	source, err := input.Open(path)
	if err != nil {
		return err
	}
	defer source.Close()
	records := fasta.NewReader(source, source.Name(), fasta.DNA)
	var letters bytes.Buffer
	for {
		header, err := records.Next()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		letters.Reset()
		if _, err := letters.ReadFrom(records); err != nil {
			return err
		}
		if err := visit(header.Name, letters.Bytes()); err != nil {
			return err
		}
	}
}

// readContigs holds a whole genome, in upper case.
func readContigs(path string) (contigs []contig, err error) {
	err = eachContig(path, func(name string, letters []byte) error {
		contigs = append(contigs, contig{name: name, letters: bytes.ToUpper(letters)})
		return nil
	})
	return contigs, err
}

func writeContig(out *fasta.Writer, name string, letters []byte) error {
	if err := out.WriteHeader(fasta.Header{Name: name, Description: "synthetic"}); err != nil {
		return err
	}
	_, err := out.Write(letters)
	return err
}
