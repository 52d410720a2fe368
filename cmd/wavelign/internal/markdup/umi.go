package markdup

import (
	"bytes"
	"cmp"
	"math"
	"slices"
)

// calledBases are the letters that can be misread as each other.
const calledBases = "ACGT"

func isCalled(letter byte) bool {
	return letter == 'A' || letter == 'C' || letter == 'G' || letter == 'T'
}

// misreadings finds the UMIs that are misreadings of others in their class. As in the directional
// method of UMI-tools (Smith et al. 2017), such a UMI is one error away from one with about twice
// its count or more. An error must also explain it better than chance does, which spares the
// neighbours at a site with thousands of molecules, and in a run whose UMIs have no errors.
type misreadings struct {
	umiSurvey
	site *site

	// The rest describes the class at hand.
	families []*family
	// coincidence is the chance that a given UMI is taken, and by a molecule with few reads.
	coincidence float64
	// called is the most called bases that any of its UMIs has.
	called int

	variant []byte
	queue   []*family
}

// umiSurvey counts the UMIs' bases, the UMIs that are one error apart, and how many of those chance would give.
type umiSurvey struct{ bases, neighbours, byChance float64 }

func countCalled(umi []byte) (bases int) {
	for _, letter := range umi {
		if isCalled(letter) {
			bases++
		}
	}
	return bases
}

// take turns to a class. It returns the class's fragments, and the chance of each random UMI.
func (m *misreadings) take(families []*family) (fragments, chance float64) {
	m.families, m.called = families, 0
	for _, f := range families {
		fragments += float64(f.fragments)
		m.called = max(m.called, countCalled(f.umi))
	}
	n, chance := float64(len(families)), math.Ldexp(1, -2*m.called)
	m.coincidence = n * chance * n / fragments
	return fragments, chance
}

func (m *misreadings) survey(families []*family) {
	fragments, chance := m.take(families)
	if fragments < 2 {
		return // an error in a molecule's only read cannot be seen
	}
	for _, f := range families {
		m.eachNeighbour(f, true, func(*family) { m.neighbours++ })
	}
	n, bases := float64(len(families)), float64(m.called)
	m.bases += float64(fragments * bases)
	m.byChance += float64(n * (n - 1) / 2 * 3 * bases * chance)
}

// A survey of fewer bases than this cannot show that UMIs are free of errors, so they are taken
// to have a sequencer's usual share.
const (
	minSurveyedBases = 2000
	usualErrorRate   = 0.01
)

func (s umiSurvey) isLarge() bool { return s.bases >= minSurveyedBases }

// errorRate is for one base. It counts only the neighbours that are three standard deviations beyond chance.
func (s umiSurvey) errorRate() float64 {
	if !s.isLarge() {
		return usualErrorRate
	}
	return max(s.neighbours-s.byChance-float64(3*math.Sqrt(s.byChance)), 0) / s.bases
}

// merge joins the families of a class into molecules.
func (m *misreadings) merge(families []*family) {
	if len(families) < 2 {
		return
	}
	slices.SortFunc(families, largestFirst)
	m.take(families)
	m.mergeOnceMisread()
	m.mergeUncalled()
	if m.isLarge() {
		m.mergeTwiceMisread()
	}
}

func largestFirst(a, b *family) int {
	if a.fragments != b.fragments {
		return cmp.Compare(b.fragments, a.fragments)
	}
	return bytes.Compare(a.umi, b.umi)
}

// explainsByOneError reports whether so many fragments are likelier to be misread from the source than to be a molecule.
func (m *misreadings) explainsByOneError(source *family, fragments int32, coincidence float64) bool {
	return source.fragments >= 2*fragments-1 && float64(source.fragments+fragments)*m.errorRate()/3 > coincidence
}

func (m *misreadings) mergeOnceMisread() {
	for _, molecule := range m.families {
		if molecule.isAbsorbed() {
			continue
		}
		m.queue = append(m.queue[:0], molecule)
		for i := 0; i < len(m.queue); i++ {
			source := m.queue[i]
			if mostAbsorbed := (source.fragments + 1) / 2; !m.explainsByOneError(source, mostAbsorbed, m.coincidence) {
				continue
			}
			m.eachNeighbour(source, false, func(f *family) {
				if f != molecule && !f.isAbsorbed() && m.explainsByOneError(source, f.fragments, m.coincidence) {
					m.site.absorb(molecule, f)
					m.queue = append(m.queue, f)
				}
			})
		}
	}
}

// maxSources bounds the molecules, the largest of a class, that a read with two errors may come from.
const maxSources = 1024

// mergeTwiceMisread joins a read that is still alone to a molecule two errors away, where that is
// the likelier story. At one error in 100 bases, such reads would add 2% to the count of molecules
// with UMIs of 12.
func (m *misreadings) mergeTwiceMisread() {
	rate := m.errorRate()
	sources := m.families[:min(len(m.families), maxSources)]
	tooSmall := slices.IndexFunc(sources, func(f *family) bool { return float64(f.fragments+1)*rate*rate/9 <= m.coincidence })
	if tooSmall >= 0 {
		sources = sources[:tooSmall]
	}
	if len(sources) == 0 {
		return
	}
	near := newNearUMIs(sources)
	for i, f := range slices.Backward(m.families) {
		if f.fragments > 1 {
			return
		}
		if f.isAbsorbed() || f.hasAbsorbed {
			continue
		}
		if first := near.firstTwoErrorsFrom(f.umi); first < min(i, len(sources)) {
			m.site.absorb(sources[first], f)
		}
	}
}
