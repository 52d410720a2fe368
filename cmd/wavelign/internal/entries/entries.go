// Package entries reads lists, such as patterns or regions, from files as people save them.
package entries

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"iter"
	"math"
	"strconv"
	"unicode"

	encoding "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/wavelign/wavelign/formats/fasta"
	"github.com/wavelign/wavelign/formats/input"
)

// Entry is one item of a list.
type Entry struct {
	Text []byte
	// Name is set for a FASTA record.
	Name string
	// File is empty for an item of the command line.
	File string
	Line int64
}

// Errorf returns an error that says where the entry is and quotes its start.
func (e Entry) Errorf(kind, format string, args ...any) error {
	const shownBytes = 60
	quoted := strconv.Quote(string(e.Text[:min(len(e.Text), shownBytes)]))
	if len(e.Text) > shownBytes {
		quoted += "..."
	}
	place := ""
	if e.File != "" {
		place = fmt.Sprintf("%s: line %d: ", e.File, e.Line)
	}
	return fmt.Errorf("%s%s %s: %s", place, kind, quoted, fmt.Sprintf(format, args...))
}

// Syntax says how a file's lines become entries. Empty lines are skipped in all of them.
type Syntax uint8

const (
	// Verbatim keeps all of a line but its end.
	Verbatim Syntax = iota
	// Words trims white space and skips lines that begin with #.
	Words
	// Sequences is Words, or FASTA if the first entry begins with >.
	Sequences
)

// Read yields the entries of the file at path, and stops after an error. The file may be
// compressed, be UTF-8 or marked UTF-16, and end its lines with LF, CR LF or CR.
func Read(path string, syntax Syntax) iter.Seq2[Entry, error] {
	return func(yield func(Entry, error) bool) {
		file, err := input.Open(path)
		if err == nil {
			defer file.Close()
			text := transform.NewReader(file, encoding.BOMOverride(transform.Nop))
			err = read(text, file.Name(), syntax, func(e Entry) bool { return yield(e, nil) })
		}
		if err != nil {
			yield(Entry{}, err)
		}
	}
}

func read(text io.Reader, name string, syntax Syntax, yield func(Entry) bool) error {
	source := &errorKeeper{Reader: text}
	lines := bufio.NewScanner(source)
	lines.Buffer(make([]byte, 64<<10), math.MaxInt)
	// The last line of a file that is cut short would be a different entry, so it is dropped.
	lines.Split(func(data []byte, ended bool) (int, []byte, error) {
		return splitLine(data, ended && errors.Is(source.err, io.EOF))
	})
	for number, first := int64(1), true; lines.Scan(); number++ {
		line := lines.Bytes()
		if syntax != Verbatim {
			line = bytes.TrimFunc(line, func(r rune) bool { return unicode.IsSpace(r) || r == '\ufeff' })
		}
		if len(line) == 0 || syntax != Verbatim && line[0] == '#' {
			continue
		}
		if first && syntax == Sequences && line[0] == '>' {
			// The blank lines keep the FASTA reader's line numbers right.
			head := append(append(bytes.Repeat([]byte("\n"), int(number-1)), line...), '\n')
			return readFASTA(&rejoined{lines: lines, unread: head}, name, yield)
		}
		first = false
		if !yield(Entry{Text: bytes.Clone(line), File: name, Line: number}) {
			return nil
		}
	}
	return lines.Err()
}

func splitLine(data []byte, ended bool) (advance int, line []byte, err error) {
	end := bytes.IndexAny(data, "\r\n")
	switch {
	case end < 0 && ended && len(data) > 0:
		return len(data), data, nil
	case end < 0, data[end] == '\r' && end+1 == len(data) && !ended:
		return 0, nil, nil
	case bytes.HasPrefix(data[end:], []byte("\r\n")):
		return end + 2, data[:end], nil
	}
	return end + 1, data[:end], nil
}

func readFASTA(text io.Reader, name string, yield func(Entry) bool) error {
	// Every letter passes here; the index knows which belong to its alphabet.
	records := fasta.NewReader(text, name, fasta.Protein)
	for {
		header, err := records.Next()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		letters, err := io.ReadAll(records)
		if err != nil || !yield(Entry{Text: letters, Name: header.Name, File: name, Line: header.Line}) {
			return err
		}
	}
}

// errorKeeper remembers why its reader ended.
type errorKeeper struct {
	io.Reader
	err error
}

func (k *errorKeeper) Read(p []byte) (n int, err error) {
	n, k.err = k.Reader.Read(p)
	return n, k.err
}

// rejoined reads what is left of a scanner's lines as one text.
type rejoined struct {
	lines          *bufio.Scanner
	unread, buffer []byte
}

func (r *rejoined) Read(p []byte) (int, error) {
	if len(r.unread) == 0 {
		if !r.lines.Scan() {
			return 0, cmp.Or(r.lines.Err(), io.EOF)
		}
		r.buffer = append(append(r.buffer[:0], r.lines.Bytes()...), '\n')
		r.unread = r.buffer
	}
	n := copy(p, r.unread)
	r.unread = r.unread[n:]
	return n, nil
}
