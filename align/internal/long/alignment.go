package long

import (
	"math"
	"slices"
	"sort"

	"github.com/wavelign/wavelign/align/internal/chain"
	"github.com/wavelign/wavelign/align/internal/extend"
	"github.com/wavelign/wavelign/align/internal/path"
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

// bases returns the run's on the strand.
func (r *run) bases() stretch { return stretch{int(r.query), int(r.query + r.length)} }

// alignment is a hit and its runs. An empty run stands at either end.
type alignment struct {
	extend.Hit
	runs []run
	// anchors are those of the chain that it came from.
	anchors chain.Anchors
	// waived is what its deep valleys cost beyond the depth at which it is split there. They hold
	// nothing but noise, which must not decide between places.
	waived int
	// copied is the evidence of its inserted bases, if they are known to be copies.
	copied int64
	// support is the ledger's, once it has led a contest.
	support [2]int
}

// bases returns the alignment's on the strand.
func (a *alignment) bases() stretch { return stretch{int(a.QueryStart), int(a.QueryEnd)} }

func (a *alignment) merit() int { return int(a.Score) + a.waived }

// survey finds a hit's runs and its score.
func (m *Mapper) survey(hit extend.Hit) alignment {
	m.window = m.text.Load(m.window, hit.Start, int(hit.End-hit.Start))
	s, read, first := &m.Scoring, m.read.Planes[hit.Strand], len(m.runs)
	runs := append(m.runs, run{pos: hit.Start, query: hit.QueryStart})
	score := 0
	for i, step := range path.Steps(hit.Cigar, int(hit.QueryStart)) {
		if step.Kind != path.Block {
			score -= s.JoinCost(step)
			continue
		}
		from := 0
		endRun := func(to int) {
			if to > from {
				after := score + (to-from)*s.Match
				runs = append(runs, run{hit.Start + index.TextPos(step.Target+from), int32(step.Query + from), int32(to - from), int32(score), int32(after), int32(i), int32(from)})
				score = after
			}
			from = to + 1
		}
		for at, known := range seq.Mismatches(read, step.Query, m.window, step.Target, step.Length) {
			endRun(at)
			score -= s.MismatchPenalty(known)
		}
		endRun(step.Length)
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

// posAt returns about where a place on the strand lies in the text.
func (a *alignment) posAt(query int) index.TextPos {
	return a.runs[a.runAt(query)].diagonal() + index.TextPos(query)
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
	return firstShared(a.runs, b.runs) != stretch{}
}

// firstShared returns the first bases of the strand that two series of runs pair alike, or the zero stretch.
func firstShared(x, y []run) stretch {
	for ; len(x) > 0 && len(y) > 0; x = x[1:] {
		if x[0].query+x[0].length > y[0].query+y[0].length {
			x, y = y, x
		}
		if x[0].diagonal() == y[0].diagonal() && x[0].query+x[0].length > y[0].query {
			return stretch{int(max(x[0].query, y[0].query)), x[0].bases().end}
		}
	}
	return stretch{}
}

// anchorSlack is how many diagonals an anchor may be off an alignment that it belongs to, as a gap
// can slide through it.
const anchorSlack = 4

// holds counts the anchors that lie on the alignment, and returns the least Copies of the sampled
// ones among them, or math.MaxInt.
func (a *alignment) holds(anchors chain.Anchors) (held, copies int) {
	copies = math.MaxInt
	if anchors[0].Strand != a.Strand || anchors[0].Pos > a.End || anchors[len(anchors)-1].Pos < a.Start {
		return 0, copies
	}
	runs := a.runs[a.runAt(int(anchors[0].Query)):]
	for _, anchor := range anchors {
		for len(runs) > 1 && runs[1].query <= anchor.Query {
			runs = runs[1:]
		}
		if off := runs[0].diagonal() - anchor.Diagonal(); max(off, -off) <= anchorSlack && anchor.Query >= a.QueryStart && anchor.Query < a.QueryEnd {
			held++
			if anchor.IsSampled() {
				copies = min(copies, int(anchor.Copies))
			}
		}
	}
	return held, copies
}

// cut returns the best hit among an alignment's runs within a stretch of the strand, keeping any
// end of its own that lies there. The score is 0 if there is none.
func (m *Mapper) cut(a *alignment, s stretch) extend.Hit {
	keepsStart, keepsEnd, match := s.start <= int(a.QueryStart), s.end >= int(a.QueryEnd), int32(m.Scoring.Match)
	var start, first, last run
	started := false
	for i := max(0, a.runAt(s.start)-1); i < len(a.runs) && int(a.runs[i].query) <= s.end; i++ {
		r := a.runs[i]
		skipped, kept := int32(max(0, s.start-int(r.query))), int32(min(s.end-int(r.query), int(r.length)))
		isOwnEnd := i == 0 && keepsStart || i == len(a.runs)-1 && keepsEnd && started
		if skipped >= kept && !isOwnEnd {
			continue
		}
		r = run{r.pos + index.TextPos(skipped), r.query + skipped, kept - skipped, r.before + skipped*match, r.before + kept*match, r.op, r.within + skipped}
		if !started || r.length > 0 && r.before < start.before && (!keepsStart || int(r.before) < -max(m.Clip[0], m.Clip[1])) {
			start, started = r, true
		}
		// Its own end is worth keeping for as much as clipping the read there costs.
		if gain := r.after - start.before - (last.after - first.before); gain > 0 || isOwnEnd && start == first && int(gain) >= -max(m.Clip[0], m.Clip[1]) {
			first, last = start, r
		}
	}
	if last.after <= first.before {
		return extend.Hit{}
	}
	hit, from := a.Hit, len(m.cigars)
	hit.QueryStart, hit.Start, hit.Score = first.query, first.pos, last.after-first.before
	hit.QueryEnd, hit.End = last.query+last.length, last.pos+index.TextPos(last.length)
	for op := first.op; op <= last.op; op++ {
		n := int32(a.Cigar[op].Len())
		if op == last.op {
			n = last.within + last.length
		}
		if op == first.op {
			n -= first.within
		}
		m.cigars = path.Append(m.cigars, from, a.Cigar[op].Type(), int(n))
	}
	hit.Cigar = slices.Clip(m.cigars[from:])
	return hit
}
