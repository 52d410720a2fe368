package input

import (
	"errors"
	"io"
	"os"
	"slices"

	"github.com/wavelign/wavelign/formats/internal/gunzip"
)

// pieceBytes trades the cost of handing over a piece for staying in the processor's cache.
const pieceBytes = 256 << 10

// Piece is a stretch of a file's content, which starts and ends anywhere. Its zero value is ready
// for [File.Cut], and it keeps its memory from one use to the next.
type Piece struct {
	file    *File
	content []byte
	// The content is yet to be made from blocks of BGZF, or to be read at an offset of plain.
	blocks []byte
	plain  *os.File
	offset int64
	err    error
}

// Cut makes p the next piece of content, and reports whether another may follow. It does only what
// has to be done in order: BGZF and files without compression are left to [Piece.Content].
func (f *File) Cut(p *Piece) (more bool) {
	f.start()
	*p = Piece{file: f, content: slices.Grow(p.content[:0], pieceBytes), blocks: p.blocks[:0]}
	for len(p.content) < pieceBytes && p.err == nil {
		from := io.Reader(f.content)
		if f.content.Buffered() == 0 {
			if from = f.unbuffered; f.canPutOff() && (len(p.content) > 0 || f.putOff(p)) {
				break
			}
		}
		var n int
		n, p.err = from.Read(p.content[len(p.content):pieceBytes])
		p.content = p.content[:len(p.content)+n]
	}
	return p.err == nil
}

func (f *File) canPutOff() bool {
	if f.blocks != nil {
		return f.blocks.IsBetweenBlocks()
	}
	return f.unbuffered == f.source && f.source.err == nil && f.Consumed()+pieceBytes <= f.size
}

// putOff leaves the work on a piece for later, or reports false.
func (f *File) putOff(p *Piece) bool {
	if f.blocks != nil {
		p.blocks = f.blocks.TakeBlocks(p.blocks)
		return len(p.blocks) > 0
	}
	// Standard input need not have been at its start.
	offset, err := f.source.file.Seek(0, io.SeekCurrent)
	if err != nil || offset+pieceBytes > f.size {
		return false
	}
	p.plain, p.offset = f.source.file, offset
	_, p.err = p.plain.Seek(pieceBytes, io.SeekCurrent)
	f.source.count.Add(pieceBytes)
	return true
}

// Content returns the piece's bytes and what [File.Read] would return after them: nil if there may
// be more. Goroutines may call it on different pieces at once, while the file is open.
func (p *Piece) Content() ([]byte, error) {
	var err error
	switch {
	case len(p.blocks) > 0:
		p.content, err = gunzip.AppendBlocks(p.content, p.blocks)
		p.blocks, p.err = p.blocks[:0], explain("gzip", err)
	case p.plain != nil && p.err == nil:
		n, err := p.plain.ReadAt(p.content[:pieceBytes], p.offset)
		if errors.Is(err, io.EOF) {
			err = errors.New("the file has shrunk while it was read; wait until it is written")
		}
		p.content, p.plain, p.err = p.content[:n], nil, err
	}
	return p.content, p.file.named(p.err)
}
