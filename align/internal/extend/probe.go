package extend

import (
	"math/bits"

	"github.com/wavelign/wavelign/align/internal/seq"
	"github.com/wavelign/wavelign/index"
)

// Probes compare a few bases with the neighbouring diagonals, to spare the dynamic program
// where none of them matches.
const (
	// probeLength and probeShift fill one word: the bases compared, and the diagonals to each side.
	probeLength = 32
	probeShift  = 16
	// probeMisses is the most mismatches in a probe that still suggest a gap; chance gives 24.
	probeMisses = 11
	noBudget    = 1 << 20
)

// probe holds bases of a read and the text around them, both running outwards from the anchor.
type probe struct{ query, text seq.Planes }

// load takes n bases that end, outwards, at the given distance from the core.
func (p *probe) load(e *Extender, read *seq.Read, s *Extension, which, distance, n int) {
	start := int(s.coreEnd) + distance - n
	if which == left {
		start = int(s.coreStart) - distance
	}
	e.Work++
	query := seq.Shifted(&p.query, read.Planes[s.Strand&1], start)
	e.window = e.Text.Load(e.window, s.Diagonal+index.TextPos(start-probeShift), 63)
	for base, text := range &e.window[0] {
		if p.query[base], p.text[base] = query[base], text; which == left {
			p.query[base] = bits.Reverse64(query[base]) >> (uint(64-n) & 63)
			p.text[base] = bits.Reverse64(text) >> (uint(64-2*probeShift-n) & 63)
		}
	}
}

// mismatches compares the bases after a deletion of gap letters, or an insertion if it is negative.
func (p *probe) mismatches(gap int) uint64 {
	shift := uint(probeShift+gap) & 63
	return ^(p.query[0]&(p.text[0]>>shift) | p.query[1]&(p.text[1]>>shift) |
		p.query[2]&(p.text[2]>>shift) | p.query[3]&(p.text[3]>>shift))
}

// mayResume reports whether the clipped end of a side goes on along a nearby diagonal, for a
// cost of the side within limit.
func (e *Extender) mayResume(read *seq.Read, s *Extension, which, limit int) bool {
	this := &s.sides[which]
	n := min(probeLength, int(this.room-this.query))
	var p probe
	p.load(e, read, s, which, int(this.query)+n, n)
	// The ungapped match may have run on past the gap, over a mismatch that the gap would save.
	mismatch := e.MismatchCost()
	budget := min(limit, int(this.cost)) - (int(this.bound) - e.gapCost) + mismatch
	if n == probeLength && budget >= 2*(e.gapCost+mismatch) {
		// A second gap could spoil part of the probe, so only chance is ruled out.
		budget = noBudget
	}
	within := seq.LowBits(n)
	for length := 1; length <= narrowGap; length++ {
		deletion, insertion := budget-e.shortGaps[length].deletion, budget-e.shortGaps[length].insertion
		if max(deletion, insertion) < 0 {
			break
		}
		deleted := bits.OnesCount64(p.mismatches(length) & within)
		inserted := bits.OnesCount64(p.mismatches(-length) & within >> length)
		if deleted <= probeMisses && deleted*mismatch <= deletion || inserted <= probeMisses-length/3 && inserted*mismatch <= insertion {
			return true
		}
	}
	return budget == noBudget && bits.OnesCount64(p.mismatches(0)&seq.LowBits(n)) <= probeMisses
}

// mayShift reports whether a gap could beat a side that reaches the read's end with scattered
// mismatches. Such a gap lies before the last two of them at least, and from there on the read
// matches another diagonal better.
func (e *Extender) mayShift(read *seq.Read, s *Extension, which int) bool {
	if e.gapCost < e.MismatchCost() {
		return true // a gap can pay in place of the last mismatch alone
	}
	this := &s.sides[which]
	n := min(probeLength, int(this.room))
	var p probe
	p.load(e, read, s, which, int(this.room), n)
	// tails[i] covers the bases from the (i+2)-th last mismatch on, which cost saved[i] now.
	var tails [3]uint64
	var saved [3]int
	mismatch, own := e.MismatchCost(), p.mismatches(0)&seq.LowBits(n)
	if bits.OnesCount64(own) > len(tails) {
		return true
	}
	count := 0
	for ; count == 0 || saved[count-1] < int(this.cost); count++ {
		own &= seq.LowBits(max(0, bits.Len64(own)-1))
		tails[count], saved[count] = seq.LowBits(n), int(this.cost)
		if own != 0 {
			tails[count] &^= seq.LowBits(bits.Len64(own) - 1)
			saved[count] = (count + 2) * mismatch
		}
	}
	for length := 1; length <= narrowGap; length++ {
		deletion, insertion := e.shortGaps[length].deletion, e.shortGaps[length].insertion
		if min(deletion, insertion) >= int(this.cost) {
			break
		}
		deleted, inserted := p.mismatches(length), p.mismatches(-length)
		for i, tail := range tails[:count] {
			if deletion+mismatch*bits.OnesCount64(deleted&tail) < saved[i] ||
				insertion+mismatch*bits.OnesCount64(inserted&tail&(tail<<length)) < saved[i] {
				return true
			}
		}
	}
	return false
}

// farDiagonals returns the range of gaps, of up to longest letters, after which either half of a
// side's outermost bases matches. Insertions count as negative, and the range includes 0.
func (e *Extender) farDiagonals(read *seq.Read, s *Extension, which, longest int) (lowest, highest int) {
	const half, misses = probeLength / 2, 2
	room := int(s.sides[which].room)
	n := min(probeLength, room)
	start, outwards := read.Length-n, 1
	if which == left {
		start, outwards = 0, -1
	}
	query := seq.At(read.Planes[s.Strand], start)
	e.window = e.Text.Load(e.window, s.Diagonal+index.TextPos(start-longest), 2*longest+64)
	first, last := seq.LowBits(min(n, half)), seq.LowBits(n)&^seq.LowBits(max(0, n-half))
	e.Work += 1 + longest/16
	var text seq.Planes
	for offset := range 2*longest + 1 {
		shift := uint(offset) % probeLength
		if shift == 0 {
			text = seq.At(e.window, offset)
		}
		bad := ^(query[0]&(text[0]>>shift) | query[1]&(text[1]>>shift) | query[2]&(text[2]>>shift) | query[3]&(text[3]>>shift))
		if bits.OnesCount64(bad&first) <= misses || bits.OnesCount64(bad&last) <= misses {
			gap := (offset - longest) * outwards
			lowest, highest = min(lowest, gap), max(highest, gap)
		}
	}
	return max(lowest, -room), highest
}

// Probe raises the bounds of an extension to its costs on the sides where no nearby diagonal suggests
// a gap that keeps the cost within limit. Unless judgeClips is set it leaves clipped ends to dynamic programming, which looks further.
func (e *Extender) Probe(read *seq.Read, s *Extension, limit int, judgeClips bool) {
	for which := range s.sides {
		this := &s.sides[which]
		switch {
		case this.bound == this.cost:
		case this.query < this.room:
			if judgeClips && !e.mayResume(read, s, which, limit-int(s.sides[which^1].bound)) {
				this.bound = this.cost
			}
		case !this.rough && !e.mayShift(read, s, which):
			this.bound = this.cost
		}
	}
}
