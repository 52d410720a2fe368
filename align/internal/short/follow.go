package short

import (
	"slices"

	"github.com/wavelign/wavelign/align/internal/extend"
	"github.com/wavelign/wavelign/align/internal/seed"
)

// Most first reads are placed by their own first tiles. The second read then follows: it is looked for
// beside the first, which costs a fraction of its seeds, and is seeded only if that leaves doubt.

// canFollow reports whether second reads may go without seeds. Only a seed would tell that a read
// lies on a hidden contig too.
func (m *Mapper) canFollow() bool { return !m.SkipRescue && !m.SkipPairing && !m.text.Veiled() }

// lead takes the first read of each active pair through the first pass, and reports the pairs that
// this settles. It leaves the other reads to take that pass.
func (m *Mapper) lead() {
	if !slices.ContainsFunc(m.active, func(f *fragment) bool { return f.count == 2 }) {
		return
	}
	for _, f := range m.active {
		f.reads[0].searching, f.reads[1].searching = f.count == 2, false
	}
	m.search(seed.FirstTiles)
	for _, f := range m.active {
		if a := &f.reads[0]; f.count == 2 && m.leads(a) {
			m.windows = m.library.Pairs.Windows(m.windows[:0], &a.hits[a.best], true, f.reads[1].Length)
			for _, w := range m.windows {
				m.text.Prefetch(w.Start, int(w.End-w.Start))
			}
		}
	}
	m.keepActive(func(f *fragment) bool {
		if f.count == 2 && m.leads(&f.reads[0]) && m.follow(f) {
			return false
		}
		f.reads[0].searching, f.reads[1].searching = f.count == 1, true
		return true
	})
}

// leads reports whether a read is so well placed that no seed of its mate could add to that.
func (m *Mapper) leads(r *read) bool {
	return len(r.parts) == 1 && r.parts[0].against()*homologyShare < tolerance[seed.FirstTiles] && !m.leavesRoom(r)
}

// follow looks for the second read beside the first. If that settles the pair, it reports it and returns true.
func (m *Mapper) follow(f *fragment) bool {
	a, b, p := &f.reads[0], &f.reads[1], &m.pairing
	hit := &a.hits[a.best]
	if !m.glanceBeside(hit, b) {
		return false
	}
	hit.Scanned = true
	if m.isSurePair(a, b) {
		m.finishSurePair(f)
		return true
	}
	m.pairUp(f, p)
	if m.nextRescue(f, p).hit >= 0 || !m.isPair(f, p) || m.mayFitBetterApart(a, p) || m.mayFitBetterApart(b, p) ||
		!p.isPlaced(a, 0, int(p.chosen[0]), seed.FirstTiles) || !p.isPlaced(b, 1, int(p.chosen[1]), seed.FirstTiles) {
		return false
	}
	m.finishPair(f, p, true)
	return true
}

// glanceBeside looks quickly for a second read beside the first one's hit. It reports whether that has
// found nearly all of the read, and could not have missed another place there.
func (m *Mapper) glanceBeside(hit *extend.Hit, r *read) bool {
	segment, crowded := m.text.Segment(hit.Start), false
	m.windows = m.library.Pairs.Windows(m.windows[:0], hit, true, r.Length)
	for _, w := range m.windows {
		m.scanner.Conversion = r.ConversionOf(w.Strand)
		found := m.scanner.Glance(m.reads.Bases[r.Offset[w.Strand]:][:r.Length], w.Strand, max(w.Start, segment.Start), min(w.End, segment.End))
		if crowded = m.scanner.Crowded; crowded {
			break
		}
		b := newCutoff(noLimit, m.chanceScore(r))
		m.align(r, found, &b)
	}
	m.update(r)
	return !crowded && !m.isUnknown(r)
}
