package reads

import (
	"bytes"
	"errors"
	"io"
	"slices"

	"github.com/wavelign/wavelign/formats/fastq"
	"github.com/wavelign/wavelign/formats/input"
)

// textFormat gives the reads of a FASTQ or FASTA file. It takes BGZF without its end marker, which
// bcl2fastq2 writes, if the last record is whole. Only FASTQ can show that.
type textFormat struct {
	file *file
	// marker is the file's first byte, which in all but odd files starts every record.
	marker            byte
	reviewed, isFASTQ bool

	rest io.Reader
	// unmarkedEnd is the error that the parser was spared.
	unmarkedEnd error
}

func (t *textFormat) guessStart(content []byte, after int) int {
	at := bytes.Index(content[after:], []byte{'\n', t.marker})
	if at < 0 {
		return -1
	}
	return after + at + 1
}

func (t *textFormat) split(b *block, content []byte) (int, int64) { return b.Split(content) }

func (t *textFormat) review(b *block) {
	if !t.reviewed && !t.file.source.options.Phred64 && looksLikePhred64(b.Records) {
		t.file.source.warnOnce("%s: the qualities look like Phred+64; if they are, add --phred64", t.file.name)
	}
	t.reviewed = true
	t.isFASTQ = t.isFASTQ || t.marker != '>' && slices.ContainsFunc(b.Records, func(record fastq.Record) bool { return len(record.Qual) > 0 })
}

func (t *textFormat) readRest(rest io.Reader, linesBefore int64) func(*block) error {
	t.rest = rest
	records := fastq.NewReaderAfter(t, t.file.name, linesBefore)
	return func(b *block) error {
		switch err := records.ReadBlock(&b.Block); {
		case t.unmarkedEnd == nil || !errors.Is(err, io.EOF):
			return err
		case !t.isFASTQ:
			return t.unmarkedEnd
		}
		t.file.source.warnOnce("%s lacks the end marker of BGZF, as files from bcl2fastq2 do; its last read is whole, but check the number of reads if it has another source", t.file.name)
		return io.EOF
	}
}

func (t *textFormat) Read(p []byte) (int, error) {
	n, err := t.rest.Read(p)
	if errors.Is(err, input.ErrNoEndMarker) {
		t.unmarkedEnd, err = err, io.EOF
	}
	return n, err
}
