package short

import (
	"github.com/wavelign/wavelign/align/internal/extend"
	"github.com/wavelign/wavelign/align/internal/seq"
	"github.com/wavelign/wavelign/index"
)

// The search aligns a place from its seed and by shortcuts, and finds a poor mate by luck. Two exact
// copies could thus fare differently, and one would seem far better. So what was found at one place is
// tried at its rivals too, which takes one comparison each.

// closeRival is the mass, against the chosen hit, from which a rival's mate is looked for in this way.
const closeRival = 0.01

// lendPath tries the path of a read's best hit, if it has gaps, at the read's other candidates.
// It reports whether that gave any hit.
func (m *Mapper) lendPath(r *read) bool {
	lender := &r.Hits[r.Best]
	if lender.Cigar == nil || !m.judge.IsLikely(&r.Read, r.Best) {
		return false
	}
	if lent := (loan{lender.Cost, lender.Fit, r.loan.candidates}); lent != r.loan {
		r.loan = loan{lender.Cost, lender.Fit, 0}
	}
	known, original := len(r.Hits), *lender
	for _, c := range r.candidates[r.loan.candidates:r.aligned] {
		pos := c.Diagonal + index.TextPos(c.Anchor)
		isOwn := c.Strand == original.Strand && original.PositionOf(int(c.Anchor)) == pos
		if !isOwn && m.addCopy(r, &original, c.Strand, int(c.Anchor), pos) {
			r.Hits[len(r.Hits)-1].Unlocated = int32(c.Unlocated)
		}
	}
	r.loan.candidates = r.aligned
	if len(r.Hits) == known {
		return false
	}
	m.tidy(r)
	return true
}

// addCopy adds a hit like another one, with a base of the given strand at pos, if it is about as good.
func (m *Mapper) addCopy(r *read, hit *extend.Hit, strand seq.Strand, base int, pos index.TextPos) bool {
	limit := int(hit.Cost) + min(rivalMargin*m.mismatchCost/10, int(hit.Score)/2)
	copied := seq.Grow(&r.Hits)
	if !m.extender.Copy(copied, r.bases(), hit, strand, base, pos, limit) {
		r.Hits = r.Hits[:len(r.Hits)-1]
		return false
	}
	m.judge.Fit(&r.Read, copied)
	return true
}

// lendMates tries the chosen hit of each of a pair's reads beside the close rivals of the other, unless the
// pair is tied anyway. It does so once, and reports whether that gave any hit.
func (m *Mapper) lendMates(f *fragment) (found bool) {
	if f.matesLent || m.pair.Contested >= m.pair.Best {
		return false
	}
	f.matesLent = true
	for which := range f.reads {
		if mate := &f.reads[which^1]; m.pair.Best > 0 && m.lendMate(&f.reads[which], mate, which) {
			m.tidy(mate)
			m.update(mate)
			m.weighPair(f)
			found = true
		}
	}
	return found
}

func (m *Mapper) lendMate(r, mate *read, which int) bool {
	chosen := int(m.pair.Chosen[which])
	own, mates, known := &r.Hits[chosen], mate.Hits[m.pair.Chosen[which^1]], len(mate.Hits)
	for i := range r.Hits {
		rival := &r.Hits[i]
		if i == chosen || r.Masses[i] < closeRival*r.Masses[chosen] || m.pair.IsAsWellPaired(which, i) || !rival.Competes(own, r.Length) {
			continue
		}
		base := int(mates.QueryStart)
		way := own.Way(own.FivePrime(r.Length), mates.Start)
		strand := mates.Strand
		if rival.Strand != own.Strand {
			base, way, strand = mate.Length-1-base, -way, strand^1
		}
		pos := rival.FivePrime(r.Length) + way
		if m.text.Segment(pos).Contig == int(rival.Contig) {
			m.addCopy(mate, &mates, strand, base, pos)
		}
	}
	return len(mate.Hits) > known
}
