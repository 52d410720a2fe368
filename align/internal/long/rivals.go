package long

import (
	"cmp"
	"math"
	"slices"

	"github.com/wavelign/wavelign/align/internal/chain"
	"github.com/wavelign/wavelign/align/internal/extend"
)

const (
	// A chain is aligned if it has fewer than decisiveLead seeds less than the best alignment.
	decisiveLead = 6
	// So are the best notableRivals that have notableShare percent of its seeds, for XS and XA.
	notableRivals = 3
	notableShare  = 65
	// One contest aligns at most fewestRivals chains, and as many more as have rivalBases in all.
	fewestRivals = 8
	rivalBases   = 400_000
	// It gives up after patience chains in a row that reach under closeShare percent of the best score.
	patience   = 8
	closeShare = 90
	// rivalMargin is how many bases beyond the best alignment's a rival is first aligned.
	rivalMargin = 120
	// maxRecounts bounds how often rivals are sought anew, for a winner that covers other bases.
	maxRecounts = 3
	// cellsPerChain is what it costs, in cells, to see whether a chain is a rival.
	cellsPerChain = 64
)

// candidate is a chain for the bases that the best alignment covers.
type candidate struct {
	// number is its place in the queue.
	number int
	// support and score are those of its anchors among these bases, and lead is how much more
	// support the best alignment has on that strand.
	support, score, lead int
}

// contest is all that is known of the places for some bases.
type contest struct {
	winner *alignment
	// rivals are the other places that were aligned.
	rivals []alignment
	// copies is how many places the winner stands for among the occurrences of its rarest sampled
	// seed, or 1.
	copies int
	// unaligned are the chains that could still be close.
	unaligned []candidate
}

// isCut reports whether a place as good as the winner may not have been aligned.
func (c *contest) isCut() bool {
	return min(c.winner.support[0], c.winner.support[1]) == 0 || len(c.unaligned) > 0 && c.unaligned[0].lead < decisiveLead
}

// contest sets an alignment against those of the queue's other chains for the same bases.
func (m *Mapper) contest(first alignment, open stretch) contest {
	m.contenders = append(m.contenders[:0], first)
	m.tried = slices.Grow(m.tried[:0], len(m.queue))[:len(m.queue)]
	clear(m.tried)
	var c contest
	allowance := max(m.Places, fewestRivals+rivalBases/m.stretchOf(&first.Hit).length())
	for recount := 0; ; recount++ {
		leader := m.contenders[0].Hit
		c = m.findCandidates()
		if recount == maxRecounts {
			break
		}
		for misses := 0; len(c.unaligned) > 0 && len(m.contenders) <= allowance && m.spare() > 0; {
			next := c.unaligned[0]
			notable := len(m.contenders) <= notableRivals && 100*next.support >= notableShare*(next.support+next.lead)
			if next.lead >= decisiveLead && !notable {
				break
			}
			m.tried[next.number], c.unaligned = true, c.unaligned[1:]
			spare := m.spare()
			if m.challenge(m.queue[next.number].Anchors, open) {
				misses = 0
				if m.Places > 0 {
					m.budget += spare - m.spare()
				}
			} else if misses++; misses == patience {
				c.unaligned = nil // they have less support than these
			}
		}
		if isSame(&m.contenders[0].Hit, &leader) {
			break
		}
		m.contenders[0].support = m.seeder.ledger.support(&m.contenders[0], &m.read)
	}
	if unslid, ok := m.unslide(&m.contenders[0], first.anchors, open); ok {
		unslid.support = m.seeder.ledger.support(&unslid, &m.read)
		m.contenders[0] = unslid
		c = m.findCandidates()
	}
	c.winner, c.rivals = &m.contenders[0], m.distinctRivals()
	return c
}

