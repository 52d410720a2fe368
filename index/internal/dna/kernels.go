package dna

import (
	"encoding/binary"

	"github.com/wavelign/wavelign/index/internal/fm"
	"github.com/wavelign/wavelign/index/internal/mem"
)

// advanceAtRootPortable steps each active cursor that the root settles, and defers the others untouched.
// Stopped and deferred must have room for all.
func (b *BWT) advanceAtRootPortable(f *Front) {
	var burst mem.Burst
	active, stopped := 0, len(f.Stopped)
	f.Stopped = f.Stopped[:stopped+len(f.Active)]
	for i := range f.Active {
		c := &f.Active[i]
		base, low, high := f.Bases[c.At-1]&3, &b.Lines[c.Lo>>LineShift], &b.Lines[c.Hi>>LineShift]
		// Rare symbols are stored as A, so they matter only to a step by A or through codes.
		if low.Head[rareByte]|high.Head[rareByte] != 0 && (base == 0 || f.ThroughCodes) ||
			f.ThroughCodes && !onlyBasesBetween(low, high, c.Interval) {
			f.deferred = append(f.deferred, *c)
			continue
		}
		first := b.First[A+base]
		c.Lo = first + fm.Row(b.middleCount(low, int(base), c.Lo)+fromMiddle(low.storedAs(base, c.Lo), c.Lo))
		c.Hi = first + fm.Row(b.middleCount(high, int(base), c.Hi)+fromMiddle(high.storedAs(base, c.Hi), c.Hi))
		c.At--
		if f.Limits.Stops(c) {
			f.Stopped[stopped] = *c
			stopped++
			continue
		}
		burst.Add(b.LineAddress(c.Lo))
		burst.Add(b.LineAddress(c.Hi))
		f.Active[active] = *c
		active++
	}
	burst.Issue()
	f.Active, f.Stopped = f.Active[:active], f.Stopped[:stopped]
}

// onlyBasesBetween reports whether the lines of an interval's ends count all the rows between their middles.
func onlyBasesBetween(low, high *Line, iv fm.Interval) bool {
	return iv.Lo>>SuperShift == iv.Hi>>SuperShift &&
		fm.Row(high.basesBefore()-low.basesBefore()) == (iv.Hi>>LineShift-iv.Lo>>LineShift)<<LineShift
}

// basesBefore sums the four counts of a line, which cannot carry out of 24 bits.
func (l *Line) basesBefore() uint32 {
	le := binary.LittleEndian
	return (le.Uint32(l.Head[0:]) + le.Uint32(l.Head[3:]) + le.Uint32(l.Head[6:]) + le.Uint32(l.Head[9:])) & countMask
}

// stepWalksPortable moves the walks that stand on a marked row to arrived, and steps the others,
// which it keeps at the front of walking. It returns how many those are.
func (ix *Index) stepWalksPortable(walking, arrived []walk) (left int) {
	var burst mem.Burst
	b := ix.BWT
	for i, w := range walking {
		if b.Marked(w.row) {
			w.row = fm.Row(b.MarkRank(w.row))
			burst.Add(ix.Samples.Address(int64(w.row)))
			arrived[i-left] = w
			continue
		}
		if line := &b.Lines[w.row>>LineShift]; line.Head[rareByte] == 0 {
			bit := uint(w.row) & 63
			base := uint8(line.Low[half(w.row)]>>bit&1 | line.High[half(w.row)]>>bit&1<<1)
			w.row = b.First[A+base] + fm.Row(b.middleCount(line, int(base), w.row)+fromMiddle(line.storedAs(base, w.row), w.row))
		} else {
			_, w.row = b.Back(w.row)
		}
		w.steps++
		burst.Add(b.LineAddress(w.row))
		walking[left] = w
		left++
	}
	burst.Issue()
	return left
}
