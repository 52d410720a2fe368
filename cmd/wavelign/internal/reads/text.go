package reads

import (
	"errors"
	"io"
	"slices"

	"github.com/wavelign/wavelign/formats/fastq"
	"github.com/wavelign/wavelign/formats/input"
)

// textReader gives the reads of a FASTQ or FASTA file. It takes BGZF without its end marker, which
// bcl2fastq2 writes, if the last record is whole. Only FASTQ can show that.
type textReader struct {
	file      *file
	in        *input.File
	records   *fastq.Reader
	qualities qualityCheck
	isFASTQ   bool
	// unmarkedEnd is the error that the parser was spared.
	unmarkedEnd error
}

func newTextReader(f *file, in *input.File) *textReader {
	r := &textReader{file: f, in: in, qualities: qualityCheck{file: f}}
	r.records = fastq.NewReader(r, f.name)
	return r
}

func (r *textReader) Read(p []byte) (int, error) {
	n, err := r.in.Read(p)
	if errors.Is(err, input.ErrNoEndMarker) {
		r.unmarkedEnd, err = err, io.EOF
	}
	return n, err
}

func (r *textReader) readBlock(b *block) error {
	err := r.records.ReadBlock(&b.Block)
	switch {
	case err == nil:
		r.isFASTQ = r.isFASTQ || slices.ContainsFunc(b.Records, func(record fastq.Record) bool { return len(record.Qual) > 0 })
		return r.qualities.apply(b.Records)
	case r.unmarkedEnd == nil || !errors.Is(err, io.EOF):
		return err
	case !r.isFASTQ:
		return r.unmarkedEnd
	}
	r.file.source.warnOnce("%s lacks the end marker of BGZF, as files from bcl2fastq2 do; its last read is whole, but check the number of reads if it has another source", r.file.name)
	return io.EOF
}
