package gunzip

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"slices"
	"sync"
)

const (
	bgzfHeaderBytes = 18
	maxBGZFBytes    = 64 << 10
	// A block ends with the size of its content, in sizeBytes.
	sizeBytes = 4
	// shareBytes, of blocks or of their content, trades memory for the cost of handing them to a goroutine.
	shareBytes = 256 << 10
)

// bgzfBlockSize returns the stored size of the BGZF block that begins with header, or 0 if it is none.
func bgzfBlockSize(header []byte) int {
	if len(header) < bgzfHeaderBytes || string(header[:4]) != "\x1f\x8b\x08\x04" || string(header[10:16]) != "\x06\x00BC\x02\x00" {
		return 0
	}
	return int(binary.LittleEndian.Uint16(header[16:])) + 1
}

// IsBGZF reports whether source starts with a BGZF block.
func IsBGZF(source *bufio.Reader) bool {
	header, _ := source.Peek(bgzfHeaderBytes)
	return bgzfBlockSize(header) > 0
}

// NewParallelReader is NewReader, but decompresses BGZF blocks on several goroutines at once.
// source must be able to buffer 64 KiB.
func NewParallelReader(source *bufio.Reader, goroutines int) *ParallelReader {
	return &ParallelReader{source: source, shares: make([]share, goroutines)}
}

// ParallelReader gives content, or the blocks that hold it.
type ParallelReader struct {
	source *bufio.Reader
	shares []share
	// ready are the shares of this round that are yet to be read.
	ready []share
	// rest takes over from the first thing that is not a whole BGZF block, be it only the end.
	rest                *Reader
	blocks, lastContent int
}

// share is one goroutine's part of a round.
type share struct {
	stored, content, unread []byte
	err                     error
	panicked                any
}

func (p *ParallelReader) Read(out []byte) (int, error) {
	for len(p.ready) == 0 {
		if p.rest != nil {
			return p.rest.Read(out)
		}
		p.round()
	}
	s := &p.ready[0]
	n := copy(out, s.unread)
	s.unread = s.unread[n:]
	if len(s.unread) == 0 && s.err == nil {
		p.ready = p.ready[1:]
	}
	if n == 0 {
		return 0, s.err
	}
	return n, nil
}

// round leaves ready only the shares that have content or an error.
func (p *ParallelReader) round() {
	var running sync.WaitGroup
	for i := 0; i < len(p.shares) && p.rest == nil; i++ {
		s := &p.shares[i]
		s.stored, p.ready = p.TakeBlocks(s.stored), p.shares[:i+1]
		running.Go(func() {
			defer func() { s.panicked = recover() }()
			s.content, s.err = AppendBlocks(s.content[:0], s.stored)
			s.unread = s.content
		})
	}
	running.Wait()
	for _, s := range p.ready {
		if s.panicked != nil {
			panic(s.panicked) // on the caller's goroutine, where it can be caught
		}
	}
	p.ready = slices.DeleteFunc(slices.Clone(p.ready), func(s share) bool { return len(s.unread) == 0 && s.err == nil })
}

// IsBetweenBlocks reports whether TakeBlocks may be called in place of Read.
func (p *ParallelReader) IsBetweenBlocks() bool { return len(p.ready) == 0 && p.rest == nil }

// TakeBlocks replaces stored with the next few blocks. If there are none, Read tells why.
func (p *ParallelReader) TakeBlocks(stored []byte) []byte {
	stored = stored[:0]
	for content := 0; hasRoom(len(stored), content); content += p.lastContent {
		header, _ := p.source.Peek(bgzfHeaderBytes)
		size := bgzfBlockSize(header)
		block, err := p.source.Peek(size)
		if size < bgzfHeaderBytes || err != nil {
			p.rest = NewReader(p.source)
			p.rest.members, p.rest.isBGZF, p.rest.size = p.blocks, true, int64(p.lastContent)
			break
		}
		p.count(block[size-sizeBytes:])
		stored = append(stored, block...)
		_, _ = p.source.Discard(size)
	}
	return stored
}

// SkipBlocks is TakeBlocks for a file whose next block is at offset. It reads only where the blocks
// meet, and returns their size. The caller must then move the source on by as much.
func (p *ParallelReader) SkipBlocks(file io.ReaderAt, offset int64) (size int) {
	var joint [sizeBytes + bgzfHeaderBytes]byte
	n, _ := file.ReadAt(joint[sizeBytes:], offset) // TakeBlocks meets any fault again
	n += sizeBytes
	for content := 0; hasRoom(size, content); content += p.lastContent {
		block := bgzfBlockSize(joint[sizeBytes:n])
		if block < bgzfHeaderBytes {
			break
		}
		n, _ = file.ReadAt(joint[:], offset+int64(size+block-sizeBytes))
		if n < sizeBytes {
			break
		}
		p.count(joint[:])
		size += block
	}
	return size
}

func hasRoom(stored, content int) bool { return max(stored, content) <= shareBytes-maxBGZFBytes }

// count takes note of a block that claims the given size of content.
func (p *ParallelReader) count(size []byte) {
	p.blocks, p.lastContent = p.blocks+1, int(min(binary.LittleEndian.Uint32(size), shareBytes))
}

var idleReaders = sync.Pool{New: func() any { return new(Reader) }}

// AppendBlocks appends the content of what TakeBlocks gave, or all of it that comes before a fault.
func AppendBlocks(dst, stored []byte) ([]byte, error) {
	if len(stored) == 0 {
		return dst, nil
	}
	r := idleReaders.Get().(*Reader)
	defer idleReaders.Put(r)
	r.reset(bytes.NewReader(stored))
	// A block may claim less content than it has.
	for limit := len(dst) + 2*shareBytes; len(dst) <= limit; r.served = r.outEnd {
		if err := r.advance(); errors.Is(err, io.EOF) || errors.Is(err, ErrNoEndMarker) {
			return dst, nil
		} else if err != nil {
			return dst, err
		}
		dst = append(dst, r.out[r.served:r.outEnd]...)
	}
	return dst, errData
}
