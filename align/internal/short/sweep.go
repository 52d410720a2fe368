package short

import (
	"slices"

	"github.com/wavelign/wavelign/align/internal/extend"
	"github.com/wavelign/wavelign/align/internal/judge"
	"github.com/wavelign/wavelign/align/internal/seed"
)

// The usual passes stop once no unseen place could change the choice or its quality. If places are listed,
// a read then goes on with sweeps, until its seeds rule out an unseen place that is as good as the chosen one.

const (
	// sureRunnersUp is how many mismatches behind the chosen place the runners-up are swept for, as far as exact pieces allow.
	sureRunnersUp = 3
	// runnersUpMargin is rivalMargin and keepMargin if runners-up are listed.
	runnersUpMargin = 50
	// blindMismatches is what a read is swept for if its only candidates are on ALT contigs, which are aligned last.
	blindMismatches = 3
)

// sweeps is the state of a read's sweeps.
type sweeps struct {
	// next is the one to take in the coming pass, if it has any pieces.
	next seed.Sweep
	done []seed.Sweep
	// cut says that a place as good as the chosen one may have been missed, as the seeds were too frequent.
	cut bool
}

func (m *Mapper) isListing() bool { return m.Listing.Places > 0 }

// goesOn reports whether a fragment that is otherwise settled needs a sweep, and prepares its reads for that.
// The hits are those of the chosen pair, or nil if each read stands alone.
func (m *Mapper) goesOn(f *fragment, first, second *extend.Hit) (needed bool) {
	for i := range f.count {
		r, hit, slack := &f.reads[i&1], [2]*extend.Hit{first, second}[i&1], 0
		if hit != nil {
			// A worse hit makes as good a pair if the mate has a better one.
			slack = int([2]*extend.Hit{second, first}[i&1].Cost) - f.reads[i&1^1].lowestCost
		} else if best := m.judge.Primary(&r.Read); best >= 0 {
			hit = &r.Hits[best]
		} else if len(r.onAlt) > 0 {
			hit = &extend.Hit{QueryEnd: int32(r.Length), Cost: int32(blindMismatches * m.mismatchCost)}
		}
		r.searching = hit != nil && m.chooseSweep(r, hit, slack)
		needed = needed || r.searching
	}
	return needed
}

// pairGoesOn is goesOn for the fragment of m.pair.
func (m *Mapper) pairGoesOn(f *fragment, paired bool) bool {
	if !paired {
		return m.goesOn(f, nil, nil)
	}
	return m.goesOn(f, &f.reads[0].Hits[m.pair.Chosen[0]], &f.reads[1].Hits[m.pair.Chosen[1]])
}

// chooseSweep sets the next sweep of a read, for places that cost up to slack more than a hit, and reports whether there is one.
func (m *Mapper) chooseSweep(r *read, hit *extend.Hit, slack int) bool {
	covered := r.Ledger.Covered(0, r.Length)
	r.sweeps.cut = false
	if !m.Listing.RunnersUp && covered > m.differencesWithin(hit, int(hit.Cost)+slack) {
		return false
	}
	best := m.sweepFor(r, hit, slack)
	if best.End-best.Start < r.Length {
		covered = r.Ledger.Covered(best.Start, best.End)
	}
	take := func(s seed.Sweep) bool {
		if covered >= s.Pieces || slices.Contains(r.sweeps.done, s) {
			return false
		}
		r.sweeps.next, r.sweeps.done = s, append(r.sweeps.done, s)
		return true
	}
	if m.Listing.RunnersUp {
		wide, room := best, m.seeds.SweepRoom(r.bases(), best.Start, best.End)
		// Spellings are dear, so they serve only for the first mismatch more.
		wide.Pieces = min(best.Pieces+sureRunnersUp, max(room, min(best.Pieces+1, 2*room)))
		// Runners-up are not worth going through a large family for.
		wide.Occurrences = max(m.Seed.MaxOccurrences, int64(m.Listing.Places))
		if wide.Pieces > best.Pieces && take(wide) {
			return true
		}
	}
	best.Occurrences, best.Sample = judge.MostOccurrences, int64(min(m.Listing.Places, judge.MostOccurrences))
	r.sweeps.cut = covered < best.Pieces
	return take(best)
}

// sweepFor returns the sweep that finds all places that cost up to slack more than a hit. If the read has no
// room for that, it returns the best one for the bases that the hit aligns.
func (m *Mapper) sweepFor(r *read, hit *extend.Hit, slack int) seed.Sweep {
	whole := seed.Sweep{End: r.Length, Pieces: m.differencesWithin(hit, int(hit.Cost)+slack) + 1}
	if whole.Pieces <= m.seeds.SweepRoom(r.bases(), 0, r.Length) {
		return whole
	}
	start, end := hit.AsSequenced(r.Length)
	pieces := m.differencesWithin(hit, m.Extend.Match*(end-start)-int(hit.Score)+slack) + 1
	return seed.Sweep{Start: start, End: end, Pieces: min(pieces, 2*m.seeds.SweepRoom(r.bases(), start, end))}
}

// differencesWithin returns the most differences of a place that is like a hit, and has the given cost.
func (m *Mapper) differencesWithin(hit *extend.Hit, cost int) int {
	cheapest := min(m.mismatchCost, m.Extend.GapCost(), min(m.Extend.Clip[0], m.Extend.Clip[1])+m.Extend.Match)
	// Damage costs nothing, and still breaks a seed.
	return max(cost/cheapest, int(hit.Fit.Differences))
}

// coversPair reports whether the seeds of a pair's first read leave no other way that is worth listing, when
// its mate has been found beside its hit.
func (m *Mapper) coversPair(a, b *read) bool {
	hit, cost := &a.Hits[a.Best], int(a.Hits[a.Best].Cost+b.Hits[b.Best].Cost)
	if m.Listing.RunnersUp {
		cost += sureRunnersUp * m.mismatchCost
	}
	return len(a.Hits) == 1 && a.Ledger.Covered(0, a.Length) > m.differencesWithin(hit, cost)
}

// list adds to the outcomes of a fragment what a report of all its places needs.
func (m *Mapper) list(f *fragment, outcomes []judge.Outcome) {
	m.behind, outcomes[0].Ways = m.behind[:0], outcomes[0].Ways[:0]
	if f.count == 2 && len(f.reads[0].Hits)*len(f.reads[1].Hits) > 1 {
		outcomes[0].Ways = m.pair.AppendWays(outcomes[0].Ways)
	}
	for i := range outcomes {
		r, out := &f.reads[i&1], &outcomes[i]
		for n := range out.Parts {
			part, first := &out.Parts[n], len(m.behind)
			for _, rival := range part.Rivals {
				m.behind = append(m.behind, r.Penalty(rival)-r.Penalty(part.Hit))
			}
			part.Behind, part.Cut = m.behind[first:], r.sweeps.cut
		}
		if m.Listing.Written && len(out.Parts) > 0 {
			m.polishRivals(r, out.Parts[0].Hit)
		}
	}
}

// polishRivals polishes the hits that could be listed beside the chosen one, so that their scores compare with its own.
func (m *Mapper) polishRivals(r *read, chosen *extend.Hit) {
	limit := max(r.lowestCost, int(chosen.Cost)) + rivalMargin*m.mismatchCost/10
	for i := range r.Hits {
		if hit := &r.Hits[i]; m.Listing.RunnersUp || int(hit.Cost) <= limit {
			m.extender.Polish(r.bases(), hit)
		}
	}
}
