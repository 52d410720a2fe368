package reads

import (
	"io"

	"github.com/wavelign/wavelign/cmd/wavelign/internal/cores"
)

// format parses one kind of file. Goroutines may call guessStart and split at once.
type format interface {
	// guessStart returns the first place beyond after at which a record may start, or -1.
	guessStart(content []byte, after int) int
	// split replaces the block's records with those that content begins with, as far as they are
	// whole and sound, and returns their size in bytes and lines.
	split(b *block, content []byte) (size int, lines int64)
	// readRest returns what reads the next block from the rest of the content, in order. It alone
	// reports faults, and the end.
	readRest(rest io.Reader, linesBefore int64) func(*block) error
	// review sees each block in order.
	review(b *block)
}

// maxSeamBytes bounds a seam, which holds at least one record whole.
const maxSeamBytes = 8 << 20

// joiner puts the pieces of a file together. A seam is the content from the end of one piece's
// records to the start of the next one's. If it parses to its last byte, the guess of that start was
// right. From the first seam that does not, and so at the end or at a fault, records are read in order.
type joiner struct {
	*cutter
	seam  []byte
	lines int64
	// due is a piece's block that follows the seam's.
	due *block

	// readRest is nil while pieces are being joined. It reads seam, then unread, then further pieces
	// until one has an error.
	readRest func(*block) error
	current  *piece
	unread   []byte
}

// nextBlock returns at least one record, or an error.
func (j *joiner) nextBlock() (b *block, err error) {
	for b == nil || len(b.Records) == 0 {
		if b != nil {
			b.release()
		}
		switch {
		case j.due != nil:
			b, j.due = j.due, nil
		case j.readRest != nil:
			b = j.file.source.seams.get()
			if err = j.readRest(b); err == nil {
				j.file.outline(b)
			}
		default:
			b, err = j.join()
		}
		if err != nil {
			return nil, err
		}
	}
	j.format.review(b)
	return b, nil
}

// hasBlockDue reports whether the next block is ready.
func (j *joiner) hasBlockDue() bool { return j.due != nil && len(j.due.Records) > 0 }

// join takes a piece, and returns the block of the seam before it, or nil.
func (j *joiner) join() (*block, error) {
	p, err := j.next()
	if err != nil {
		return nil, err
	}
	if p.to == p.from {
		if p.err != nil || len(j.seam)+len(p.content) > maxSeamBytes {
			j.readInOrder(p, p.content)
		} else {
			j.seam = append(j.seam, p.content...)
			p.release()
		}
		return nil, nil
	}
	b := j.file.source.seams.get()
	// The first byte of the piece's records shows that the last one of the seam has ended.
	b.seam = append(append(b.seam[:0], j.seam...), p.content[:p.from+1]...)
	size, lines := j.format.split(b, b.seam)
	if size != len(b.seam)-1 {
		b.release()
		j.readInOrder(p, p.content)
		return nil, nil
	}
	j.file.outline(b)
	b.linesBefore, p.linesBefore = j.lines, j.lines+lines
	j.lines += lines + p.lines
	j.seam, j.due = append(j.seam[:0], p.content[p.to:]...), p.block
	if p.err != nil {
		j.readInOrder(&piece{err: p.err}, nil)
	}
	return b, nil
}

func (j *joiner) readInOrder(current *piece, unread []byte) {
	j.onlyUnpacks.Store(true)
	j.current, j.unread = current, unread
	j.readRest = j.format.readRest(j, j.lines)
}

// Read gives the content that has not been parsed.
func (j *joiner) Read(out []byte) (n int, err error) {
	if len(j.seam) > 0 {
		n = copy(out, j.seam)
		j.seam = j.seam[n:]
		return n, nil
	}
	for len(j.unread) == 0 {
		if j.current.err != nil {
			return 0, j.current.err
		}
		j.current.release()
		if j.current, err = j.next(); err != nil {
			j.current = &piece{err: err}
		}
		j.unread = j.current.content
	}
	n = copy(out, j.unread)
	j.unread = j.unread[n:]
	return n, nil
}

// stage names the work of nextBlock.
func (j *joiner) stage() cores.Stage {
	return cores.Stage{Name: "joining pieces", Of: j.file.name, Overlaps: true}
}
