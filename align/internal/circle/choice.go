package circle

import (
	"cmp"
	"math"
	"slices"

	"github.com/wavelign/wavelign/align/internal/extend"
	"github.com/wavelign/wavelign/align/internal/pair"
	"github.com/wavelign/wavelign/align/internal/seq"
	"github.com/wavelign/wavelign/index"
)

const (
	// qualityPerMatch is the MAPQ that each match of a lead is worth, which gives 25 for one mismatch.
	qualityPerMatch = 5
	maxQuality      = 60
)

// option is a place that may become a read's primary one. The first of a mapped read is the mapper's.
type option struct {
	*place
	// merit is the score, less that of the further parts that would have to go.
	merit int
}

func (r *heldRead) options() (options []option) {
	if len(r.parts) > 0 {
		options = append(options, option{&r.parts[0], r.parts[0].score()})
	}
	for i := range r.others {
		o := option{&r.others[i], r.others[i].score()}
		for j := 1; j < len(r.parts); j++ {
			if o.covers(&r.parts[j], r.Length) {
				o.merit -= max(r.parts[j].score()-splitMatches*r.scoring.Match, 0)
			}
		}
		options = append(options, o)
	}
	return options
}

// lies reports whether two places make a proper pair, and whether only by way of an origin.
func (m *Mender) lies(pairs *pair.Model, first, second *place) (proper, around bool) {
	a, b := first.whole(), second.whole()
	proper = m.Proper(pairs, &a, &b)
	return proper, proper && (len(first.hits)+len(second.hits) > 2 || !pairs.Proper(&a, &b))
}

// Proper reports whether two hits make a proper pair, directly or by way of an origin.
func (m *Mender) Proper(pairs *pair.Model, first, second *extend.Hit) bool {
	if o := m.origins.byContig[first.Contig]; o != nil {
		for _, turn := range [2]int{-o.length, o.length} {
			moved := *second
			if moved.Origin += index.TextPos(turn); pairs.Proper(first, &moved) {
				return true
			}
		}
	}
	return pairs.Proper(first, second)
}

// choice is an option for each read of a fragment.
type choice struct {
	options [2]int
	merit   int
	proper  bool
}

// decide chooses among the places of a read, or of a pair, and reports them unless no origin has a
// part in it. A read that is held without its mate keeps the worth of a pairing that the mapper found.
func (m *Mender) decide(reads []heldRead, pairs *pair.Model, report extend.Reporter) {
	var options [2][]option
	matters := false
	for i := range reads {
		m.start(&reads[i].Read, reads[i].scoring)
		m.mend(&reads[i])
		m.challenge(&reads[i])
		options[i], matters = reads[i].options(), matters || reads[i].crosses
	}
	if len(reads) == 2 && min(len(options[0]), len(options[1])) == 0 {
		for i := range reads {
			m.choose(reads[i:i+1], [2][]option{options[i]}, nil, matters, report)
		}
		return
	}
	m.choose(reads, options, pairs, matters, report)
}

