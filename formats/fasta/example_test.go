package fasta_test

import (
	"errors"
	"io"
	"log"
	"os"
	"strings"

	"github.com/wavelign/wavelign/formats/fasta"
)

// This wraps the lines of a file anew, without ever holding a whole sequence.
func Example() {
	reader := fasta.NewReader(strings.NewReader(">one first\r\nACGTac\r\ngt\r\n>two\r\nNNRY"), "ref.fa", fasta.DNA)
	writer := fasta.NewWriter(os.Stdout, 5)
	for {
		header, err := reader.Next()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			log.Fatal(err)
		}
		if err := writer.WriteHeader(header); err != nil {
			log.Fatal(err)
		}
		if _, err := io.Copy(writer, reader); err != nil {
			log.Fatal(err)
		}
	}
	if err := writer.Flush(); err != nil {
		log.Fatal(err)
	}
	// Output:
	// >one first
	// ACGTa
	// cgt
	// >two
	// NNRY
}
