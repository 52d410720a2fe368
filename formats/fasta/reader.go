// Package fasta reads and writes reference sequences as streams, so that no contig need fit in memory.
package fasta

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/wavelign/wavelign/formats/internal/lines"
	"github.com/wavelign/wavelign/formats/internal/span"
)

// Alphabet says which letters a sequence may hold, in either case.
type Alphabet uint8

const (
	// DNA is the IUPAC nucleotide codes, U included.
	DNA Alphabet = iota
	// Protein is A to Z, and * for a stop.
	Protein
)

// MaxHeaderBytes is the longest header line that a Reader takes.
const MaxHeaderBytes = 1 << 20

// bufferBytes trades memory for fewer reads.
const bufferBytes = 128 << 10

var letterSets = [...]*span.Set{
	DNA:     span.Of("ACGTUMRWSYKVHDBNacgtumrwsykvhdbn"),
	Protein: span.Of("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz*"),
}

// Header is the line that starts a sequence.
type Header struct {
	// Name is the line's first word and Description the rest. Name is never empty.
	Name, Description string
	// Line counts from 1.
	Line int64
}

// Reader reads FASTA in UTF-8 or UTF-16 with any line ends. It skips white space, blank lines and
// lines that begin with a semicolon. Whether names repeat is for the caller to check.
type Reader struct {
	source  io.Reader
	name    string
	letters *span.Set

	buffer, unread []byte
	// sourceErr is due once unread is used up; err is final.
	sourceErr, err error

	line        int64
	midLine     bool
	afterReturn bool
	inSequence  bool
	// fillers counts the bytes skipped since the last letter or header.
	fillers int
}

// NewReader returns a Reader of r, which errors call name.
func NewReader(r io.Reader, name string, alphabet Alphabet) *Reader {
	return &Reader{source: r, name: name, letters: letterSets[alphabet], line: 1}
}

// Next moves to the next sequence, checking what is left of this one. After the last, or in a
// file with none, it returns io.EOF.
func (r *Reader) Next() (Header, error) {
	if r.inSequence {
		if _, err := io.Copy(io.Discard, r); err != nil {
			return Header{}, err
		}
	}
	for r.fill() {
		if r.unread[0] == '>' {
			return r.header()
		}
		if !r.skipFiller() && r.err == nil {
			r.refuseStart()
		}
	}
	return Header{}, r.err
}

// Read reads letters of the current sequence as they are written, and returns io.EOF at its end.
func (r *Reader) Read(letters []byte) (int, error) {
	n := 0
	for r.inSequence && n < len(letters) && r.fill() {
		if run := r.letters.Prefix(r.unread); run > 0 {
			run = copy(letters[n:], r.unread[:run])
			n += run
			r.unread, r.midLine, r.afterReturn = r.unread[run:], true, false
			r.fillers = 0
			if len(r.unread) > 0 && r.unread[0] == '\n' {
				r.unread, r.midLine = r.unread[1:], false
				r.line++
			}
		} else if r.unread[0] == '>' && !r.midLine {
			r.inSequence = false
		} else if b := r.unread[0]; !r.skipFiller() && r.err == nil {
			r.refuseLetter(b)
		}
	}
	switch {
	case n > 0 || len(letters) == 0:
		return n, nil
	case r.err != nil:
		return 0, r.err
	}
	return 0, io.EOF
}

// fill reports whether there is a byte to look at.
func (r *Reader) fill() bool {
	return r.err == nil && (len(r.unread) > 0 || r.refill())
}

func (r *Reader) refill() bool {
	if r.buffer == nil {
		r.buffer = make([]byte, bufferBytes)
		var head []byte
		r.source, head, r.sourceErr = lines.Decode(r.source)
		if what := lines.Foreign(head); what != "" {
			r.sourceErr = fmt.Errorf("%s: this is not FASTA but %s", r.name, what)
		}
	}
	for len(r.unread) == 0 && r.sourceErr == nil {
		var n int
		n, r.sourceErr = r.source.Read(r.buffer)
		r.unread = r.buffer[:n]
	}
	if len(r.unread) == 0 {
		r.err = lines.After(r.sourceErr, r.line-1)
	}
	return r.err == nil
}

