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

// shortGaps has a bit for each shift of a probe that stands for a gap of up to narrowGap letters.
const shortGaps = (1<<(2*narrowGap+1) - 1) << (probeShift - narrowGap) &^ (1 << probeShift)

// gapTerms prices the shifts of a probe as gaps. With sure set, a shift must also match far better than chance.
func (s *Settings) gapTerms(sure bool) (terms shiftTerms) {
	terms.mismatch = int32(s.MismatchCost())
	for shift := range shiftCount {
		price, inserted := 0, max(0, probeShift-shift)
		if inserted > 0 {
			price = s.Insertion.Cost(inserted) + inserted*s.Match
		} else if shift > probeShift {
			price = s.Deletion.Cost(shift - probeShift)
		}
		terms.price[shift], terms.inserted[shift], terms.misses[shift] = int32(price), int32(inserted), probeLength
		if sure {
			terms.misses[shift] = int32(probeMisses - inserted/3)
		}
	}
	return terms
}

// load takes n bases that end, outwards, at the given distance from the core, and the text around them.
// Both then run outwards.
func (p *probe) load(e *Extender, read *seq.Read, s *Extension, which, distance, n int) {
	start := int(s.coreEnd) + distance - n
	if which == left {
		start = int(s.coreStart) - distance
	}
	e.Work++
	query := seq.Shifted(&p.query, read.Planes[s.Strand&1], start)
	e.window = e.Text.Load(e.window, s.Diagonal+index.TextPos(start-probeShift), 63)
	for base, text := range &e.window[0] {
		p.query[base], p.text[base] = query[base], text
		if which == left {
			p.query[base] = bits.Reverse64(query[base]) >> (uint(64-n) & 63)
			p.text[base] = bits.Reverse64(text) >> (uint(64-2*probeShift-n) & 63)
		}
	}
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
	shifts := uint32(shortGaps)
	if n == probeLength && budget >= 2*(e.gapCost+mismatch) {
		// A second gap could spoil part of the probe, or undo the first, so only chance is ruled out.
		budget, shifts = noBudget, shifts|1<<probeShift
	}
	return fittingShifts(&p, &e.sureGaps, uint32(seq.LowBits(n)), int32(budget))&shifts != 0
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
	const mostMismatches = 3
	within := uint32(seq.LowBits(n))
	own := p.mismatches(probeShift) & within
	if bits.OnesCount32(own) > mostMismatches {
		return true
	}
	for replaced := 2; ; replaced++ {
		// The tail starts at the first of the replaced mismatches, or holds all bases if there are fewer.
		own &= uint32(seq.LowBits(max(0, bits.Len32(own)-1)))
		tail, saved := within, int(this.cost)
		if own != 0 {
			tail, saved = within&^uint32(seq.LowBits(bits.Len32(own)-1)), min(saved, replaced*e.MismatchCost())
		}
		if fittingShifts(&p, &e.anyGaps, tail, int32(saved-1))&shortGaps != 0 {
			return true
		}
		if saved == int(this.cost) {
			return false
		}
	}
}

// farTerms let any shift have a few mismatches.
var farTerms = func() (terms shiftTerms) {
	for shift := range terms.misses {
		terms.misses[shift] = 2
	}
	return terms
}()

// farDiagonals returns the range of gaps, of up to longest letters, after which either half of a
// side's outermost bases matches. Insertions count as negative, and the range includes 0.
func (e *Extender) farDiagonals(read *seq.Read, s *Extension, which, longest int) (lowest, highest int) {
	const half = probeLength / 2
	room := int(s.sides[which].room)
	n := min(probeLength, room)
	start, outwards := read.Length-n, 1
	if which == left {
		start, outwards = 0, -1
	}
	p := probe{query: seq.At(read.Planes[s.Strand], start)}
	e.window = e.Text.Load(e.window, s.Diagonal+index.TextPos(start-longest), 2*longest+64)
	first, last := uint32(seq.LowBits(min(n, half))), uint32(seq.LowBits(n)&^seq.LowBits(max(0, n-half)))
	e.Work += 1 + longest/16
	for offset := 0; offset <= 2*longest; offset += shiftCount {
		p.text = seq.At(e.window, offset)
		fitting := (fittingShifts(&p, &farTerms, first, 0) | fittingShifts(&p, &farTerms, last, 0)) & uint32(seq.LowBits(2*longest+1-offset))
		if fitting != 0 {
			a, b := (offset+bits.TrailingZeros32(fitting)-longest)*outwards, (offset+bits.Len32(fitting)-1-longest)*outwards
			lowest, highest = min(lowest, a, b), max(highest, a, b)
		}
	}
	return max(lowest, -room), highest
}

// Probe raises the bounds of an extension to its costs on the sides where no nearby diagonal suggests
// a gap that keeps the cost within limit. Unless judgeClips is set it leaves clipped ends to dynamic programming, which looks further.
func (e *Extender) Probe(read *seq.Read, s *Extension, limit int, judgeClips bool) {
	read.View(s.Conversion)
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
