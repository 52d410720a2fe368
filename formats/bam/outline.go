package bam

import hts "github.com/biogo/hts/sam"

// Outline is what an [Index] needs of a stretch of sorted records. It does not depend on where they
// lie in the file, so goroutines can outline the parts of one file side by side. The zero value is empty.
type Outline struct {
	groups []group
	// size is that of the blocks so far.
	size int64
}

// group is records in a row that start in one window and end in one window, and so have one bin.
type group struct {
	chunk
	ref int
	// pos and end are those of the first record.
	pos, end, lastPos int64
	records, unmapped uint64
}

// Reset empties the outline and keeps its memory.
func (o *Outline) Reset() { o.groups, o.size = o.groups[:0], 0 }

// Add takes the next records, and the blocks that a Compressor has made of them.
func (o *Outline) Add(records, blocks []byte) {
	// The block at o.size holds the records' bytes from dataStart on.
	dataStart, from := 0, offset(o.size)<<16
	for at := 0; at < len(records); {
		record := Record(records[at:])
		at += record.Size()
		for dataStart < at && (at >= dataStart+BlockSize || at == len(records)) {
			size := compressedSize(blocks)
			blocks, o.size, dataStart = blocks[size:], o.size+int64(size), min(dataStart+BlockSize, len(records))
		}
		g := o.groupFor(record, from)
		from = offset(o.size)<<16 | offset(at-dataStart)
		g.to, g.lastPos, g.records = from, record.Pos(), g.records+1
		if record.Flags()&hts.Unmapped != 0 {
			g.unmapped++
		}
	}
}

// groupFor starts a group for a record that is out of order too, where the Index will find it.
func (o *Outline) groupFor(r Record, from offset) *group {
	ref, pos, end := r.Ref(), r.Pos(), r.End()
	if n := len(o.groups); n > 0 {
		g := &o.groups[n-1]
		if ref == g.ref && pos >= g.lastPos && pos>>windowShift == g.pos>>windowShift && (end-1)>>windowShift == (g.end-1)>>windowShift {
			return g
		}
	}
	o.groups = append(o.groups, group{chunk: chunk{from: from}, ref: ref, pos: pos, end: end})
	return &o.groups[len(o.groups)-1]
}