// skipFiller consumes a line end, a blank, a comment or a byte-order mark, if one comes next.
func (r *Reader) skipFiller() bool {
	b := r.unread[0]
	switch {
	case b == '\n' || b == '\r':
		if b == '\r' || !r.afterReturn {
			r.line++
		}
		r.unread, r.midLine = r.unread[1:], false
	case strings.IndexByte(lines.Blanks, b) >= 0:
		r.unread = r.unread[1:]
	case b == ';' && !r.midLine:
		r.fillers += len(r.restOfLine()) - 1 // its first byte is counted below
	case b == lines.ByteOrderMark[0] && !r.midLine:
		for _, want := range []byte(lines.ByteOrderMark) {
			if !r.fill() || r.unread[0] != want {
				r.fail("%s is not part of a header or a sequence; save the file as plain text", lines.Show(b))
				return false
			}
			r.unread = r.unread[1:]
		}
	default:
		return false
	}
	r.afterReturn = b == '\r'
	r.fillers++
	if r.fillers > lines.MaxFillerBytes {
		r.fail(lines.TooMuchFiller)
	}
	return true
}

// restOfLine consumes and returns the bytes before the next line end.
func (r *Reader) restOfLine() []byte {
	var line []byte
	r.afterReturn = false
	for r.fill() {
		end := bytes.IndexAny(r.unread, "\r\n")
		if end < 0 {
			end = len(r.unread)
		}
		line, r.unread = append(line, r.unread[:end]...), r.unread[end:]
		if len(line) > MaxHeaderBytes {
			r.fail("the line is over the limit of %d bytes for a header; check that the file is FASTA", MaxHeaderBytes)
		}
		if len(r.unread) > 0 {
			break
		}
	}
	return line
}

func (r *Reader) header() (Header, error) {
	title := r.restOfLine()[1:]
	name, description := lines.SplitTitle(title)
	if len(name) == 0 {
		r.fail("the header has no name; write one after the >")
	} else if bytes.IndexByte(title, 0) >= 0 {
		r.fail("the header holds a zero byte, so the file is damaged; copy or download it again")
	}
	if r.failed() {
		return Header{}, r.err
	}
	r.inSequence, r.fillers = true, 0
	return Header{Name: string(name), Description: string(description), Line: r.line}, nil
}

func (r *Reader) failed() bool { return r.err != nil && !errors.Is(r.err, io.EOF) }

func (r *Reader) fail(format string, args ...any) {
	if !r.failed() {
		r.err = lines.Errorf(r.name, r.line, format, args...)
	}
}

func (r *Reader) refuseStart() {
	if r.unread[0] == '@' {
		r.fail("this looks like FASTQ, not a FASTA reference; give the reference first and the reads after it")
		return
	}
	line, _, _ := bytes.Cut(r.unread, []byte("\n"))
	r.fail("expected a FASTA header such as >chr1, found %s; name a FASTA file, or add the header", lines.Excerpt(line))
}

func (r *Reader) refuseLetter(b byte) {
	advice := "correct or remove it"
	switch {
	case b == '>':
		r.fail("a header starts within a sequence line, as when files are joined with no newline between them; break the line before the >")
		return
	case b == '-' || b == '.' || b == '~':
		advice = "the file looks like a gapped alignment, so remove the gaps first"
	case b == 'X' || b == 'x':
		advice = "write N for a masked base, or index a protein file with --alphabet protein"
	case letterSets[Protein].Has(b):
		advice = "index a protein file with --alphabet protein"
	}
	kind := "an IUPAC nucleotide code"
	if r.letters == letterSets[Protein] {
		kind = "an amino-acid code"
	}
	r.fail("%s is not %s; %s", lines.Show(b), kind, advice)
}
