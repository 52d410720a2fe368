// Package chain joins a long read's seed matches into collinear chains.
package chain

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/wavelign/wavelign/align/internal/seq"
	"github.com/wavelign/wavelign/index"
)

const (
	// MaxGap is the longest insertion or deletion, in bases, that a chain spans.
	MaxGap = 6000
	// maxDistance is the longest stretch without an anchor, in bases, that a chain spans.
	maxDistance = 5000
	// lookBack bounds the predecessors tried for an anchor; only repeats reach it.
	lookBack = 48
)

// Anchor is a point inside a seed's match.
type Anchor struct {
	Pos index.TextPos
	// Query lies on the strand.
	Query int32
	// Length is the seed's.
	Length int16
	Strand seq.Strand
	// Sampled says that the seed has other occurrences, which were not located.
	Sampled bool
}

// Diagonal returns where the strand's first base would lie.
func (a *Anchor) Diagonal() index.TextPos { return a.Pos - index.TextPos(a.Query) }

// Chain is a run of anchors that rise on both the read and the text, within one segment.
type Chain struct {
	Anchors []Anchor
	// Score is about the number of bases in its seeds, less the price of its gaps. Sampled
	// seeds count for little.
	Score int
}

// AsSequenced returns the chain's extent, counted from the 5' end of a read of the given length.
func (c *Chain) AsSequenced(length int) (start, end int) {
	first, last := &c.Anchors[0], &c.Anchors[len(c.Anchors)-1]
	start, end = max(0, int(first.Query)-int(first.Length)/2), min(length, int(last.Query)+int(last.Length)/2)
	if first.Strand == seq.Reverse {
		return length - end, length - start
	}
	return start, end
}

// ScoreWithin returns the chain's score, shared evenly among its anchors, for a range of the read
// as sequenced.
func (c *Chain) ScoreWithin(start, end, length int) int {
	if c.Anchors[0].Strand == seq.Reverse {
		start, end = length-end, length-start
	}
	before := func(query int) int {
		n, _ := slices.BinarySearchFunc(c.Anchors, query, func(a Anchor, query int) int { return int(a.Query) - query })
		return n
	}
	return c.Score * (before(end) - before(start)) / len(c.Anchors)
}

type link struct {
	score    int32
	previous int32
	used     bool
}

// Chainer holds the scratch space of one goroutine.
type Chainer struct {
	links   []link
	ends    []int32
	members []Anchor
	chains  []Chain
}

// gapPrice rises steeply for the short gaps that tell tandem copies apart, and slowly for long
// ones, so that a structural variant does not break a chain.
func gapPrice(gap int) int { return min(gap/6, 12+gap/64) + bits.Len(uint(gap))/2 }

// Chains sorts the anchors and returns their chains of at least minScore, best first. No anchor
// is in two. The result is valid until the next call.
func (c *Chainer) Chains(anchors []Anchor, segmentEnd func(index.TextPos) index.TextPos, minScore int) []Chain {
	slices.SortFunc(anchors, func(a, b Anchor) int {
		if a.Strand != b.Strand {
			return int(a.Strand) - int(b.Strand)
		}
		if a.Pos != b.Pos {
			return cmp.Compare(a.Pos, b.Pos)
		}
		return cmp.Or(cmp.Compare(a.Query, b.Query), cmp.Compare(a.Length, b.Length))
	})
	c.links = slices.Grow(c.links[:0], len(anchors))[:len(anchors)]
	for from := 0; from < len(anchors); {
		to := from + 1
		if to < len(anchors) && anchors[to].Pos-anchors[from].Pos <= MaxGap+maxDistance {
			end := segmentEnd(anchors[from].Pos)
			for to < len(anchors) && anchors[to].Strand == anchors[from].Strand && anchors[to].Pos < end &&
				anchors[to].Pos-anchors[to-1].Pos <= MaxGap+maxDistance {
				to++
			}
		}
		c.link(anchors, from, to)
		from = to
	}
	return c.collect(anchors, minScore)
}

// link gives each anchor of a run its best predecessor.
func (c *Chainer) link(anchors []Anchor, from, to int) {
	leader := from // the anchor with the best score so far, tried even when it lies far back
	for i := from; i < to; i++ {
		best := link{score: int32(anchors[i].Length), previous: -1}
		try := func(j int) (gap int) {
			dq, dt := int(anchors[i].Query-anchors[j].Query), int(anchors[i].Pos-anchors[j].Pos)
			gap, distance := max(dq-dt, dt-dq), min(dq, dt)
			if distance <= 0 || distance > maxDistance || gap > MaxGap {
				return MaxGap
			}
			score := c.links[j].score + int32(min(distance, int(anchors[i].Length))-gapPrice(gap)-distance/512)
			if score > best.score {
				best.score, best.previous = score, int32(j)
			}
			return gap
		}
		j := i - 1
		for ; j >= max(from, i-lookBack); j-- {
			if gap := try(j); j == leader && gap < 6 {
				break
			}
		}
		if leader < j {
			try(leader)
		}
		c.links[i] = best
		if best.score >= c.links[leader].score || anchors[i].Pos-anchors[leader].Pos > MaxGap+maxDistance {
			leader = i
		}
	}
}

// discounted takes most of the sampled anchors' share from a score. That another chain lacks
// them says nothing against it.
func discounted(anchors []Anchor, score int) int {
	const discount = 16
	all, kept := 0, 0
	for i := range anchors {
		length := int(anchors[i].Length)
		if all, kept = all+discount*length, kept+length; !anchors[i].Sampled {
			kept += (discount - 1) * length
		}
	}
	return max(1, score*kept/all)
}

// collect follows the links from the best ends, each until it meets an earlier chain.
func (c *Chainer) collect(anchors []Anchor, minScore int) []Chain {
	c.ends, c.chains = c.ends[:0], c.chains[:0]
	c.members = slices.Grow(c.members[:0], len(anchors))
	for i := len(c.links) - 1; i >= 0; i-- {
		if int(c.links[i].score) >= minScore {
			c.ends = append(c.ends, int32(i))
		}
	}
	slices.SortFunc(c.ends, func(a, b int32) int { return cmp.Or(int(c.links[b].score-c.links[a].score), int(b-a)) })
	for _, end := range c.ends {
		first, at := len(c.members), end
		for ; at >= 0 && !c.links[at].used; at = c.links[at].previous {
			c.links[at].used = true
			c.members = append(c.members, anchors[at])
		}
		score := int(c.links[end].score)
		if at >= 0 {
			score -= int(c.links[at].score)
		}
		if score >= minScore && len(c.members) > first {
			slices.Reverse(c.members[first:])
			c.chains = append(c.chains, Chain{c.members[first:], discounted(c.members[first:], score)})
		}
	}
	slices.SortStableFunc(c.chains, func(a, b Chain) int { return b.Score - a.Score })
	return c.chains
}
