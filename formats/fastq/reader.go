// Package fastq reads sequencing reads from FASTQ or FASTA, a block of records at a time.
//
// Ordinary four-line records are checked and split where they lie in the read buffer. Anything
// else (other line ends, wrapped lines, lower case, a record that crosses the buffer's end, a
// fault) takes a general path that copies, and that alone decides what is an error.
package fastq

import (
	"errors"
	"fmt"
	"io"

	"github.com/wavelign/wavelign/formats/internal/lines"
)

// Limits that bound the memory and time that a broken file can take.
const (
	// MaxBases is a length that any read may have.
	//
	// Deprecated: a Reader takes reads of up to 1,000,000,000 bases.
	MaxBases = 64 << 20
	// longestRead is in bases. It leaves room for the chromosomes of an assembly.
	longestRead = 1_000_000_000
	// MaxHeaderBytes is the length of the longest header line, comment included.
	MaxHeaderBytes = 16 << 20
)

// blockBytes trades the cost of handing over a block for staying in the processor's cache.
const blockBytes = 256 << 10

// Record is one read.
type Record struct {
	// Name is the header's first word: printable ASCII without @, as SAM needs. Comment is the rest.
	Name, Comment []byte
	// Seq holds upper-case IUPAC letters, with T for U and N for a full stop.
	Seq []byte
	// Qual holds one byte from ! to ~ for each base. It is empty in FASTA.
	Qual []byte
	// Line is the header's line, counted from 1.
	Line int64
}

// Block holds records and the memory that they refer to. The zero Block is ready for use.
type Block struct {
	Records []Record
	// buffer holds the records that were split in place, and copies the others.
	buffer, copies []byte
}

// Reader reads UTF-8 or UTF-16 with any line ends.
type Reader struct {
	source io.Reader
	name   string

	// unread is the end of what buffer holds.
	buffer, unread []byte
	// sourceErr is due once unread is used up; err is final.
	sourceErr, err error

	// block is being filled. inPlace of buffer's bytes are in its records.
	block   *Block
	inPlace int
	full    bool

	// line is the number of lines consumed, and fillers the bytes since the last that held part of a record.
	line    int64
	fillers int
	// marker is the byte that starts each record, once the first has been seen.
	marker    byte
	lastStart recordStart

	// Tests vary these.
	blockBytes, longestRead int
	generalOnly             bool
}

// NewReader returns a Reader of r, which errors call name.
func NewReader(r io.Reader, name string) *Reader {
	return &Reader{source: r, name: name, blockBytes: blockBytes, longestRead: longestRead}
}

// NewReaderAfter is NewReader for the rest of a file whose first lines went through [Block.Split].
func NewReaderAfter(r io.Reader, name string, lines int64) *Reader {
	return &Reader{source: r, name: name, line: lines, blockBytes: blockBytes, longestRead: longestRead}
}

// ReadBlock replaces the records of b with at least one more, or returns an error, which is io.EOF
// after the last record. The records are the caller's to change, and last until b is used again.
func (r *Reader) ReadBlock(b *Block) error {
	b.Records, b.copies = b.Records[:0], b.copies[:0]
	if cap(b.copies) > 4*r.blockBytes {
		b.copies = nil
	}
	r.block, r.inPlace, r.full = b, 0, false
	if r.buffer == nil {
		r.start()
	}
	for r.err == nil && !r.full && len(b.copies) < r.blockBytes {
		if r.marker == '@' && !r.generalOnly {
			r.splitInPlace()
		}
		r.err = r.readRecord()
	}
	if r.inPlace > 0 {
		r.handOverBuffer()
	}
	if len(b.Records) > 0 {
		return nil
	}
	if errors.Is(r.err, r.sourceErr) {
		return lines.After(r.err, r.line)
	}
	return r.err
}

func (r *Reader) start() {
	r.buffer = make([]byte, r.blockBytes)
	if r.line > 0 {
		return
	}
	var head []byte
	r.source, head, r.err = lines.Decode(r.source)
	if what := lines.Foreign(head); what != "" {
		r.err = fmt.Errorf("%s: this is not FASTQ or FASTA but %s", r.name, what)
	}
}

// refill adds to unread, which may move, and reports whether there was more.
func (r *Reader) refill() bool {
	if r.sourceErr != nil {
		return false
	}
	// A few records must not hold on to a buffer that is mostly blank lines.
	if r.inPlace > 0 && r.inPlace < len(r.buffer)/4 {
		r.copyRecords()
	}
	if r.inPlace > 0 {
		r.handOverBuffer()
	}
	switch kept := len(r.unread); {
	case kept > len(r.buffer)/2:
		r.buffer = make([]byte, min(2*len(r.buffer), kept+longestRead/4))
	case kept <= r.blockBytes/2 && len(r.buffer) > r.blockBytes:
		r.buffer = make([]byte, r.blockBytes)
	}
	kept := copy(r.buffer, r.unread)
	end := kept
	for end < len(r.buffer) && r.sourceErr == nil {
		var n int
		n, r.sourceErr = r.source.Read(r.buffer[end:])
		end += n
	}
	r.unread = r.buffer[:end]
	return end > kept
}

// handOverBuffer gives the buffer to the block whose records lie in it, and takes the block's old one.
func (r *Reader) handOverBuffer() {
	spare := r.block.buffer
	if size := max(r.blockBytes, len(r.unread)); len(spare) != size {
		spare = make([]byte, size)
	}
	r.block.buffer, r.buffer = r.buffer, spare
	r.unread = spare[:copy(spare, r.unread)]
	r.inPlace, r.full = 0, true
}

// copyRecords moves the block's records out of the buffer, and ends the block.
func (r *Reader) copyRecords() {
	var copies []byte
	for i := range r.block.Records {
		record := &r.block.Records[i]
		for _, field := range []*[]byte{&record.Name, &record.Comment, &record.Seq, &record.Qual} {
			copies = append(copies, *field...)
			*field = tail(copies, len(*field))
		}
	}
	r.inPlace, r.full = 0, true
}

// tail returns the last n bytes of b, with no room to grow into their neighbours.
func tail(b []byte, n int) []byte { return b[len(b)-n : len(b) : len(b)] }

// fault returns an error at the last line read, unless the source's own error explains it.
func (r *Reader) fault(format string, args ...any) error {
	if r.sourceErr != nil && !errors.Is(r.sourceErr, io.EOF) {
		return r.sourceErr
	}
	return lines.Errorf(r.name, r.line, format, args...)
}