func (m *Mender) choose(reads []heldRead, options [2][]option, pairs *pair.Model, matters bool, report extend.Reporter) {
	m.choices = m.choices[:0]
	for i, first := range options[0] {
		if len(reads) == 1 {
			m.choices = append(m.choices, choice{[2]int{i}, first.merit, i == 0 && reads[0].proper})
		}
		for j, second := range options[1] {
			proper, around := m.lies(pairs, first.place, second.place)
			m.choices = append(m.choices, choice{[2]int{i, j}, first.merit + second.merit, proper && !m.SkipPairing})
			matters = matters || around
		}
	}
	if !matters || len(m.choices) == 0 {
		return
	}
	for i := range m.choices {
		if m.choices[i].proper {
			m.choices[i].merit += m.Unpaired
		}
	}
	lot := func(c choice) uint64 { return seq.Mix(reads[0].Hash() + uint64(c.options[0]<<16+c.options[1])) }
	best := slices.MaxFunc(m.choices, func(a, b choice) int { return cmp.Or(cmp.Compare(a.merit, b.merit), cmp.Compare(lot(a), lot(b))) })

	// Beside the listed places each read has its best unlisted one, which may pair with the mate's.
	var leads [2]int
	for i := range reads {
		leads[i] = options[i][best.options[i]].merit - m.unlistedScore(&reads[i])
	}
	for i := range reads {
		r, lead, leadOverNew := &reads[i], leads[i], math.MaxInt32
		if best.proper && len(reads) == 2 {
			lead += min(m.Unpaired, max(leads[1-i], 0))
		}
		for _, c := range m.choices {
			if c.options[i] == best.options[i] {
				continue
			}
			if lead = min(lead, best.merit-c.merit); options[i][c.options[i]].isNew || c.proper && c.options[1-i] != best.options[1-i] {
				leadOverNew = min(leadOverNew, best.merit-c.merit)
			}
		}
		quality := func(lead int) int { return min(max(qualityPerMatch*lead/r.scoring.Match, 0), maxQuality) }
		chosen := options[i][best.options[i]].place
		chosen.mapQ = max(quality(lead), min(chosen.mapQ, quality(leadOverNew)))
		report(r.number, &r.Read, m.outcomeOf(r, chosen, options[i], best.proper))
	}
}

// unlistedScore returns the score of the best place that the mapper saw and did not list, or that chance would give.
func (m *Mender) unlistedScore(r *heldRead) int {
	chance := m.ChanceLength * r.scoring.Match
	if len(r.parts) == 0 || len(r.parts[0].rivals) > 0 {
		return chance
	}
	// What the mapper saw may be a piece of a place that is now listed whole.
	seen := r.parts[0].rivalScore
	for i := range r.others {
		if other := &r.others[i]; other.isNew && max(seen-int(other.best().Score), int(other.best().Score)-seen) <= r.scoring.Mismatch {
			return chance
		}
	}
	return max(chance, seen)
}

// outcomeOf puts the chosen place first, with the other options as its rivals.
func (m *Mender) outcomeOf(r *heldRead, chosen *place, options []option, proper bool) *extend.Outcome {
	out := &m.outcome
	out.Reset()
	out.Proper = proper
	var rivals []*extend.Hit
	if m.unlistedScore(r) == m.ChanceLength*r.scoring.Match {
		chosen.rivalScore = 0
	} else {
		chosen.rivalScore = r.parts[0].rivalScore
	}
	for _, o := range options {
		if o.place == chosen || chosen.holds(o.best()) {
			continue
		}
		if chosen.rivalScore = max(chosen.rivalScore, o.score()); m.AllRivals || extend.IsClose(o.score(), chosen.score(), m.RivalShare) {
			rivals = append(rivals, o.best())
		}
	}
	addParts(out, chosen, extend.CloseRivals(rivals, chosen.best(), 0, m.MaxRivals, m.AllRivals))
	for i := 1; i < len(r.parts); i++ {
		part := &r.parts[i]
		if chosen != &r.parts[0] && chosen.covers(part, r.Length) {
			continue
		}
		rivals = nil
		for j := 0; len(part.hits) == 1 && j < len(part.rivals); j++ {
			rivals = append(rivals, &part.rivals[j])
		}
		addParts(out, part, rivals)
	}
	return out
}

// addParts adds a place's hits, the best first. Each gets its share of the rival's score.
func addParts(out *extend.Outcome, p *place, rivals []*extend.Hit) {
	first, total := len(out.Parts), max(p.score(), 1)
	for i := range p.hits {
		hit := &p.hits[i]
		out.Parts = append(out.Parts, extend.Part{Hit: hit, MapQ: p.mapQ, RivalScore: p.rivalScore * max(int(hit.Score), 0) / total})
	}
	slices.SortStableFunc(out.Parts[first:], func(a, b extend.Part) int { return cmp.Compare(b.Hit.Score, a.Hit.Score) })
	out.Parts[first].Rivals = rivals
}
