package long

import (
	"math/bits"
	"slices"
	"sort"

	"github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/align/internal/chain"
	"github.com/wavelign/wavelign/align/internal/dp"
	"github.com/wavelign/wavelign/align/internal/extend"
	"github.com/wavelign/wavelign/align/internal/seq"
	"github.com/wavelign/wavelign/index"
)

// run is a stretch of an alignment in which every base matches.
type run struct {
	pos           index.TextPos
	query, length int32
	// before and after are the alignment's score up to the run's start and end.
	before, after int32
	// op is the CIGAR operation that it lies in, and within how much of that precedes it.
	op, within int32
}

func (r *run) diagonal() index.TextPos { return r.pos - index.TextPos(r.query) }

// alignment is a hit and its runs. An empty run stands at either end.
type alignment struct {
	extend.Hit
	runs []run
	// anchors are those of the chain that it came from.
	anchors chain.Anchors
}

// survey finds a hit's runs and its score.
func (m *Mapper) survey(hit extend.Hit) alignment {
	m.window = m.text.Load(m.window, hit.Start, int(hit.End-hit.Start))
	s, read, first := &m.Scoring, m.read.Planes[hit.Strand], len(m.runs)
	runs := append(m.runs, run{pos: hit.Start, query: hit.QueryStart})
	query, target, score := int(hit.QueryStart), 0, 0
	for i, op := range hit.Cigar {
		n := op.Len()
		switch op.Type() {
		case sam.CigarInsertion:
			query, score = query+n, score-s.Insertion.Cost(n)
			continue
		case sam.CigarDeletion:
			target, score = target+n, score-s.Deletion.Cost(n)
			continue
		}
		from := 0
		endRun := func(to int) {
			if to > from {
				after := score + (to-from)*s.Match
				runs = append(runs, run{hit.Start + index.TextPos(target+from), int32(query + from), int32(to - from), int32(score), int32(after), int32(i), int32(from)})
				score = after
			}
			from = to + 1
		}
		for done := 0; done < n; done += 64 {
			a, b := seq.At(read, query+done), seq.At(m.window, target+done)
			for bad := ^seq.Compatible(&a, &b) & seq.LowBits(n-done); bad != 0; bad &= bad - 1 {
				bit := bits.TrailingZeros64(bad)
				if endRun(done + bit); (seq.Known(&a)&seq.Known(&b))>>bit&1 != 0 {
					score -= s.Mismatch
				} else {
					score -= s.Unknown
				}
			}
		}
		endRun(n)
		query, target = query+n, target+n
	}
	last := len(hit.Cigar) - 1
	m.runs = append(runs, run{hit.End, hit.QueryEnd, 0, int32(score), int32(score), int32(last), int32(hit.Cigar[last].Len())})
	hit.Score = int32(score)
	return alignment{Hit: hit, runs: slices.Clip(m.runs[first:])}
}

// runAt returns the index of the last run that starts at or before a place on the strand, or 0.
func (a *alignment) runAt(query int) int {
	return max(0, sort.Search(len(a.runs), func(i int) bool { return int(a.runs[i].query) > query })-1)
}

// scoreBefore returns the score up to a place on the strand.
func (a *alignment) scoreBefore(query int) int {
	r := &a.runs[a.runAt(query)]
	if r.length == 0 {
		return int(r.before)
	}
	return int(r.before) + int((r.after-r.before)/r.length)*min(query-int(r.query), int(r.length))
}

// scoreWithin returns the score for a stretch of the strand.
func (a *alignment) scoreWithin(s stretch) int { return a.scoreBefore(s.end) - a.scoreBefore(s.start) }

// meets reports whether two alignments pair any base alike, and so are one place.
func (a *alignment) meets(b *alignment) bool {
	if a.Strand != b.Strand || a.End <= b.Start || b.End <= a.Start {
		return false
	}
	for x, y := a.runs, b.runs; len(x) > 0 && len(y) > 0; x = x[1:] {
		if x[0].query+x[0].length > y[0].query+y[0].length {
			x, y = y, x
		}
		if x[0].diagonal() == y[0].diagonal() && x[0].query+x[0].length > y[0].query {
			return true
		}
	}
	return false
}

// anchorSlack is how many diagonals an anchor may be off an alignment that it belongs to, as a gap
// can slide through it.
const anchorSlack = 4

// holding appends to dst those anchors that lie on the alignment.
func (a *alignment) holding(dst, anchors chain.Anchors) chain.Anchors {
	if anchors[0].Strand != a.Strand || anchors[0].Pos > a.End || anchors[len(anchors)-1].Pos < a.Start {
		return dst
	}
	runs := a.runs[a.runAt(int(anchors[0].Query)):]
	for _, anchor := range anchors {
		for len(runs) > 1 && runs[1].query <= anchor.Query {
			runs = runs[1:]
		}
		if off := runs[0].diagonal() - anchor.Diagonal(); max(off, -off) <= anchorSlack && anchor.Query >= a.QueryStart && anchor.Query < a.QueryEnd {
			dst = append(dst, anchor)
		}
	}
	return dst
}

// cut returns the hit of an alignment's runs within a stretch of the strand. Its score is 0 if
// there are none.
func (m *Mapper) cut(a *alignment, s stretch) extend.Hit {
	i, j := a.runAt(s.start), a.runAt(s.end-1)
	if s.start <= int(a.QueryStart) {
		i = 0
	} else if int(a.runs[i].query+a.runs[i].length) <= s.start {
		i++
	}
	if s.end >= int(a.QueryEnd) {
		j = len(a.runs) - 1
	}
	if i > j || i == len(a.runs)-1 || j == 0 {
		return extend.Hit{}
	}
	first, last := &a.runs[i], &a.runs[j]
	skipped, kept := int32(max(0, s.start-int(first.query))), int32(min(s.end-int(last.query), int(last.length)))
	hit, match := a.Hit, int32(m.Scoring.Match)
	hit.QueryStart, hit.Start = first.query+skipped, first.pos+index.TextPos(skipped)
	hit.QueryEnd, hit.End = last.query+kept, last.pos+index.TextPos(kept)
	hit.Score = last.before + kept*match - first.before - skipped*match
	from := len(m.cigars)
	for op := first.op; op <= last.op; op++ {
		n := int32(a.Cigar[op].Len())
		if op == last.op {
			n = last.within + kept
		}
		if op == first.op {
			n -= first.within + skipped
		}
		m.cigars = dp.AppendOp(m.cigars, from, a.Cigar[op].Type(), int(n))
	}
	hit.Cigar = slices.Clip(m.cigars[from:])
	return hit
}
