package input

import (
	"errors"
	"io"
	"slices"

	"github.com/wavelign/wavelign/formats/internal/gunzip"
)

// pieceBytes trades the cost of handing over a piece for staying in the processor's cache.
const pieceBytes = 256 << 10

// readAheadBytes is how far beyond a piece the disk is kept busy. Reads that skip do not make the system read ahead.
const readAheadBytes = 8 << 20

// Piece is a stretch of a file's content, which starts and ends anywhere. Its zero value is ready
// for [File.Cut], and it keeps its memory from one use to the next.
type Piece struct {
	file    *File
	content []byte
	// blocks holds BGZF that is yet to be unpacked.
	blocks []byte
	// The file's unread bytes at offset are the blocks or, if it has none, the content.
	offset int64
	unread int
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
			from = f.unbuffered
			if f.canPutOff() && (len(p.content) > 0 || f.putOff(p)) {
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
	if f.size >= 0 && f.source.err == nil && f.skip(p) {
		return true
	}
	if f.blocks != nil {
		p.blocks = f.blocks.TakeBlocks(p.blocks)
	}
	return len(p.blocks) > 0
}

// skip moves a regular file past a piece that it leaves unread, or reports false.
func (f *File) skip(p *Piece) bool {
	// Standard input need not have been at its start.
	at, err := f.source.file.Seek(0, io.SeekCurrent)
	if err != nil {
		return false
	}
	p.offset = at - int64(f.stored.Buffered())
	if f.blocks != nil {
		p.unread = f.blocks.SkipBlocks(f.source.file, p.offset)
	} else if p.offset+pieceBytes <= f.size {
		p.unread = pieceBytes
	}
	if p.unread == 0 {
		return false
	}
	end := p.offset + int64(p.unread)
	_, p.err = f.source.file.Seek(end, io.SeekStart)
	f.source.count.Add(end - at)
	f.stored.Reset(f.source)
	return true
}

// Content returns the piece's bytes and what [File.Read] would return after them: nil if there may
// be more. Goroutines may call it on different pieces at once, while the file is open.
func (p *Piece) Content() ([]byte, error) {
	if p.unread > 0 && p.err == nil {
		p.err = p.read()
	}
	if len(p.blocks) > 0 && p.err == nil {
		var err error
		p.content, err = gunzip.AppendBlocks(p.content, p.blocks)
		p.blocks, p.err = p.blocks[:0], explain("gzip", err)
	}
	return p.content, p.file.named(p.err)
}

func (p *Piece) read() error {
	into, file := &p.content, p.file.source.file
	if p.file.blocks != nil {
		into = &p.blocks
	}
	readAhead(file, p.offset+readAheadBytes, p.unread)
	*into = slices.Grow(*into, p.unread)[:p.unread]
	n, err := file.ReadAt(*into, p.offset)
	*into, p.unread = (*into)[:n], 0
	if errors.Is(err, io.EOF) {
		return errors.New("the file has shrunk while it was read; wait until it is written")
	}
	return err
}
