package sink

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"strconv"
	"sync"

	hts "github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/cmd/wavelign/internal/cleanup"
	"github.com/wavelign/wavelign/cmd/wavelign/internal/markdup"
	"github.com/wavelign/wavelign/formats/bam"
)

// A thread compresses one piece at a time, which holds at least one record.
const (
	// pieceSize, in bytes of records, trades hand-overs between threads against memory.
	pieceSize = 4 * bam.BlockSize
	// A piece of CRAM is one container. Larger ones compress better, and make queries slower.
	containerSize, containerRecords = 6 << 20, 10_000
	// A container ends with a contig that has this many bytes of records in it, or this many bases.
	minOwnContainerSize, minOwnContainerLength = 1 << 20, 10_000_000
)

// duplicateTypes holds the values of samtools' dt tag: a copy from the library, or from the sequencer.
var duplicateTypes = [...]string{markdup.Duplicate: "LB", markdup.OpticalDuplicate: "SQ"}

const duplicateTypeTag = "dt"

type sortedPiece struct {
	piece
	packed chan error
}

// sortedWriter compresses records on all threads, then writes them in order.
type sortedWriter struct {
	sink *Sink

	filling *sortedPiece
	// count is the number of records in filling. Those from the byte onRef on lie on the contig ref.
	count, ref, onRef int

	free, toPack, toWrite chan *sortedPiece
	running               sync.WaitGroup
	// failed is closed once err is set.
	failed chan struct{}
	err    error
}

func newSortedWriter(s *Sink) *sortedWriter {
	threads := max(s.config.Threads, 1)
	pieces := 2*threads + 2
	if s.config.Format == CRAM {
		// A thread's piece and scratch space take about three times a container's records.
		threads = min(threads, max(2, int(s.config.memory()/reserveShare/(3*containerSize))))
		pieces = threads + 2
	}
	w := &sortedWriter{
		sink: s, failed: make(chan struct{}),
		free: make(chan *sortedPiece, pieces), toPack: make(chan *sortedPiece, pieces), toWrite: make(chan *sortedPiece, pieces),
	}
	for range pieces {
		w.free <- &sortedPiece{packed: make(chan error, 1)}
	}
	w.filling = <-w.free
	for range threads {
		w.running.Go(w.pack)
	}
	w.running.Go(w.write)
	return w
}

// endsPiece reports whether a record has to start a new piece.
func (w *sortedWriter) endsPiece(record []byte) bool {
	size := len(w.filling.records)
	if w.sink.config.Format != CRAM {
		return size+len(record) > pieceSize
	}
	ends := size+len(record) > containerSize || w.count == containerRecords
	if ref := bam.Record(record).Ref(); ref != w.ref {
		ends = ends || size-w.onRef >= minOwnContainerSize || w.standsAlone(w.ref) || w.standsAlone(ref)
		w.ref, w.onRef = ref, size
	}
	return ends
}

// standsAlone is true of the unplaced reads and of long contigs, since readers load all of each
// contig in a container that has several.
func (w *sortedWriter) standsAlone(ref int) bool {
	return ref < 0 || w.sink.config.Contigs[ref].Length >= minOwnContainerLength
}

func (w *sortedWriter) add(record []byte, verdict markdup.Verdict) error {
	if w.endsPiece(record) {
		w.send()
		select {
		case <-w.failed:
			return w.err
		case w.filling = <-w.free:
		}
	}
	w.count++
	p, config := w.filling, &w.sink.config
	if verdict == markdup.Original {
		p.records = append(p.records, record...)
		return nil
	}
	kind := ""
	if config.Duplicates.OpticalDistance > 0 {
		kind = duplicateTypes[verdict]
	}
	if config.Format == SAM {
		p.records = appendDuplicateLine(p.records, record, kind)
	} else {
		p.records = appendDuplicateRecord(p.records, record, kind)
	}
	return nil
}

// appendDuplicateLine appends a line of SAM with the duplicate flag, and its kind if that is not empty.
func appendDuplicateLine(dst, line []byte, kind string) []byte {
	start := bytes.IndexByte(line, '\t') + 1
	end := start + bytes.IndexByte(line[start:], '\t')
	flags, _ := strconv.Atoi(string(line[start:end])) // an Encoder wrote the number
	dst = strconv.AppendInt(append(dst, line[:start]...), int64(flags|int(hts.Duplicate)), 10)
	if dst = append(dst, line[end:len(line)-1]...); kind != "" {
		dst = append(append(dst, "\t"+duplicateTypeTag+":Z:"...), kind...)
	}
	return append(dst, '\n')
}

// appendDuplicateRecord is appendDuplicateLine for BAM.
func appendDuplicateRecord(dst, record []byte, kind string) []byte {
	start := len(dst)
	if dst = append(dst, record...); kind != "" {
		dst = append(append(append(dst, duplicateTypeTag+"Z"...), kind...), 0)
	}
	added := bam.Record(dst[start:])
	added.SetFlags(added.Flags() | hts.Duplicate)
	binary.LittleEndian.PutUint32(added, uint32(len(added)-4)) // a record starts with the size of its rest
	return dst
}

func (w *sortedWriter) send() {
	w.toPack <- w.filling
	w.toWrite <- w.filling
	w.filling, w.count, w.onRef = nil, 0, 0
}

// close ends the goroutines. It writes the last records unless cause, which it returns, is set.
func (w *sortedWriter) close(cause error) error {
	if cause == nil {
		w.send()
	}
	close(w.toPack)
	close(w.toWrite)
	w.running.Wait()
	return cmp.Or(cause, w.err)
}

func (w *sortedWriter) pack() {
	packer := sync.OnceValue(w.sink.newPacker)
	for p := range w.toPack {
		p.packed <- cleanup.Catch(func() error { return packer().pack(&p.piece, p.records) })
	}
}

func (w *sortedWriter) write() {
	for p := range w.toWrite {
		if w.err = <-p.packed; w.err == nil {
			w.err = w.sink.putPiece(&p.piece)
		}
		if w.err != nil {
			close(w.failed)
			return
		}
		p.records = p.records[:0]
		w.free <- p
	}
}
