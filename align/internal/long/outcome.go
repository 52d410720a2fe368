package long

import (
	"cmp"
	"slices"

	"github.com/wavelign/wavelign/align/internal/extend"
	"github.com/wavelign/wavelign/align/internal/judge"
	"github.com/wavelign/wavelign/align/internal/model"
)

// conclude fills an outcome with the parts on the primary assembly, and then those on ALT contigs, each best first.
func (m *Mapper) conclude(out *judge.Outcome) {
	out.Read, out.Scoring, out.Parts = &m.read, &m.Scoring, out.Parts[:0]
	m.listed, m.behind = m.listed[:0], m.behind[:0]
	byMerit := func(a, b part) int { return cmp.Compare(b.merit(), a.merit()) }
	slices.SortStableFunc(m.assembly, byMerit)
	slices.SortStableFunc(m.parts, byMerit)
	for i := range m.assembly {
		out.Parts = append(out.Parts, m.placeOf(&m.assembly[i], m.parts))
	}
	for i := range m.parts {
		if p := &m.parts[i]; out.Admits(&p.hit) {
			out.Parts = append(out.Parts, m.placeOf(p, m.assembly))
		}
	}
	// A read of tandem repeat goes where it fits best, but a foreign one is not placed by its microsatellites.
	isMostlyRepeat := 4*m.asideBases >= m.read.Length || 2*m.stretchOf(&m.fallback).length() >= longArray
	if len(out.Parts) == 0 && m.fallback.Score > 0 && isMostlyRepeat {
		out.Parts = append(out.Parts, judge.Place{Hit: &m.fallback})
	}
}

// placeOf returns a part with its rivals: its own, and the parts of the other class with theirs.
func (m *Mapper) placeOf(p *part, others []part) judge.Place {
	first := len(m.listed)
	list := func(hit *extend.Hit) {
		if !hit.Competes(&p.hit, m.read.Length) {
			return
		}
		behind := hit.Fit.Rest
		if hit.Class != p.hit.Class && hit.Score < p.hit.Score {
			// The two were in no contest together.
			behind = model.Impossible
		}
		m.listed, m.behind = append(m.listed, hit), append(m.behind, behind)
	}
	listRivals := func(of *part) {
		for i := of.rivals.start; i < of.rivals.end; i++ {
			list(&m.rivals[i])
		}
	}
	listRivals(p)
	for i := range others {
		list(&others[i].hit)
		// The pieces of one alignment share their rivals.
		if !slices.ContainsFunc(others[:i], func(earlier part) bool { return earlier.rivals == others[i].rivals }) {
			listRivals(&others[i])
		}
	}
	return judge.Place{Hit: &p.hit, MapQ: p.odds.MapQ(), RivalScore: p.rivalScore, Rivals: slices.Clip(m.listed[first:]), Behind: m.behind[first:], Cut: p.cut}
}
