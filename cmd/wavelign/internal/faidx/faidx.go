// Package faidx tells whether samtools can index a FASTA file, as it must to decode a CRAM file with it.
package faidx

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"

	"github.com/wavelign/wavelign/formats/input"
)

// bgzfStart matches the first bytes of a file from bgzip, written in hexadecimal.
var bgzfStart = regexp.MustCompile(`^1f8b0804.{16}4243`)

const (
	headBytes   = 16
	bufferBytes = 256 << 10
)

// Obstacle says why samtools would refuse or misread a FASTA file, or returns "". It reads the
// whole file, unless samtools has indexed it since it last changed.
func Obstacle(path string, threads int) (string, error) {
	stored, err := storedHead(path)
	if err != nil {
		return "", err
	}
	in, err := input.Open(path)
	if err != nil {
		return "", err
	}
	defer in.Close()
	in.SetThreads(threads)
	isPlain := bytes.Equal(in.Peek(len(stored)), stored)
	if !isPlain && !bgzfStart.MatchString(fmt.Sprintf("%x", stored)) {
		return "it is compressed, but not by bgzip", nil
	}
	if isIndexed(path) {
		return "", nil
	}
	return obstacleInLines(bufio.NewReaderSize(in, bufferBytes))
}

func storedHead(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	head, err := io.ReadAll(io.LimitReader(file, headBytes))
	return head, errors.Join(err, file.Close())
}

func isIndexed(path string) bool {
	fasta, errFasta := os.Stat(path)
	index, errIndex := os.Stat(path + ".fai")
	return errFasta == nil && errIndex == nil && !index.ModTime().Before(fasta.ModTime())
}

// obstacleInLines holds the text to what a .fai file can describe: the place of a base follows from its
// number, so all lines of a sequence but the last are alike.
func obstacleInLines(text *bufio.Reader) (string, error) {
	var first line
	// open says that the last line was a header or a full line of bases, so that bases may follow.
	open := false
	for number := 1; ; number++ {
		l, err := readLine(text)
		switch {
		case errors.Is(err, io.EOF):
			return "", nil
		case err != nil:
			return "", err
		case l.hasLoneReturn:
			return "its lines end in CR alone", nil
		case l.start == '>':
			first, open = line{}, true
		case l.letters == 0:
			open = false
		case l.start|0x20 < 'a' || l.start|0x20 > 'z' || l.hasGap:
			return fmt.Sprintf("line %d holds more than bases", number), nil
		case open && first.size == 0:
			first = l
		case !open || l.size > first.size || l.letters > first.letters:
			return fmt.Sprintf("the lines of a sequence differ in length, at line %d", number), nil
		default:
			open = l.size == first.size && l.letters == first.letters
		}
	}
}

type line struct {
	start byte
	// size includes the line's end, and letters counts the bytes before any white space at that end.
	size, letters int
	// hasGap and hasLoneReturn say that a blank or a CR lies among those.
	hasGap, hasLoneReturn bool
}

// readLine takes a line of any length.
func readLine(text *bufio.Reader) (line, error) {
	var l line
	for {
		part, err := text.ReadSlice('\n')
		if l.size == 0 && len(part) > 0 {
			l.start = part[0]
		}
		if letters := bytes.TrimRight(part, " \t\r\n"); len(letters) > 0 {
			l.letters = l.size + len(letters)
			l.hasGap = l.hasGap || bytes.IndexByte(letters, ' ') >= 0 || bytes.IndexByte(letters, '\t') >= 0
			l.hasLoneReturn = l.hasLoneReturn || bytes.IndexByte(letters, '\r') >= 0
		}
		l.size += len(part)
		if errors.Is(err, io.EOF) && l.size > 0 {
			return l, nil
		}
		if !errors.Is(err, bufio.ErrBufferFull) {
			return l, err
		}
	}
}
