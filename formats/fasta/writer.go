package fasta

import (
	"bufio"
	"fmt"
	"io"
	"strings"
	"unicode"
)

// Writer writes FASTA a piece at a time. Call Flush after the last sequence.
type Writer struct {
	out           *bufio.Writer
	width, column int
}

// NewWriter returns a Writer that puts width letters on a line, or a whole sequence if width is 0.
func NewWriter(w io.Writer, width int) *Writer {
	return &Writer{out: bufio.NewWriterSize(w, bufferBytes), width: width}
}

// WriteHeader ends the current sequence and starts another.
func (w *Writer) WriteHeader(h Header) error {
	if h.Name == "" || strings.ContainsFunc(h.Name, unicode.IsSpace) || strings.ContainsAny(h.Description, "\r\n") {
		return fmt.Errorf("a FASTA header cannot hold the name %q with the description %q", h.Name, h.Description)
	}
	if err := w.endLine(); err != nil {
		return err
	}
	title := h.Name
	if h.Description != "" {
		title += " " + h.Description
	}
	_, err := w.out.WriteString(">" + title + "\n")
	return err
}

// Write adds letters to the current sequence.
func (w *Writer) Write(letters []byte) (int, error) {
	written := 0
	for written < len(letters) {
		piece := letters[written:]
		if w.width > 0 {
			piece = piece[:min(len(piece), w.width-w.column)]
		}
		n, err := w.out.Write(piece)
		written += n
		w.column += n
		if err == nil && w.column == w.width {
			err = w.endLine()
		}
		if err != nil {
			return written, err
		}
	}
	return written, nil
}

// Flush ends the current sequence and writes out what is buffered.
func (w *Writer) Flush() error {
	if err := w.endLine(); err != nil {
		return err
	}
	return w.out.Flush()
}

func (w *Writer) endLine() error {
	if w.column == 0 {
		return nil
	}
	w.column = 0
	return w.out.WriteByte('\n')
}