// findCandidates lists the untried chains that put the best contender's bases elsewhere, best first.
func (m *Mapper) findCandidates() contest {
	best := &m.contenders[0]
	bases := m.stretchOf(&best.Hit)
	m.candidates = m.candidates[:0]
	_, copies := best.holds(best.anchors)
	for number := range m.queue {
		anchors := m.queue[number].Anchors
		if start, end := anchors.AsSequenced(m.read.Length); end <= bases.start || start >= bases.end || &anchors[0] == &best.anchors[0] {
			continue
		}
		anchors = anchors.Within(bases.start, bases.end, m.read.Length)
		if len(anchors) == 0 {
			continue
		}
		m.cells += cellsPerChain * int64(len(anchors))
		held, least := best.holds(anchors)
		copies = min(copies, least)
		if 2*held <= len(anchors) && !m.tried[number] {
			rated, _ := m.chainer.Rate(anchors)
			support := anchors.Support()
			m.candidates = append(m.candidates, candidate{number, support, rated.Score, best.support[anchors[0].Strand] - support})
		}
	}
	m.cells += cellsPerChain * int64(len(m.queue))
	slices.SortStableFunc(m.candidates, func(a, b candidate) int { return cmp.Or(a.lead-b.lead, b.score-a.score) })
	if copies == math.MaxInt {
		copies = 1
	}
	return contest{copies: copies, unaligned: m.candidates}
}

// challenge aligns a chain, keeps the best contender first, and reports whether it came close.
func (m *Mapper) challenge(anchors chain.Anchors, open stretch) bool {
	best, bases := m.contenders[0].Score, m.stretchOf(&m.contenders[0].Hit)
	// Only a rival that runs on well beyond the best one's bases is given the whole stretch.
	near := stretch{max(open.start, bases.start-rivalMargin), min(open.end, bases.end+rivalMargin)}
	within := anchors.Within(near.start, near.end, m.read.Length)
	if len(within) == 0 {
		return false
	}
	found := m.align(within, near, int(best))
	if found.Score == 0 {
		return false
	}
	if own := m.stretchOf(&found.Hit); near != open && max(bases.start-own.start, own.end-bases.end) > rivalMargin/2 {
		found = m.align(anchors.Within(open.start, open.end, m.read.Length), open, int(best))
	}
	m.contenders = append(m.contenders, found)
	if last := len(m.contenders) - 1; m.beats(&found, &m.contenders[0]) {
		m.contenders[0], m.contenders[last] = m.contenders[last], m.contenders[0]
	}
	return 100*int64(found.Score) >= closeShare*int64(best)
}

// beats reports whether an alignment is to be preferred. A tie goes to the one beside another part of the
// read, and then by lot.
func (m *Mapper) beats(a, b *alignment) bool {
	if a.merit() != b.merit() {
		return a.merit() > b.merit()
	}
	if near := m.isNearPart(&a.Hit); near != m.isNearPart(&b.Hit) {
		return near
	}
	if m.hash == 0 {
		m.hash = m.read.Hash()
	}
	return a.Lot(m.hash) < b.Lot(m.hash)
}

func (m *Mapper) isNearPart(hit *extend.Hit) bool {
	return slices.ContainsFunc(m.parts, func(p part) bool { return isNear(&p.hit, hit) })
}

// isNear reports whether two hits lie within a gap's reach of each other.
func isNear(a, b *extend.Hit) bool { return a.Contig == b.Contig && -a.Overlap(b) <= maxGap }

// distinctRivals returns the contenders for the winner's bases that are neither its place nor each
// other's, best first.
func (m *Mapper) distinctRivals() []alignment {
	winner := &m.contenders[0]
	rivals := slices.DeleteFunc(m.contenders[1:], func(a alignment) bool {
		return int(a.Score) < m.chanceScore || !a.Competes(&winner.Hit, m.read.Length) || a.meets(winner)
	})
	slices.SortFunc(rivals, func(a, b alignment) int {
		return cmp.Or(cmp.Compare(b.Score, a.Score), cmp.Compare(a.Start, b.Start), cmp.Compare(a.Strand, b.Strand))
	})
	return slices.CompactFunc(rivals, func(a, b alignment) bool { return a.Score == b.Score && a.meets(&b) })
}
