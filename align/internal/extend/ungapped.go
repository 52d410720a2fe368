package extend

import (
	"math/bits"

	"github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/align/internal/dp"
	"github.com/wavelign/wavelign/align/internal/ref"
	"github.com/wavelign/wavelign/align/internal/seq"
	"github.com/wavelign/wavelign/index"
)

// ungappedDropMismatches is how many mismatches' worth an ungapped extension may fall before the
// rest is left to dynamic programming.
const ungappedDropMismatches = 5

// resumedLength is the length, in bases, of an exact match that shows a diagonal to go on beyond a
// bad stretch. One that crosses into another word may need to be longer.
const resumedLength = 12

// Settings are the scores and limits of short-read alignment.
type Settings struct {
	dp.Scoring
	// Clip holds the penalties for clipping a read's 5' and 3' end.
	Clip   [2]int
	MaxGap int
	// EndToEnd carries every hit on to the ends of the read, so that clipping saves no mismatch.
	// With Whole, Polish leaves a hit that runs over a contig's end, which it would only spell as an insertion.
	EndToEnd, Whole bool
}

// MismatchCost returns what one mismatch adds to a hit's cost.
func (s *Settings) MismatchCost() int { return s.Match + s.Mismatch }

// GapCost returns the least that one gap adds to a hit's cost.
func (s *Settings) GapCost() int { return min(s.Deletion.Cost(1), s.Insertion.Cost(1)+s.Match) }

// Extender holds the scratch space of one goroutine.
type Extender struct {
	Settings
	Text ref.Text
	// Work counts the effort so far, in units of one call of Ungapped.
	Work    int
	aligner *dp.Aligner
	gapCost int
	// anyGaps and sureGaps are the two kinds of gapTerms.
	anyGaps, sureGaps shiftTerms

	rescorer      Rescorer
	window, plain []seq.Planes
	bad, unknown  seq.Mask
	query         []byte
	target        []byte
	ops           [2]sam.Cigar
	trace         sam.Cigar
	comparison    Comparison
	compared      compared
	cigars        sam.Cigar
}

// New returns an Extender.
func New(settings Settings, text ref.Text) *Extender {
	return &Extender{
		Settings: settings, Text: text, aligner: dp.New(settings.Scoring), gapCost: settings.GapCost(), rescorer: Rescorer{Text: text},
		anyGaps: settings.gapTerms(false), sureGaps: settings.gapTerms(true),
	}
}

// Reset ends the life of all hits' CIGARs.
func (e *Extender) Reset() { e.cigars = e.cigars[:0] }

// Forget must be called when a Read is given other bases.
func (e *Extender) Forget() { e.compared = compared{} }

// Candidate is a diagonal on which a seed matches.
type Candidate struct {
	// Diagonal is where the strand's first base would lie.
	Diagonal index.TextPos
	// Anchor is a base of the strand that lies in the seed.
	Anchor int16
	// Unlocated is the number of the seed's other occurrences that it stands for, if it is a sample.
	Unlocated uint16
	Strand    seq.Strand
	// Conversion is that of the read as it was sequenced.
	Conversion seq.Conversion
	// Votes counts the seeds on the diagonal.
	Votes uint8
}

// The sides of an anchor.
const (
	left  = 0
	right = 1
)

// side is the extension from the exact match around an anchor to one end of the read.
type side struct {
	// room is the number of the read's bases on this side; query and target are the letters used.
	room, query, target int32
	// peak is the best score on the way, without gaps.
	score, peak int32
	// cost is the side's share of Hit.Cost, and bound an estimate of the least that gaps could make it.
	cost, bound int32
	// rough says that mismatches cluster somewhere, as between two gaps.
	rough bool
}

// Extension is the best alignment on a candidate's diagonal.
type Extension struct {
	Candidate
	// coreStart and coreEnd bound the exact match around the anchor.
	coreStart, coreEnd int32
	sides              [2]side
	segment            index.Segment
}

// Cost returns the cost without gaps.
func (s *Extension) Cost() int { return int(s.sides[left].cost + s.sides[right].cost) }

// Aligned returns the number of bases that are not clipped.
func (s *Extension) Aligned() int {
	return int(s.coreEnd - s.coreStart + s.sides[left].query + s.sides[right].query)
}

// ClippedTwice reports whether both ends of the read are clipped.
func (s *Extension) ClippedTwice() bool {
	return s.sides[left].query < s.sides[left].room && s.sides[right].query < s.sides[right].room
}

// Bound estimates the least cost with gaps; it equals Cost when no gap can help.
func (s *Extension) Bound() int { return int(s.sides[left].bound + s.sides[right].bound) }

// clip returns the penalty for clipping one side of a strand.
func (e *Extender) clip(strand seq.Strand, which int) int { return e.Clip[(int(strand)^which)&1] }

