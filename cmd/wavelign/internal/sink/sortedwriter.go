package sink

import (
	"bytes"
	"cmp"
	"strconv"
	"sync"

	hts "github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/formats/bam"
	"github.com/wavelign/wavelign/formats/sam"
)

// pieceSize is the most bytes of records that a thread compresses at a time, unless one record is
// longer. It trades hand-overs between threads against memory.
const pieceSize = 4 * bam.BlockSize

// piece is a stretch of whole records on its way to the output.
type piece struct {
	records, blocks []byte
	compressed      chan struct{}
}

// sortedWriter compresses records on all threads, then writes and indexes them in order.
type sortedWriter struct {
	format Format
	put    func([]byte) error
	// index is nil if none is wanted.
	index *bam.Index
	// offset is the size of the file so far.
	offset int

	filling                   *piece
	free, toCompress, toWrite chan *piece
	running                   sync.WaitGroup
	// failed is closed once err is set.
	failed chan struct{}
	err    error
}

func newSortedWriter(config *Config, header *sam.Header, headerSize int, put func([]byte) error) *sortedWriter {
	threads := max(config.Threads, 1)
	pieces := 2*threads + 2
	w := &sortedWriter{
		format: config.Format, put: put, offset: headerSize, failed: make(chan struct{}),
		free: make(chan *piece, pieces), toCompress: make(chan *piece, pieces), toWrite: make(chan *piece, pieces),
	}
	if config.Format == BAM && config.Index != nil {
		w.index = bam.NewIndex(header.References)
	}
	for range pieces {
		w.free <- &piece{compressed: make(chan struct{}, 1)}
	}
	w.filling = <-w.free
	for range threads {
		w.running.Go(w.compress)
	}
	w.running.Go(w.write)
	return w
}

func (w *sortedWriter) add(record []byte, isDuplicate bool) error {
	if len(w.filling.records)+len(record) > pieceSize {
		w.send()
		select {
		case <-w.failed:
			return w.err
		case w.filling = <-w.free:
		}
	}
	p := w.filling
	switch {
	case !isDuplicate:
		p.records = append(p.records, record...)
	case w.format == BAM:
		p.records = append(p.records, record...)
		added := bam.Record(p.records[len(p.records)-len(record):])
		added.SetFlags(added.Flags() | hts.Duplicate)
	default:
		p.records = appendAsDuplicate(p.records, record)
	}
	return nil
}

// appendAsDuplicate appends a line of SAM with the duplicate flag set.
func appendAsDuplicate(dst, line []byte) []byte {
	start := bytes.IndexByte(line, '\t') + 1
	end := start + bytes.IndexByte(line[start:], '\t')
	flags, _ := strconv.Atoi(string(line[start:end])) // an Encoder wrote the number
	dst = strconv.AppendInt(append(dst, line[:start]...), int64(flags|int(hts.Duplicate)), 10)
	return append(dst, line[end:]...)
}

func (w *sortedWriter) send() {
	w.toCompress <- w.filling
	w.toWrite <- w.filling
	w.filling = nil
}

// close ends the goroutines. It writes the last records unless cause, which it returns, is set.
func (w *sortedWriter) close(cause error) error {
	if cause == nil {
		w.send()
	}
	close(w.toCompress)
	close(w.toWrite)
	w.running.Wait()
	return cmp.Or(cause, w.err)
}

func (w *sortedWriter) compress() {
	var compressor bam.Compressor
	for p := range w.toCompress {
		if w.format == BAM {
			p.blocks = compressor.Append(p.blocks[:0], p.records)
		} else {
			p.blocks = p.records
		}
		p.compressed <- struct{}{}
	}
}

func (w *sortedWriter) write() {
	for p := range w.toWrite {
		<-p.compressed
		if w.err = w.put(p.blocks); w.err == nil && w.index != nil {
			w.err = w.index.Add(p.records, p.blocks, int64(w.offset))
		}
		if w.err != nil {
			close(w.failed)
			return
		}
		w.offset += len(p.blocks)
		p.records = p.records[:0]
		w.free <- p
	}
}
