package long

import (
	"slices"

	"github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/align/internal/dp"
	"github.com/wavelign/wavelign/align/internal/extend"
	"github.com/wavelign/wavelign/align/internal/seq"
	"github.com/wavelign/wavelign/index"
)

// overrunMatches is how much worse, in matches, one part must align the bases that it shares with
// another before it gives them up. Parts that share bases equally well, as at a microhomology,
// both keep them.
const overrunMatches = 15

// trimOverruns takes from each part an end that ran on, through a diverged repeat, into bases
// that another part aligns better.
func (m *Mapper) trimOverruns(parts []extend.Part) {
	for i := range parts {
		for j := range parts {
			a, b := parts[i].Hit, parts[j].Hit
			aStart, to := a.AsSequenced(m.read.Length)
			from, bEnd := b.AsSequenced(m.read.Length)
			if aStart < from && to < bEnd && (to-from)*(m.Scoring.Match+m.Scoring.Mismatch) > overrunMatches*m.Scoring.Match {
				m.divide(a, b, from, to)
			}
		}
	}
}

// divide shares out the bases [from, to), as sequenced, that end a and start b.
func (m *Mapper) divide(a, b *extend.Hit, from, to int) {
	m.leads = slices.Grow(m.leads[:0], to-from)[:to-from]
	clear(m.leads)
	for sign, hit := range [2]*extend.Hit{a, b} {
		m.eachStep(hit, func(query int32, _ index.TextPos, _ sam.CigarOpType, score int) {
			if hit.Strand == seq.Reverse {
				query = int32(m.read.Length) - 1 - query
			}
			if at := int(query) - from; at >= 0 && at < len(m.leads) {
				m.leads[at] += int32(score * (1 - 2*sign))
			}
		})
	}
	// The best border is where a's lead over b, summed from the start, peaks.
	var lead, peak int32
	first, last := from, from
	for at, step := range m.leads {
		if lead += step; lead > peak {
			peak, first = lead, from+at+1
		}
		if lead == peak {
			last = from + at + 1
		}
	}
	margin := int32(overrunMatches * m.Scoring.Match)
	if peak-lead > margin {
		m.keep(a, 0, last)
	}
	if peak > margin {
		m.keep(b, first, m.read.Length)
	}
}

// eachStep visits each letter of a hit's alignment. The first of a gap carries all its cost.
func (m *Mapper) eachStep(hit *extend.Hit, visit func(query int32, pos index.TextPos, kind sam.CigarOpType, score int)) {
	m.window = m.text.Load(m.window, hit.Start, int(hit.End-hit.Start))
	query, pos := hit.QueryStart, hit.Start
	for _, op := range hit.Cigar {
		for i := range op.Len() {
			score := 0
			switch kind := op.Type(); {
			case kind == sam.CigarMatch:
				score = m.Scoring.Alleles(seq.Alleles(m.read.Planes[hit.Strand], int(query)), seq.Alleles(m.window, int(pos-hit.Start)))
			case i == 0 && kind == sam.CigarInsertion:
				score = -m.Scoring.Insertion.Cost(op.Len())
			case i == 0:
				score = -m.Scoring.Deletion.Cost(op.Len())
			}
			visit(query, pos, op.Type(), score)
			used := op.Type().Consumes()
			query, pos = query+int32(used.Query), pos+index.TextPos(used.Reference)
		}
	}
}

// keep cuts a hit down to its aligned bases within [from, to), as sequenced, if it has any.
func (m *Mapper) keep(hit *extend.Hit, from, to int) {
	if hit.Strand == seq.Reverse {
		from, to = m.read.Flip(from, to)
	}
	kept, first, total, length := *hit, len(m.cigars), 0, 0
	m.eachStep(hit, func(query int32, pos index.TextPos, kind sam.CigarOpType, score int) {
		if int(query) < from || int(query) >= to || length == 0 && kind != sam.CigarMatch {
			return
		}
		if length == 0 {
			kept.QueryStart, kept.Start = query, pos
		}
		m.cigars, total = dp.AppendOp(m.cigars, first, kind, 1), total+score
		if kind == sam.CigarMatch {
			kept.QueryEnd, kept.End, kept.Score, length = query+1, pos+1, int32(total), len(m.cigars)-first
		}
	})
	if length > 0 && kept.Score > 0 {
		kept.Cigar = slices.Clip(m.cigars[first:][:length])
		*hit = kept
	}
}
