package chain

import (
	"cmp"
	"slices"

	"github.com/wavelign/wavelign/index"
)

const (
	// lookBack is how many of the anchors just before one are tried as its predecessor. Only in a
	// repeat can an earlier one be better, and there the shortlists take over.
	lookBack = 48
	// shortGap is the longest gap, in bases, that counts as staying on a diagonal.
	shortGap = 1 << diagonalShift
	none     = -1
)

// link is the best chain that ends in an anchor.
type link struct {
	score, previous int32
	// straight is a predecessor on about the same diagonal.
	straight int32
	// highest is the best score of this anchor and those before it in its cluster.
	highest int32
	used    bool
}

// Chainer holds the scratch space of one goroutine.
type Chainer struct {
	Rules

	anchors    []Anchor
	links      []link
	shortlists shortlists
	ends       []uint64
	members    []Anchor
	chains     []Chain
}

// Chains sorts the anchors of a read of the given length and returns their chains, best first. No
// anchor is in two. The result is valid until the next call.
func (c *Chainer) Chains(anchors []Anchor, length int, segmentEnd func(index.TextPos) index.TextPos) []Chain {
	slices.SortFunc(anchors, func(a, b Anchor) int {
		if a.Strand != b.Strand {
			return int(a.Strand) - int(b.Strand)
		}
		if a.Pos != b.Pos {
			return cmp.Compare(a.Pos, b.Pos)
		}
		return cmp.Or(cmp.Compare(a.Query, b.Query), cmp.Compare(a.Copies, b.Copies), cmp.Compare(a.Length, b.Length))
	})
	c.anchors, c.links = anchors, slices.Grow(c.links[:0], len(anchors))[:len(anchors)]
	c.shortlists.reset(length)
	reach := index.TextPos(c.MaxGap + min(length, maxDistance))
	for from := 0; from < len(anchors); {
		to := from + 1
		if to < len(anchors) && anchors[to].Pos-anchors[from].Pos <= reach {
			end := segmentEnd(anchors[from].Pos)
			for to < len(anchors) && anchors[to].Strand == anchors[from].Strand && anchors[to].Pos < end &&
				anchors[to].Pos-anchors[to-1].Pos <= reach {
				to++
			}
		}
		c.linkCluster(from, to)
		from = to
	}
	return c.collect()
}

// linkCluster gives each of some anchors that lie near each other its best predecessor.
func (c *Chainer) linkCluster(from, to int) {
	listed := from
	for i := from; i < to; i++ {
		worth := int32(c.worth(&c.anchors[i]))
		l := &c.links[i]
		*l = link{score: worth, previous: none, straight: none}
		j := i - 1
		for ; j >= max(from, i-lookBack) && !l.isSettled(c.links[j].highest+worth); j-- {
			c.try(j, i)
		}
		if j >= from && !l.isSettled(c.links[j].highest+worth) {
			for ; listed <= j; listed++ {
				c.shortlists.add(c, from, listed)
			}
			c.shortlists.try(c, from, i)
		}
		l.highest = l.score
		if i > from {
			l.highest = max(l.score, c.links[i-1].highest)
		}
	}
}

// isSettled reports whether a link can gain nothing from predecessors that give at most a score.
func (l *link) isSettled(most int32) bool { return most <= l.score && l.straight != none }

// try makes anchor j the predecessor of anchor i if that is the best so far.
func (c *Chainer) try(j, i int) {
	gain, gap, allowed := c.step(&c.anchors[j], &c.anchors[i])
	if !allowed {
		return
	}
	l, score := &c.links[i], c.links[j].score+int32(gain)
	if score > l.score {
		l.score, l.previous = score, int32(j)
	}
	// Among those on the diagonal the nearest will do, unless it is the best of all anyway.
	if gap <= shortGap && (l.straight == none || l.previous == int32(j)) {
		l.straight = int32(j)
	}
}

// collect follows the links from the best ends. Where a link leads into an earlier chain, it stays
// on its diagonal instead, so that a rival in a tandem repeat keeps its whole length.
func (c *Chainer) collect() []Chain {
	c.ends, c.chains = c.ends[:0], c.chains[:0]
	c.members = slices.Grow(c.members[:0], len(c.anchors))
	for i := range c.links {
		if c.links[i].previous != none || 2*int(c.anchors[i].Length) >= 3*c.SeedWorth {
			c.ends = append(c.ends, uint64(c.links[i].score)<<32|uint64(i))
		}
	}
	slices.Sort(c.ends)
	for _, end := range slices.Backward(c.ends) {
		first := len(c.members)
		for at := int32(end); at != none && !c.links[at].used; {
			l := &c.links[at]
			l.used, c.members = true, append(c.members, c.anchors[at])
			at = l.previous
			if at != none && c.links[at].used {
				at = l.straight
			}
		}
		slices.Reverse(c.members[first:])
		if chain, ok := c.Rate(slices.Clip(c.members[first:])); ok {
			c.chains = append(c.chains, chain)
		}
	}
	slices.SortStableFunc(c.chains, func(a, b Chain) int { return b.Score - a.Score })
	return c.chains
}
