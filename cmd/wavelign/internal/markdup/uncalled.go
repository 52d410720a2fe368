package markdup

import (
	"bytes"
	"math"
)

// uncalled stands in a UMI for a base that the sequencer could not tell.
const uncalled = 'N'

// triesPerFamily, times the families of a class, bounds the UMIs that are tried for all those with an N
// together. It keeps the time linear where a failed cycle has put an N into every UMI.
const triesPerFamily = 64

func countUncalled(umi []byte) int { return bytes.Count(umi, []byte{uncalled}) }

// mergeUncalled joins each molecule whose UMI has an N to the largest that its called bases fit.
func (m *misreadings) mergeUncalled() {
	m.queue = m.queue[:0]
	for _, f := range m.families {
		if !f.isAbsorbed() && countUncalled(f.umi) > 0 {
			m.queue = append(m.queue, f)
		}
	}
	for _, f := range m.queue {
		tries := triesPerFamily * len(m.families) / len(m.queue)
		source := m.sourceOfUncalled(f, tries)
		if source != nil && m.site.moleculeOf(source) != f {
			m.site.absorb(m.site.moleculeOf(source), f)
		}
	}
}

// sourceOfUncalled returns nil if f is likelier to be a molecule of its own.
func (m *misreadings) sourceOfUncalled(f *family, tries int) *family {
	unknown := countUncalled(f.umi)
	// The fewer bases are called, the likelier it is that another molecule fits by chance.
	coincidence := math.Ldexp(m.coincidence, 2*(m.called-countCalled(f.umi)))
	var fitting, misread *family
	if len(m.families) > tries && math.Ldexp(1, 2*unknown) <= float64(tries) {
		m.variant = append(m.variant[:0], f.umi...)
		fitting = m.largestFilledIn(f.class)
	}
	for i := 0; fitting == nil && i < min(tries, len(m.families)); i++ {
		other := m.families[i]
		errors := errorsBesideUncalled(f.umi, other.umi)
		// A UMI with more N could tie together two molecules that differ there.
		if errors > 1 || other == f || countUncalled(other.umi) > unknown || m.site.moleculeOf(other) == f {
			continue
		}
		if errors == 0 {
			fitting = other
		} else if misread == nil && m.explainsByOneError(other, f.fragments, coincidence) {
			misread = other
		}
	}
	if fitting != nil && float64(fitting.fragments) > coincidence {
		return fitting
	}
	return misread
}

// largestFilledIn looks up each UMI that has called bases in place of the N in m.variant.
func (m *misreadings) largestFilledIn(c class) (largest *family) {
	at := bytes.IndexByte(m.variant, uncalled)
	if at < 0 {
		return m.site.find(c, m.variant)
	}
	for _, base := range []byte(calledBases) {
		m.variant[at] = base
		if f := m.largestFilledIn(c); f != nil && (largest == nil || f.fragments > largest.fragments) {
			largest = f
		}
	}
	m.variant[at] = uncalled
	return largest
}

// errorsBesideUncalled is errorsBetween for which an N fits any base. It stops counting at two.
func errorsBesideUncalled(a, b []byte) (count int) {
	if len(a) != len(b) {
		return manyErrors
	}
	for i := 0; i < len(a) && count < 2; i++ {
		switch {
		case a[i] == b[i]:
		case isCalled(a[i]) && isCalled(b[i]):
			count++
		case a[i] == uncalled && isCalled(b[i]), b[i] == uncalled && isCalled(a[i]):
		default:
			return manyErrors
		}
	}
	return count
}
