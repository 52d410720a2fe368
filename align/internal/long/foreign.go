package long

import (
	"slices"

	"github.com/wavelign/wavelign/align/internal/extend"
	"github.com/wavelign/wavelign/align/internal/judge"
	"github.com/wavelign/wavelign/align/internal/seq"
)

// settleParts joins the parts that continue each other, and takes away the further ones that are more likely of absent
// copies than not, such as the scattered repeats in a stretch that the reference lacks. The parts are in the read's order.
func (m *Mapper) settleParts() {
	for len(m.parts) > 0 {
		known, best := len(m.parts), m.bestPart()
		for i := range m.parts {
			p := &m.parts[i]
			unexplained, inOverhang := m.surroundings(i)
			p.odds.Absent = judge.AbsentCopy(p.differences, best.differences, p.inFamily || inOverhang, float64(unexplained)/float64(m.stretchOf(&p.hit).length()))
			if unexplained >= minOpenBases && p.merit() < min(m.LeastIsland, best.merit()) {
				p.odds.Absent = max(1, p.odds.Absent)
			}
		}
		if known > 1 && !m.joinParts() {
			m.parts = slices.DeleteFunc(m.parts, func(p part) bool { return p.odds.Absent >= 1 && p.merit() < best.merit() })
		}
		if len(m.parts) == known {
			return
		}
	}
}

// surroundings returns the unexplained bases on both sides of a part. Those beyond an end of
// the reference do not count, and if it lies near a stronger neighbour there too, only those between the two do.
// It also reports whether the part lies where such a neighbour has run off the reference.
func (m *Mapper) surroundings(i int) (unexplained int, inOverhang bool) {
	p := &m.parts[i]
	own := m.stretchOf(&p.hit)
	total, least := 0, m.read.Length
	for _, d := range [2]direction{backward, forward} {
		if m.runsOff(&p.hit, d) {
			continue
		}
		j := i + int(d)
		if j < 0 {
			total += own.start
			continue
		}
		if j == len(m.parts) {
			total += m.read.Length - own.end
			continue
		}
		neighbour := &m.parts[j]
		other := m.stretchOf(&neighbour.hit)
		apart := max(0, other.start-own.end, own.start-other.end)
		total += apart
		switch {
		case neighbour.merit() <= p.merit() || neighbour.odds.Absent >= 1:
		case m.runsOff(&neighbour.hit, -d):
			inOverhang = true
		case isNear(&neighbour.hit, &p.hit):
			least = min(least, apart)
		}
	}
	return min(least, total), inOverhang
}

// runsOff reports whether the reference ends where a hit does, in a direction of the read as sequenced.
func (m *Mapper) runsOff(hit *extend.Hit, d direction) bool {
	segment := m.text.Segment(hit.Start)
	if (d == forward) == (hit.Strand == seq.Forward) {
		return segment.End-hit.End < minOpenBases
	}
	return hit.Start-segment.Start < minOpenBases
}
