package gunzip

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"sync"
)

const (
	bgzfHeaderBytes = 18
	maxBGZFBytes    = 64 << 10
	// blocksPerShare trades memory for the cost of starting a goroutine.
	blocksPerShare = 8
)

// bgzfBlockSize returns the stored size of the BGZF block that begins with header, or 0 if it is none.
func bgzfBlockSize(header []byte) int {
	if len(header) < bgzfHeaderBytes || string(header[:4]) != "\x1f\x8b\x08\x04" || string(header[10:16]) != "\x06\x00BC\x02\x00" {
		return 0
	}
	return int(binary.LittleEndian.Uint16(header[16:])) + 1
}

// NewParallelReader is NewReader, but decompresses BGZF blocks on several goroutines at once.
// source must be able to buffer 64 KiB.
func NewParallelReader(source *bufio.Reader, goroutines int) io.Reader {
	return &parallelReader{source: source, shares: make([]share, goroutines)}
}

type parallelReader struct {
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
	reader          *Reader
	stored, content *bytes.Buffer
	err             error
	panicked        any
}

func (p *parallelReader) Read(out []byte) (int, error) {
	for {
		switch {
		case len(p.ready) == 0 && p.rest != nil:
			return p.rest.Read(out)
		case len(p.ready) == 0:
			p.round()
		case p.ready[0].content.Len() > 0:
			return p.ready[0].content.Read(out)
		case p.ready[0].err != nil:
			return 0, p.ready[0].err
		default:
			p.ready = p.ready[1:]
		}
	}
}

func (p *parallelReader) round() {
	var running sync.WaitGroup
	for i := 0; i < len(p.shares) && p.rest == nil; i++ {
		s := &p.shares[i]
		if s.reader == nil {
			*s = share{reader: new(Reader), stored: new(bytes.Buffer), content: new(bytes.Buffer)}
		}
		if p.collect(s.stored); s.stored.Len() > 0 {
			running.Go(s.decompress)
			p.ready = p.shares[:i+1]
		}
	}
	running.Wait()
	for _, s := range p.ready {
		if s.panicked != nil {
			panic(s.panicked) // on the caller's goroutine, where it can be caught
		}
	}
}

func (p *parallelReader) collect(stored *bytes.Buffer) {
	for range blocksPerShare {
		header, _ := p.source.Peek(bgzfHeaderBytes)
		size := bgzfBlockSize(header)
		block, err := p.source.Peek(size)
		if size < bgzfHeaderBytes || err != nil {
			p.rest = NewReader(p.source)
			p.rest.members, p.rest.isBGZF, p.rest.size = p.blocks, true, int64(p.lastContent)
			return
		}
		p.blocks, p.lastContent = p.blocks+1, int(binary.LittleEndian.Uint32(block[size-4:]))
		stored.Write(block)
		_, _ = p.source.Discard(size)
	}
}

func (s *share) decompress() {
	const limit = blocksPerShare * maxBGZFBytes
	defer func() { s.panicked = recover() }()
	s.reader.reset(s.stored)
	n, err := s.content.ReadFrom(io.LimitReader(s.reader, limit+1))
	if n > limit {
		s.err = errData
	} else if !errors.Is(err, ErrNoEndMarker) {
		s.err = err
	}
}
