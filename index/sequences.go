package index

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode"

	"github.com/biogo/biogo/seq"

	"github.com/wavelign/wavelign/formats/fasta"
)

// sequencesName stands in messages where a file's name would.
const sequencesName = "the sequences"

// BuildSequences is [Build] for biogo sequences of DNA or protein. Each becomes a contig, whose
// offsets count from the sequence's Start. Messages number the sequences from 1.
func BuildSequences[S seq.Sequence](sequences []S, options BuildOptions) (*Index, error) {
	if options.Alphabet == Text {
		return nil, errors.New("sequences are indexed as DNA or protein, not as text")
	}
	return build(sequencesName, options, func(r *referenceReader) error {
		r.place, r.report = "sequence", func() { r.Progress("reading the reference", r.text.census.Length, 0) }
		for i, sequence := range sequences {
			header := fasta.Header{Name: sequence.Name(), Description: sequence.Description(), Line: int64(i + 1)}
			if header.Name == "" || strings.ContainsFunc(header.Name, unicode.IsSpace) || strings.ContainsAny(header.Description, "\r\n") {
				return fmt.Errorf("%s: sequence %d needs a name of one word and a description of one line, not %q and %q",
					r.name, header.Line, header.Name, header.Description)
			}
			if err := r.addContig(header, &letterReader{sequence, r.Alphabet, sequence.Start()}); err != nil {
				return err
			}
		}
		return nil
	})
}

// letterReader reads a sequence and checks its letters.
type letterReader struct {
	sequence seq.Sequence
	alphabet Alphabet
	next     int
}

func (l *letterReader) Read(dst []byte) (int, error) {
	symbols, end := &l.alphabet.code().symbols, l.sequence.End()
	for i := range dst {
		if l.next >= end {
			return i, io.EOF
		}
		dst[i] = byte(l.sequence.At(l.next).L)
		if symbols[dst[i]] == separator {
			return i, fmt.Errorf("%s: %q has %q at offset %d, which is no letter of the %v alphabet",
				sequencesName, l.sequence.Name(), dst[i], l.next-l.sequence.Start(), l.alphabet)
		}
		l.next++
	}
	return len(dst), nil
}
