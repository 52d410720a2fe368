package wavelet

import (
	"github.com/wavelign/wavelign/index/internal/fm"
	"github.com/wavelign/wavelign/index/internal/hybrid"
	"github.com/wavelign/wavelign/index/internal/rrr"
	"github.com/wavelign/wavelign/index/internal/section"
)

// Coding is the kind of vector that holds the trees' bits.
type Coding uint8

const (
	// Hybrid is what Encode writes.
	Hybrid Coding = iota
	// RRR is what the first release wrote. Each block starts a new span.
	RRR
)

const bitsPrefix = "trees."

// treeBits is a vector of either coding. An interface would move every batch to the heap.
type treeBits struct {
	hybrid *hybrid.Vector
	rrr    *rrr.Vector
}

// blockAlignment returns the number that the first bit of every block is a multiple of.
func (c Coding) blockAlignment() int64 {
	if c == RRR {
		return rrr.SpanBits
	}
	return 1
}

func (c Coding) open(r *section.Reader, length int64) treeBits {
	if c == RRR {
		return treeBits{rrr: rrr.Open(r, bitsPrefix, length)}
	}
	return treeBits{hybrid: hybrid.Open(r, bitsPrefix, length)}
}

func (b treeBits) ranks(answers []hybrid.Answer, positions []uint64) {
	if b.hybrid != nil {
		b.hybrid.Ranks(answers, positions)
	} else {
		b.rrr.Ranks(answers, positions)
	}
}

func (b treeBits) rank(i int64) int64 {
	var answer [1]hybrid.Answer
	b.ranks(answer[:], []uint64{uint64(i)})
	return int64(answer[0] >> 1)
}

func (b treeBits) sections() []fm.Section {
	if b.hybrid != nil {
		return b.hybrid.Sections(bitsPrefix)
	}
	return b.rrr.Sections(bitsPrefix)
}

func (b treeBits) verify() error {
	if b.hybrid != nil {
		return b.hybrid.Verify()
	}
	return b.rrr.Verify()
}