// Ungapped aligns a candidate without gaps. It reports whether that costs at most keep, or gaps could
// bring the cost down to gaps. If roams is set, it may leave the anchor for a better match on the diagonal.
func (e *Extender) Ungapped(s *Extension, read *seq.Read, c *Candidate, keep, gaps int, roams bool) bool {
	e.Work++
	e.compare(read, c)
	if gaps < e.gapCost && e.surelyDearer(read, keep) {
		return false
	}
	limit := max(gaps, keep-e.MismatchCost())
	if e.bad.Has(int(c.Anchor)) {
		// A converted or respelt seed may hold a mismatch, and its diagonal gets no second turn.
		e.anchorInLongestRun(read, c)
	}
	if !e.extendFrom(s, read, c, limit) {
		return false
	}
	if roams && read.Length-s.Aligned() >= resumedLength {
		e.tryClippedEnds(s, read, limit)
	}
	return s.Cost() <= keep || s.Bound() <= gaps
}

// surelyDearer reports whether the diagonal that was compared last costs more than limit without gaps,
// going by the mismatches that lie too far in to be clipped.
func (e *Extender) surelyDearer(read *seq.Read, limit int) bool {
	reach := max(0, limit-min(e.Clip[0], e.Clip[1])) / e.Match
	if e.EndToEnd {
		reach = 0
	}
	mismatches, end := 0, read.Length-reach
	for at := 0; at < end; at += 64 {
		mismatches += bits.OnesCount64(e.bad[at>>6] &^ e.unknown[at>>6] & seq.LowBits(end-at) &^ seq.LowBits(max(0, reach-at)))
	}
	return mismatches*e.MismatchCost() > limit
}

// tryClippedEnds moves an extension to a match in its clipped ends, if that costs less. A diagonal is a
// candidate only once, so the seeds beyond a bad stretch get no turn of their own.
func (e *Extender) tryClippedEnds(s *Extension, read *seq.Read, limit int) {
	start, end := int(s.coreStart-s.sides[left].query), int(s.coreEnd+s.sides[right].query)
	for word := 0; 64*word < read.Length; word++ {
		at := 64 * word
		runs := ^e.bad[word] & seq.LowBits(read.Length-at) &^ (seq.LowBits(max(0, end-at)) &^ seq.LowBits(max(0, start-at)))
		runs &= runs >> 1
		runs &= runs >> 2
		runs &= runs >> 4 & (runs >> (resumedLength - 4))
		for runs &^= runs << 1; runs != 0; runs &= runs - 1 {
			var other Extension
			c := s.Candidate
			c.Anchor = int16(at + bits.TrailingZeros64(runs))
			if e.mayMove(s, c.Diagonal+index.TextPos(c.Anchor)) && e.extendFrom(&other, read, &c, limit) && other.Cost() < s.Cost() {
				*s = other
			}
		}
	}
}

// mayMove reports whether an extension may move to a position on its diagonal. That may be on the next
// contig, unless a seed there would be another candidate: on a circle, or of another class.
func (e *Extender) mayMove(s *Extension, pos index.TextPos) bool {
	return e.Text.Unroll(pos) == pos && e.Text.ClassAt(pos) == e.Text.ClassOf(s.segment.Contig)
}

// extendFrom is Ungapped from the candidate's own anchor, on the diagonal that was last compared.
func (e *Extender) extendFrom(s *Extension, read *seq.Read, c *Candidate, limit int) bool {
	s.Candidate = *c
	s.segment = e.Text.Segment(c.Diagonal + index.TextPos(c.Anchor))
	from := int(max(0, s.segment.Start-c.Diagonal))
	to := int(min(index.TextPos(read.Length), s.segment.End-c.Diagonal))
	anchor := min(int(c.Anchor), to)
	coreStart, coreEnd := e.bad.Previous(from, anchor)+1, e.bad.Next(anchor, to)
	s.coreStart, s.coreEnd = int32(coreStart), int32(coreEnd)
	s.sides = [2]side{{room: int32(coreStart)}, {room: int32(read.Length - coreEnd)}}
	if coreStart > 0 && !e.walk(&s.sides[left], coreStart-1, from-1, -1, e.clip(c.Strand, left), limit) {
		return false
	}
	limit -= int(s.sides[left].bound)
	if coreEnd < read.Length && !e.walk(&s.sides[right], coreEnd, to, 1, e.clip(c.Strand, right), limit) {
		return false
	}
	return coreStart < coreEnd
}

// compare marks where the read does not match on a diagonal.
func (e *Extender) compare(read *seq.Read, c *Candidate) {
	e.window = e.Text.Load(e.window, c.Diagonal, read.Length)
	read.View(c.Conversion)
	planes := read.Planes[c.Strand&1]
	if len(e.bad) < len(planes) {
		e.bad, e.unknown = e.bad.Cleared(read.Length), e.unknown.Cleared(read.Length)
	}
	window, bad, unknown := e.window[:len(planes)], e.bad[:len(planes)], e.unknown[:len(planes)]
	for i := range planes[1:] {
		bad[i] = ^seq.Compatible(&planes[i], &window[i])
		unknown[i] = ^(seq.Known(&planes[i]) & seq.Known(&window[i]))
	}
}

