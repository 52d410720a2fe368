package long

import (
	"github.com/wavelign/wavelign/align/internal/dp"
	"github.com/wavelign/wavelign/align/internal/seq"
)

// A tandem repeat aligns well to any array of its unit, whether it came from there or not. What an
// alignment tells of the place is only how much better it fits than the unit's consensus would.
// Aligning a repeat to itself, some copies on, counts each difference from the consensus twice, so
// the consensus scores halfway between that and a perfect match.

const (
	// Copies are looked for from minLag to maxLag bases away; a shorter unit has a multiple there.
	minLag, maxLag = 32, 512
	// lagSlack is how many diagonals around the lag are searched. It keeps a window off itself.
	lagSlack = 14
	// A lag needs minLagVotes words of lagWordLength bases that recur within one bin of it.
	lagWordLength = 8
	minLagVotes   = 10
	lagBin        = 8
	lagSlotBits   = 12
)

// overConsensus reports whether a window of an alignment's strand is a tandem repeat, and how much
// more the alignment scores there than the consensus would.
func (m *Mapper) overConsensus(a *alignment, window stretch) (surplus int, isTandem bool) {
	if 0 < a.Period && a.Period <= maxLag+lagSlack {
		// The turns of a small circle are no copies.
		return 0, false
	}
	// The copies of a concatemer are each a part, so a window is compared only within its own. But once
	// an array has been set aside, a single copy is what that left over.
	whole := a.bases()
	if m.fallback.Score > 0 {
		whole = stretch{0, m.read.Length}
	}
	consensus := m.consensusScore(a.Strand, window, whole)
	if window.start-int(a.QueryStart) < maxLag { // the other copies may all come later
		consensus = max(consensus, m.consensusScore(a.Strand^seq.Reverse, window.on(seq.Reverse, &m.read), whole.on(seq.Reverse, &m.read)))
	}
	return a.scoreWithin(window) - consensus, consensus > 0
}

// consensusScore returns what a window of a strand would score as copies of the bases before it
// within a stretch, or 0 if it repeats none.
func (m *Mapper) consensusScore(strand seq.Strand, window, within stretch) int {
	from := max(within.start, window.start-maxLag)
	lag := m.lags.find(m.reads.Bases[int(m.read.Offset[strand])+from:][:window.end-from], window.start-from)
	if lag == 0 {
		return 0
	}
	box := dp.Box{QueryStart: window.start, QueryEnd: window.end, TargetStart: within.start, TargetEnd: within.end}
	m.corridor.Reset()
	if !m.corridor.Add(dp.Area{Box: box, Lowest: -lag - lagSlack, Highest: -lag + lagSlack}.Within(box)) {
		return 0
	}
	box, planes := m.corridor.Box, m.read.Planes[strand]
	m.query = seq.Unpack(m.query, planes, box.QueryStart, box.QueryEnd-box.QueryStart)
	m.target = seq.Unpack(m.target, planes, box.TargetStart, box.TargetEnd-box.TargetStart)
	var score int
	m.trace, box, score = m.local.Align(m.trace[:0], &m.corridor, m.query, m.target)
	if score == 0 {
		return 0
	}
	copied := box.QueryEnd - box.QueryStart
	repeated := copied + max(0, min(box.QueryStart, box.TargetEnd)-max(window.start, box.TargetStart))
	return (score + copied*m.Scoring.Match) * repeated / (2 * copied)
}

// lagFinder finds the period of a tandem repeat.
type lagFinder struct {
	// ends holds where each hashed word last ended.
	ends  [1 << lagSlotBits]uint16
	slots []uint16
}

// find returns the distance at which most words from start on occurred before, or 0.
func (f *lagFinder) find(bases []byte, start int) int {
	const golden = 0x9e3779b1
	var votes [maxLag/lagBin + 2]int
	word := uint32(0)
	f.slots = f.slots[:0]
	for end, base := range bases {
		word = (word<<2 | uint32(base)) & (1<<(2*lagWordLength) - 1)
		slot := uint16(word * golden >> (32 - lagSlotBits))
		f.slots = append(f.slots, slot)
		if earlier := end - minLag; earlier >= lagWordLength-1 {
			f.ends[f.slots[earlier]] = uint16(earlier)
		}
		if earlier := int(f.ends[slot]); end >= start && earlier > 0 && end-earlier <= maxLag {
			votes[(end-earlier)/lagBin]++
		}
	}
	for _, slot := range f.slots {
		f.ends[slot] = 0
	}
	lag, most := 0, minLagVotes-1
	for bin := minLag / lagBin; bin+1 < len(votes); bin++ {
		if n := votes[bin] + votes[bin+1]; n > most {
			lag, most = (bin+1)*lagBin, n
		}
	}
	return lag
}
