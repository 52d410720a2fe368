package bam

import (
	"fmt"
	"maps"
	"slices"

	"github.com/wavelign/wavelign/formats/sam"
)

const (
	// windowShift makes the smallest bin, and a window of the linear index, 16,384 bases long.
	windowShift = 14
	// baiDepth levels of bins below the root reach 2^29 bases; one more reaches all that BAM holds.
	baiDepth = 5
	csiDepth = 6
)

// firstBin returns the number of the first bin on a level; the root is level 0.
func firstBin(level int) int { return (1<<(3*level) - 1) / 7 }

// binOf returns the smallest bin that holds all of [start, end).
func binOf(start, end int64, depth int) int {
	for level, shift := depth, windowShift; level > 0; level, shift = level-1, shift+3 {
		if start>>shift == (end-1)>>shift {
			return firstBin(level) + int(start>>shift)
		}
	}
	return 0
}

// firstWindow returns the window in which a bin starts.
func firstWindow(bin, depth int) int {
	level := depth
	for bin < firstBin(level) {
		level--
	}
	return (bin - firstBin(level)) << (3 * (depth - level))
}

// offset is a place in a BGZF file: where a block starts, times 65,536, plus a place in its data.
type offset uint64

type chunk struct{ from, to offset }

// Index builds the BAI or CSI index of a sorted file while that is written.
type Index struct {
	depth, refCount int
	// finished holds the encoded index of every reference before ref.
	finished []byte
	unplaced uint64

	ref int
	pos int64
	// open is the run of records in openBin that has yet to go into bins.
	open    chunk
	openBin int
	bins    map[int][]chunk
	// windows holds, for each window, the offset of the first record that reaches it or beyond.
	windows          []offset
	mapped, unmapped uint64
}

// NeedsCSI reports whether a reference sequence of this length is too long for BAI.
func NeedsCSI(length int64) bool { return length > 1<<(windowShift+3*baiDepth) }

// NewIndex starts a BAI index, or a CSI index if one of refs needs that.
func NewIndex(refs []sam.Reference) *Index {
	ix := &Index{depth: baiDepth, refCount: len(refs), bins: map[int][]chunk{}}
	if slices.ContainsFunc(refs, func(r sam.Reference) bool { return NeedsCSI(r.Length) }) {
		ix.depth = csiDepth
	}
	return ix
}

// Add enters the file's next records. A Compressor has made them into blocks, which start at
// the given byte of the file.
func (ix *Index) Add(records, blocks []byte, start int64) error {
	var o Outline
	o.Add(records, blocks)
	return ix.AddOutline(&o, start)
}

// AddOutline is Add for records that have been outlined, and takes far less time.
func (ix *Index) AddOutline(o *Outline, start int64) error {
	for _, g := range o.groups {
		g.from, g.to = g.from+offset(start)<<16, g.to+offset(start)<<16
		if err := ix.addGroup(&g); err != nil {
			return err
		}
	}
	return nil
}

func (ix *Index) addGroup(g *group) error {
	if g.ref < 0 {
		ix.unplaced += g.records
		return nil
	}
	if g.ref >= ix.refCount || g.ref < ix.ref || g.ref == ix.ref && g.pos < ix.pos || g.pos < 0 || ix.unplaced > 0 {
		return fmt.Errorf("the record at position %d of reference %d is out of order", g.pos, g.ref)
	}
	ix.finishUpTo(g.ref)
	ix.pos = g.lastPos
	for int64(len(ix.windows)) <= (g.end-1)>>windowShift {
		ix.windows = append(ix.windows, g.from)
	}
	if bin := binOf(g.pos, g.end, ix.depth); bin != ix.openBin || ix.mapped+ix.unmapped == 0 {
		ix.closeChunk()
		ix.open.from, ix.openBin = g.from, bin
	}
	ix.open.to, ix.mapped, ix.unmapped = g.to, ix.mapped+g.records-g.unmapped, ix.unmapped+g.unmapped
	return nil
}

// closeChunk joins chunks that meet in one block, since a reader has to inflate all of it anyway.
func (ix *Index) closeChunk() {
	if ix.mapped+ix.unmapped == 0 {
		return
	}
	chunks := ix.bins[ix.openBin]
	if last := len(chunks) - 1; last >= 0 && chunks[last].to>>16 == ix.open.from>>16 {
		chunks[last].to = ix.open.to
	} else {
		ix.bins[ix.openBin] = append(chunks, ix.open)
	}
}

func (ix *Index) finishUpTo(ref int) {
	for ; ix.ref < ref; ix.ref++ {
		ix.closeChunk()
		ix.finished = ix.appendReference(ix.finished)
		if len(ix.bins) > 0 {
			ix.bins = map[int][]chunk{}
		}
		ix.windows, ix.mapped, ix.unmapped = ix.windows[:0], 0, 0
	}
}

func (ix *Index) appendReference(dst []byte) []byte {
	if len(ix.bins) == 0 {
		dst = le.AppendUint32(dst, 0)
	} else {
		dst = le.AppendUint32(dst, uint32(len(ix.bins)+1))
		for _, bin := range slices.Sorted(maps.Keys(ix.bins)) {
			dst = ix.appendBin(dst, bin, ix.windows[firstWindow(bin, ix.depth)], ix.bins[bin])
		}
		// A bin past the real ones holds the counts that `samtools idxstats` prints.
		totals := []chunk{{ix.windows[0], ix.open.to}, {offset(ix.mapped), offset(ix.unmapped)}}
		dst = ix.appendBin(dst, firstBin(ix.depth+1)+1, 0, totals)
	}
	if ix.depth == baiDepth {
		dst = le.AppendUint32(dst, uint32(len(ix.windows)))
		for _, first := range ix.windows {
			dst = le.AppendUint64(dst, uint64(first))
		}
	}
	return dst
}

func (ix *Index) appendBin(dst []byte, bin int, firstRecord offset, chunks []chunk) []byte {
	dst = le.AppendUint32(dst, uint32(bin))
	if ix.depth != baiDepth {
		dst = le.AppendUint64(dst, uint64(firstRecord))
	}
	dst = le.AppendUint32(dst, uint32(len(chunks)))
	for _, c := range chunks {
		dst = le.AppendUint64(le.AppendUint64(dst, uint64(c.from)), uint64(c.to))
	}
	return dst
}

// Finish returns the content of the index file. No record may be added after it.
func (ix *Index) Finish() []byte {
	ix.finishUpTo(ix.refCount)
	file := []byte("BAI\x01")
	if ix.depth != baiDepth {
		const noAuxiliaryData = 0
		file = le.AppendUint32(le.AppendUint32([]byte("CSI\x01"), windowShift), uint32(ix.depth))
		file = le.AppendUint32(file, noAuxiliaryData)
	}
	file = append(le.AppendUint32(file, uint32(ix.refCount)), ix.finished...)
	file = le.AppendUint64(file, ix.unplaced)
	if ix.depth == baiDepth {
		return file
	}
	return append(compress(file), EndMarker...)
}
