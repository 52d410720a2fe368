package short

import (
	"slices"

	"github.com/wavelign/wavelign/align/internal/extend"
	"github.com/wavelign/wavelign/align/internal/judge"
	"github.com/wavelign/wavelign/align/internal/seed"
)

// Most first reads are placed by their own first tiles. The second read then follows: it is looked for
// beside the first, which costs a fraction of its seeds, and is seeded only if that leaves doubt.

// canFollow reports whether second reads may go without seeds.
func (m *Mapper) canFollow() bool { return !m.SkipRescue && !m.SkipPairing }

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
			m.windows = m.judge.Library.Pairs.Windows(m.windows[:0], &a.Hits[a.Best], true, f.reads[1].Length)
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
	return len(r.Parts) == 1 && r.Parts[0].Against()*judge.HomologyShare < tolerance[seed.FirstTiles] && !m.leavesRoom(r)
}

// follow looks for the second read beside the first. If that settles the pair, it reports it and returns true.
func (m *Mapper) follow(f *fragment) bool {
	a, b := &f.reads[0], &f.reads[1]
	hit := &a.Hits[a.Best]
	if !m.glanceBeside(hit, b) {
		return false
	}
	hit.Scanned = true
	switch {
	case m.isListing() && !m.coversPair(a, b):
		return false
	case m.isSurePair(a, b):
		m.chooseSurePair(f)
	case m.settlesPair(f):
		m.choose(f, true)
	default:
		return false
	}
	m.finish(f)
	return true
}

// settlesPair weighs a pair whose second read has had no seeds, and reports whether it needs none.
func (m *Mapper) settlesPair(f *fragment) bool {
	m.weighPair(f)
	isSettled := func(which int) bool {
		return !m.judge.MayFitBetterApart(&m.pair, &f.reads[which].Read) && m.isPlaced(which, int(m.pair.Chosen[which]), seed.FirstTiles)
	}
	return m.nextRescue(f).hit < 0 && m.isPair() && isSettled(0) && isSettled(1)
}

// glanceBeside looks quickly for a second read beside the first one's hit. It reports whether that has
// found nearly all of the read, and could not have missed another place there.
func (m *Mapper) glanceBeside(hit *extend.Hit, r *read) bool {
	segment, metRepeat := m.text.Segment(hit.Start), false
	m.windows = m.judge.Library.Pairs.Windows(m.windows[:0], hit, true, r.Length)
	r.viewBeside(hit.Conversion)
	m.scanner.Conversion = r.Conversion
	for _, w := range m.windows {
		found := m.scanner.Glance(m.reads.Bases[r.Offset[w.Strand]:][:r.Length], w.Strand, max(w.Start, segment.Start), min(w.End, segment.End))
		metRepeat = m.scanner.MetRepeat
		if metRepeat {
			break
		}
		b := newCutoff(noLimit, m.chanceScore(r))
		m.align(r, found, &b)
	}
	m.update(r)
	return !metRepeat && !m.isUnknown(r)
}