// outwards returns the mismatches and the N among the 64 bases from first on in a direction, the nearest in bit 0.
func (e *Extender) outwards(first, direction int) (bad, unknown uint64) {
	word, shift := first>>6, uint(first)&63
	if direction > 0 {
		return e.bad[word]>>shift | e.bad[word+1]<<1<<(63-shift), e.unknown[word]>>shift | e.unknown[word+1]<<1<<(63-shift)
	}
	bad, unknown = e.bad[word]<<(63-shift), e.unknown[word]<<(63-shift)
	if word > 0 {
		bad, unknown = bad|e.bad[word-1]>>1>>shift, unknown|e.unknown[word-1]>>1>>shift
	}
	if unknown != 0 {
		unknown = bits.Reverse64(unknown)
	}
	return bits.Reverse64(bad), unknown
}

// walk extends one side from its first base, a mismatch, until stop.
func (e *Extender) walk(s *side, first, stop, direction, clip, limit int) bool {
	match, mismatch, room := e.Match, e.MismatchCost(), (stop-first)*direction
	// lost is how far the bases so far fall short of matching, and dip the deepest fall from the best score.
	lost, best, bestLength, length, dip := 0, 0, 0, room, 0
	drop, hopeless := ungappedDropMismatches*mismatch, limit+mismatch
words:
	for done := 0; done < room; done += 64 {
		bad, unknown := e.outwards(first+done*direction, direction)
		for bad &= seq.LowBits(room - done); bad != 0; bad &= bad - 1 {
			at := done + bits.TrailingZeros64(bad)
			fall := best - (match*at - lost)
			if fall < 0 {
				if lost > hopeless {
					return false
				}
				best, bestLength, fall = best-fall, at, 0
			} else if fall >= drop {
				length = at
				break words
			}
			penalty := mismatch
			if unknown&bad&-bad != 0 {
				penalty = match + e.Unknown
			}
			lost += penalty
			dip = max(dip, fall+penalty-match)
		}
	}
	score := match*length - lost
	if score > best {
		if lost > hopeless {
			return false
		}
		best, bestLength = score, length
	}
	s.rough = dip >= 2*e.gapCost-e.Mismatch/2
	s.peak = int32(best)
	perfect := e.Match * int(s.room)
	cost, bound := perfect-best+clip, e.Match*bestLength-best+e.gapCost
	if length == int(s.room) && (score > best-clip || score == best) {
		// The diagonal holds to the end, so a gap would at best stand in for two mismatches.
		best, bestLength = score, length
		cost = perfect - score
		bound = max(e.gapCost, cost-2*e.MismatchCost()+e.gapCost)
		if s.rough {
			// Two gaps may stand in for a whole cluster, whose mismatches cost less than twice its dip.
			bound = min(bound, 2*e.gapCost+max(0, cost-2*dip))
		}
	} else if bestLength == room {
		bound = cost // the contig ends here
	}
	s.query, s.target, s.score = int32(bestLength), int32(bestLength), int32(best)
	s.cost, s.bound = int32(cost), int32(min(bound, cost))
	return true
}

// Score returns an extension's score.
func (e *Extender) Score(s *Extension) int {
	return e.Match*int(s.coreEnd-s.coreStart) + int(s.sides[left].score+s.sides[right].score)
}

// LocalScore returns what Score would be if clipping were free.
func (e *Extender) LocalScore(s *Extension) int {
	l, r := &s.sides[left], &s.sides[right]
	return e.Match*int(s.coreEnd-s.coreStart) + int(max(l.score, l.peak)+max(r.score, r.peak))
}

// Fill makes a new hit of an extension and the CIGAR that Gapped gave it, if any.
func (e *Extender) Fill(hit *Hit, read *seq.Read, s *Extension, cigar sam.Cigar) {
	hit.Scanned, hit.Polished, hit.Exact, hit.Unlocated = false, false, false, int32(s.Unlocated)
	e.fill(hit, s, cigar)
	if e.EndToEnd {
		e.unclip(read, hit)
	}
}

func (e *Extender) fill(hit *Hit, s *Extension, cigar sam.Cigar) {
	l, r := &s.sides[left], &s.sides[right]
	hit.Start = s.Diagonal + index.TextPos(s.coreStart-l.target)
	hit.End = s.Diagonal + index.TextPos(s.coreEnd+r.target)
	hit.QueryStart, hit.QueryEnd = s.coreStart-l.query, s.coreEnd+r.query
	hit.Score, hit.Cost, hit.Strand = int32(e.Score(s)), l.cost+r.cost, s.Strand
	hit.LocalScore, hit.Cigar, hit.Conversion = int32(e.LocalScore(s)), cigar, s.Conversion
	e.place(hit, &s.segment)
}

func (e *Extender) place(hit *Hit, segment *index.Segment) {
	hit.Place(e.Text, segment)
	if hit.Period > 0 {
		// One place must not pass for several, a turn apart.
		turns := e.Text.FirstTurn(hit.StartDiagonal()) - hit.StartDiagonal()
		hit.Start, hit.End = hit.Start+turns, hit.End+turns
	}
}
