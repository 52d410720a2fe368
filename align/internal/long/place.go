package long

import (
	"github.com/wavelign/wavelign/align/internal/extend"
	"github.com/wavelign/wavelign/align/internal/judge"
	"github.com/wavelign/wavelign/align/internal/model"
)

// placeChains makes parts of the open stretches, best chain first. If wary, it stops at the first
// chain that could owe its lead to a few lucky seeds.
func (m *Mapper) placeChains(wary bool) {
	for len(m.queue) > 0 && len(m.open) > 0 && !m.isExhausted() {
		leader := m.queue.pop()
		if m.spare() < -m.budget && leader.Support() < fullSupport {
			continue
		}
		start, end := leader.AsSequenced(m.read.Length)
		touched := m.open.touching(start, end)
		if len(touched) != 1 || start <= touched[0].start || end >= touched[0].end {
			for _, open := range touched {
				if rest, ok := m.chainer.Rate(leader.Within(open.start, open.end, m.read.Length)); ok {
					m.queue.push(rest)
				}
			}
			continue
		}
		open := touched[0]
		if m.cutIntoSections(leader.Anchors) {
			m.queue.push(leader)
			continue
		}
		needed := 0
		if wary {
			needed = neededSupport(open.length())
		}
		if leader.Support() < needed {
			return
		}
		m.runs = m.runs[:0]
		first := m.align(leader.Anchors, open, m.minScore)
		if int(first.Score) < m.minScore {
			m.failures++
			continue
		}
		first.support = m.seeder.ledger.support(&first, &m.read)
		if min(first.support[0], first.support[1]) < needed {
			return
		}
		if m.place(first, open) {
			m.queue.push(leader) // for the anchors that the part left out
		}
	}
}

// place sets an alignment against its rivals, and reports whether the winner took its bases of the
// open stretch.
func (m *Mapper) place(first alignment, open stretch) bool {
	needed := judge.Significant
	if len(m.parts) > 0 {
		needed = judge.SignificantLongPart
	}
	var whole part
	var rates *model.Rates
	var significance significance
	assess := func(a *alignment) {
		whole = part{open: open, differences: a.differences(a.bases())}
		rates = m.rates.Of(whole.differences)
		significance = m.significance(a, rates)
	}
	assess(&first)
	// Only in a long array can a rival be significant where the first is not.
	if significance.overBackground < needed && first.bases().length() < min(longArray, open.length()/2) {
		return m.setAside(&first, significance)
	}
	contest := m.contest(first, open)
	winner, known := contest.winner, len(m.parts)
	if !isSame(&winner.Hit, &first.Hit) {
		assess(winner)
	}
	if significance.overBackground < needed {
		return m.setAside(winner, significance)
	}
	m.weigh(&whole, &contest, rates, significance)
	whole.rivals.start, whole.cut = len(m.rivals), contest.isCut()
	for i := range contest.rivals {
		// The fit of a long read's rival holds only its penalty against the winner.
		contest.rivals[i].Fit.Rest = m.weighed.Penalty(m.weighed.Rivals[i])
		m.rivals = append(m.rivals, contest.rivals[i].Hit)
	}
	whole.rivals.end = len(m.rivals)
	m.split(winner, whole)
	for i := range m.parts[known:] {
		m.open.take(m.stretchOf(&m.parts[known+i].hit))
	}
	return true
}

func isSame(a, b *extend.Hit) bool {
	return a.Start == b.Start && a.End == b.End && a.Strand == b.Strand && a.Score == b.Score
}

// setAside deals with an alignment that is not significant, and reports whether its bases are given up.
// They are if only their being a tandem repeat stands against it, as no other place would fare better.
func (m *Mapper) setAside(a *alignment, s significance) bool {
	m.failures++
	if s.overRandom < judge.Significant {
		return false
	}
	m.asideBases += a.bases().length()
	if a.Score > m.fallback.Score {
		m.fallback = a.Hit
	}
	m.open.take(m.stretchOf(&a.Hit))
	return true
}
