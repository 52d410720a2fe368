package short

import (
	"github.com/wavelign/wavelign/align/internal/learn"
	"github.com/wavelign/wavelign/align/internal/model"
	"github.com/wavelign/wavelign/align/internal/seed"
)

const (
	// A batch is surveyed in slices of sliceSize fragments. Each draws runs of runLength from all over
	// the batch, so that it is a fair sample.
	sliceSize, runLength = 64, 8
)

// Survey runs the first pass on one of a batch's slices, and adds the reads and pairs that have one
// clear place to a sample. It reports false if the batch has no such slice.
func (m *Mapper) Survey(batch []Fragment, slice int, sample *learn.Sample) bool {
	slices := (len(batch) + sliceSize - 1) / sliceSize
	sample.Errors.Protocol = m.Judge.Protocol
	if slice >= slices {
		return false
	}
	m.judge.Library, m.active = m.unknown, m.pool[:0]
	m.reset()
	for start := slice * runLength; start < len(batch); start += slices * runLength {
		for i := start; i < min(start+runLength, len(batch)); i++ {
			m.active = m.pool[:len(m.active)+1]
			m.admit(m.active[len(m.active)-1], &batch[i])
		}
	}
	m.search(seed.FirstTiles)
	for _, f := range m.active {
		a, b := &f.reads[0], &f.reads[1]
		for i := range f.count {
			sample.Errors.Surveyed++
			if !f.reads[i].HasLikelyHit() {
				sample.Errors.Unplaced++
			}
		}
		if f.count == 1 {
			if m.isClear(a) {
				m.tally(a, sample)
			}
			continue
		}
		sample.Paired = true
		// Reads that lie far apart are often at mere relatives of their places.
		if m.isClear(a) && m.isClear(b) && sample.Inserts.Add(&a.Hits[a.Best], &b.Hits[b.Best]) {
			m.tally(a, sample)
			m.tally(b, sample)
		}
	}
	return true
}

// isClear reports whether a read's best hit is no chance match and has no near equal.
func (m *Mapper) isClear(r *read) bool {
	const maxOdds = 0.05
	return len(r.Parts) > 0 && r.Parts[0].Rivals+r.Parts[0].Foreign < maxOdds
}

// tally counts the errors in the bases that a read's best hit explains.
func (m *Mapper) tally(r *read, sample *learn.Sample) {
	hit, errors := &r.Hits[r.Best], &sample.Errors
	for _, q := range r.Qualities[hit.Fit.Start:hit.Fit.End] {
		errors.Bases[q]++
	}
	if m.Judge.Protocol.Deaminated {
		tallyExposed(r, &errors.Damage)
	}
	mismatches := 0
	for _, d := range m.judge.Compare(&r.Read, hit).Differences {
		switch {
		case d.Unknown || d.Start < hit.Fit.Start || d.End > hit.Fit.End:
		case d.Gap:
			errors.Gaps++
		case d.Deaminated:
			kind := deaminations[r.Letters[d.Start]].kind
			site := model.SiteOf(int(d.Start), r.Length, r.Second)
			errors.Damage.Exposed[kind][site]++
			errors.Damage.Changed[kind][site]++
		default:
			errors.Mismatches[r.Qualities[d.Start]]++
			mismatches++
		}
	}
	errors.Reads++
	errors.Squares += float32(mismatches * mismatches)
}
