package long

import "github.com/wavelign/wavelign/align/internal/dp"

// carryToEnds takes an alignment on to both ends of the read, for a protocol that allows no clipping.
// The score is 0 if an end is beyond the contig, or fits worse than a valley that would split the read.
func (m *Mapper) carryToEnds(a *alignment) alignment {
	hit := a.Hit
	for _, d := range [2]direction{backward, forward} {
		at := m.frame.end(&hit, d)
		if room, textRoom := m.frame.room(at, d); room > 0 && textRoom > 0 {
			m.flank = m.flank[:0]
			at, _ = m.step(at, d, narrowBand, dp.Ending{Clip: m.Drop, Drop: m.Drop})
			m.attachFlank(&hit, d, at)
		}
	}
	if int(hit.QueryEnd-hit.QueryStart) < m.read.Length {
		return alignment{}
	}
	whole := m.survey(hit)
	whole.anchors, whole.waived = a.anchors, a.waived
	return whole
}
