package reads

import (
	"sync"
	"sync/atomic"

	"github.com/wavelign/wavelign/align"
	"github.com/wavelign/wavelign/formats/fastq"
	"github.com/wavelign/wavelign/formats/input"
	"github.com/wavelign/wavelign/formats/sam"
)

// block is a run of one file's records. For BAM, a record's Comment holds its optional fields, and
// records are counted in place of lines.
type block struct {
	fastq.Block
	// linesBefore is what the records' lines count from.
	linesBefore int64
	outlines    []outline
	// flags, storage and the scratch space of decoded are used for BAM only.
	decoded sam.Record
	flags   []bamFlags
	storage []byte
	// group is the ID of the read group of all the records, if they have been collated.
	group string

	// The records may lie in piece, or in seam.
	piece input.Piece
	seam  []byte

	users atomic.Int32
	pool  *blockPool
}

// outline is all that the cutting of batches needs to know of a record. That is done in turn, so
// it must not wait for the records themselves to come from another core's cache.
type outline struct {
	bases, commentBytes uint32
	// mateFollows says that a fragment that starts here also takes the next record. In an
	// interleaved file it is not known for a block's last lookAhead records.
	mateFollows bool
}

// lookAhead is how many further records tell whether one in an interleaved file has a mate.
const lookAhead = 2

func (b *block) outline(isBAM, interleaved bool) {
	b.outlines = b.outlines[:0]
	for i := range b.Records {
		record := &b.Records[i]
		o := outline{bases: uint32(len(record.Seq)), commentBytes: uint32(len(record.Comment))}
		if isBAM {
			o.mateFollows = b.flags[i].role != align.Single
		} else if interleaved && i+lookAhead < len(b.Records) {
			o.mateFollows = areNeighbouringMates(record, &b.Records[i+1], &b.Records[i+2])
		}
		b.outlines = append(b.outlines, o)
	}
}

type blockPool struct {
	mutex sync.Mutex
	free  []*block
}

// get returns a block with one user.
func (p *blockPool) get() (b *block) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if last := len(p.free) - 1; last >= 0 {
		b, p.free = p.free[last], p.free[:last]
	} else {
		b = &block{pool: p}
	}
	b.Records, b.linesBefore, b.group = b.Records[:0], 0, ""
	b.users.Store(1)
	return b
}

func (b *block) release() {
	if b.users.Add(-1) == 0 {
		b.pool.mutex.Lock()
		defer b.pool.mutex.Unlock()
		b.pool.free = append(b.pool.free, b)
	}
}
