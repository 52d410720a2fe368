package reads

import (
	"sync/atomic"

	"github.com/wavelign/wavelign/cmd/wavelign/internal/cleanup"
	"github.com/wavelign/wavelign/cmd/wavelign/internal/cores"
	"github.com/wavelign/wavelign/formats/input"
)

// piece is a stretch of a file's content, with the records that seem to lie wholly in it.
type piece struct {
	*block
	content []byte
	// err comes after the content, and is io.EOF at the file's end.
	err error
	// The block's records are content[from:to], which has this many lines, if one starts at from.
	from, to int
	lines    int64
	// parsed is closed once all that is set. It is nil if the piece was not handed to another goroutine.
	parsed chan struct{}
}

// maxGuesses is how many places are tried for the first record of a piece. In FASTQ, a line of
// qualities may start like a header.
const maxGuesses = 4

// cutter divides a file's content into pieces and has them parsed.
type cutter struct {
	file   *file
	in     *input.File
	format format
	// onlyUnpacks is set once parsing pieces by themselves has proved of no use.
	onlyUnpacks atomic.Bool
	started     bool
	// ahead, if not nil, holds the next pieces, which other goroutines are at work on.
	ahead chan *piece
}

// next must not be called after a piece with an error.
func (c *cutter) next() (*piece, error) {
	if c.ahead == nil {
		p, isFirst, _ := c.cut(nil)
		return p, cores.Shared.Do(func() error { return c.parse(p, isFirst) })
	}
	select {
	case p := <-c.ahead:
		<-p.parsed
		return p, nil
	case <-c.file.source.ctx.Done():
		return nil, c.file.source.ctx.Err()
	}
}

func (c *cutter) cut(pool cores.Pool) (p *piece, isFirst, more bool) {
	p, isFirst, c.started = &piece{block: c.file.source.pieces.get()}, !c.started, true
	p.err = pool.Use(cores.Stage{Name: "reading, and unpacking all but BGZF", Of: c.file.name, Overlaps: true}, func() error {
		return cleanup.Catch(func() error {
			more = c.in.Cut(&p.piece)
			return nil
		})
	})
	c.file.consumed.Store(c.in.Consumed())
	return p, isFirst, more
}

// runAhead cuts pieces until the file ends or stop is closed. cutPool is nil for a pipe.
func (c *cutter) runAhead(cutPool cores.Pool, stop <-chan struct{}) {
	for {
		p, isFirst, more := c.cut(cutPool)
		p.parsed = make(chan struct{})
		go func() {
			defer close(p.parsed)
			if err := c.file.source.options.Cores.Use(cores.Shared, func() error {
				return cleanup.Catch(func() error { return c.parse(p, isFirst) })
			}); err != nil {
				p.err = err
			}
		}()
		select {
		case c.ahead <- p:
		case <-stop:
			return
		}
		if !more {
			<-stop // the pieces need the file open
			return
		}
	}
}

// parse returns only the error of a piece that could not be cut.
func (c *cutter) parse(p *piece, isFirst bool) error {
	if p.err != nil {
		return p.err
	}
	if p.content, p.err = p.piece.Content(); c.onlyUnpacks.Load() {
		return nil
	}
	for guess := 0; guess < maxGuesses && p.to == p.from; guess++ {
		if guess > 0 || !isFirst {
			p.from = c.format.guessStart(p.content, p.from)
			if p.from < 0 {
				p.from, p.to = 0, 0
				return nil
			}
		}
		var size int
		size, p.lines = c.format.split(p.block, p.content[p.from:])
		p.to = p.from + size
	}
	c.file.outline(p.block)
	return nil
}
