package circle

import (
	"slices"

	"github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/align/internal/dp"
	"github.com/wavelign/wavelign/align/internal/extend"
	"github.com/wavelign/wavelign/align/internal/seq"
	"github.com/wavelign/wavelign/index"
)

const (
	// gapSlack, in bases, is how far a gap may bring a read nearer to an origin than its length says.
	gapSlack = 16
	// redoneBases of an alignment's end are aligned again, as they were fitted to the contig's end.
	redoneBases = 32
	// maxShortfall is the most bases before a contig's end at which an alignment may have stopped for it.
	maxShortfall = 300
	// An extension goes in steps of stepBases, within band diagonals to either side.
	stepBases, band = 200, 48
	// An extension ends once it has lost as much as dropMismatches cost.
	dropMismatches = 25
)

// cell is a point between bases: on the read's strand, and on the circle.
type cell struct{ query, at int }

// path is an alignment near an origin.
type path struct {
	origin     *origin
	strand     seq.Strand
	start, end cell
	ops        sam.Cigar
}

// The sides of an origin, and the directions that lead to them.
const (
	before = iota
	after
)

// pathOf takes a hit as lying on the given side of an origin.
func pathOf(o *origin, hit *extend.Hit, side int) path {
	base := [2]index.TextPos{o.before.End, o.after.Start}[side]
	return path{
		o, hit.Strand, cell{int(hit.QueryStart), int(hit.Start - base)}, cell{int(hit.QueryEnd), int(hit.End - base)},
		slices.Clone(hit.Ops(new([1]sam.CigarOp))),
	}
}

func (p *path) isWithinReach() bool {
	from, to := p.origin.reach()
	return from <= p.start.at && p.end.at <= to
}

// mirrored runs work with the path's start as its end.
func (p *path) mirrored(mirror bool, work func()) {
	flip := func() {
		if mirror {
			p.start, p.end = cell{-p.end.query, -p.end.at}, cell{-p.start.query, -p.start.at}
			slices.Reverse(p.ops)
		}
	}
	flip()
	work()
	flip()
}

// cut takes the given number of the circle's bases off one end, and any gap that is then last.
func (p *path) cut(direction, bases int) {
	p.mirrored(direction == before, func() {
		for limit := p.end.at - bases; len(p.ops) > 0; {
			last := len(p.ops) - 1
			kind, n := p.ops[last].Type(), p.ops[last].Len()
			if kind == sam.CigarMatch {
				if n = min(n, p.end.at-limit); n <= 0 {
					return
				}
			}
			p.ops = dp.AppendOp(p.ops[:last], last, kind, p.ops[last].Len()-n)
			p.end = cell{p.end.query - n*kind.Consumes().Query, p.end.at - n*kind.Consumes().Reference}
		}
	})
}

// loosen cuts an end that is to be aligned again, but leaves half of the path.
func (p *path) loosen(direction int) { p.cut(direction, min(redoneBases, (p.end.at-p.start.at)/2)) }

func (p *path) add(ops sam.Cigar) {
	for _, op := range ops {
		p.ops = dp.AppendOp(p.ops, 0, op.Type(), op.Len())
	}
}

// unclip carries the path on along its outer diagonals, to the ends of a read of the given length or of the reach.
func (p *path) unclip(length int) {
	lowest, highest := p.origin.reach()
	for direction, n := range [2]int{min(p.start.query, p.start.at-lowest), min(length-p.end.query, highest-p.end.at)} {
		p.mirrored(direction == before, func() {
			p.ops, p.end = dp.AppendOp(p.ops, 0, sam.CigarMatch, n), cell{p.end.query + n, p.end.at + n}
		})
	}
}

// aligner lengthens the paths of one read at a time.
type aligner struct {
	text     extend.Text
	clip     [2]int
	endToEnd bool
	rescorer extend.Rescorer
	dp       *dp.Aligner
	read     *seq.Read

	scratch
	query, target []byte
	trace         sam.Cigar
}

func (a *aligner) start(read *seq.Read, scoring dp.Scoring) {
	if a.read = read; a.dp == nil || scoring != a.rescorer.Scoring {
		a.dp, a.rescorer = dp.New(scoring), extend.Rescorer{Text: a.text, Scoring: scoring}
	}
}

func (a *aligner) problem(p *path, from, to cell) dp.Problem {
	a.query = seq.Unpack(a.query, a.read.Planes[p.strand], from.query, to.query-from.query)
	a.target = p.origin.letters(a.target, a.text, &a.scratch, from.at, to.at)
	return dp.Problem{Query: a.query, Target: a.target, Lowest: -band, Highest: band}
}

// addTrace adds the last alignment to the path's end.
func (a *aligner) addTrace(p *path) {
	a.trace = a.dp.Trace(a.trace[:0])
	slices.Reverse(a.trace)
	p.add(a.trace)
}

// extend lengthens a path for as long as that pays.
func (a *aligner) extend(p *path, direction int) {
	lowest, highest := p.origin.reach()
	for {
		from, to := p.end, cell{min(p.end.query+stepBases, a.read.Length), min(p.end.at+stepBases+band, highest)}
		isLast := to.query == a.read.Length
		if direction == before {
			from, to = cell{max(p.start.query-stepBases, 0), max(p.start.at-stepBases-band, lowest)}, p.start
			isLast = from.query == 0
		}
		if from.query == to.query || from.at == to.at {
			return
		}
		problem, ending := a.problem(p, from, to), dp.Ending{Drop: dropMismatches * a.rescorer.Scoring.Mismatch, Need: -dp.MaxScore}
		if problem.Backward = direction == before; isLast {
			ending.Clip = a.clip[direction^int(p.strand)]
		}
		found := a.dp.Extend(problem, ending)
		p.mirrored(direction == before, func() {
			a.addTrace(p)
			p.end = cell{p.end.query + found.Query, p.end.at + found.Target}
		})
		if isLast || 4*found.Query < stepBases {
			return
		}
	}
}

// bridge joins a path that ends before the origin to one that starts after it, if they nearly meet.
func (a *aligner) bridge(p *path, next path) bool {
	// Bases that both claim go to the second.
	p.cut(after, min(max(p.end.query-next.start.query, 0), maxShortfall))
	p.loosen(after)
	next.loosen(before)
	onRead, onCircle := next.start.query-p.end.query, next.start.at-p.end.at
	if len(p.ops) == 0 || len(next.ops) == 0 || onRead < 0 || max(onRead-onCircle, onCircle-onRead) > 4*band ||
		max(onRead, onCircle) > 3*maxShortfall {
		return false
	}
	a.dp.Global(a.problem(p, p.end, next.start))
	a.addTrace(p)
	p.add(next.ops)
	p.end = next.end
	return true
}

// split returns the hits on the two sides of the origin, if the path has aligned bases on both.
func (a *aligner) split(p *path) (hits [2]extend.Hit, ok bool) {
	if a.endToEnd {
		p.unclip(a.read.Length)
	}
	if p.start.at >= 0 || p.end.at <= 0 {
		return hits, false
	}
	for side, segment := range [2]*index.Segment{&p.origin.before, &p.origin.after} {
		half := *p
		half.ops = slices.Clone(p.ops)
		half.cut(1-side, [2]int{p.end.at, -p.start.at}[side])
		if half.cut(side, 0); len(half.ops) == 0 {
			return hits, false
		}
		base, hit := [2]index.TextPos{segment.End, segment.Start}[side], &hits[side]
		*hit = extend.Hit{
			Start: base + index.TextPos(half.start.at), End: base + index.TextPos(half.end.at), Cigar: half.ops,
			QueryStart: int32(half.start.query), QueryEnd: int32(half.end.query), Strand: p.strand,
		}
		hit.Place(segment)
		score, _ := a.rescorer.Score(a.read, hit)
		hit.Score = int32(score)
	}
	return hits, true
}

// stopsAtOrigin reports whether a hit on the given side may have stopped because the contig does.
func (a *aligner) stopsAtOrigin(o *origin, hit *extend.Hit, side int) bool {
	shortfall, unaligned := int(o.before.End-hit.End), a.read.Length-int(hit.QueryEnd)
	if side == after {
		shortfall, unaligned = int(hit.Start-o.after.Start), int(hit.QueryStart)
	}
	if shortfall >= min(unaligned+gapSlack, maxShortfall) {
		return false
	}
	p := pathOf(o, hit, side)
	return p.isWithinReach()
}

// carryOn aligns the rest of the read beyond the origin, from a hit on the given side.
func (a *aligner) carryOn(o *origin, hit *extend.Hit, side int) ([2]extend.Hit, bool) {
	p := pathOf(o, hit, side)
	p.loosen(1 - side)
	a.extend(&p, 1-side)
	return a.split(&p)
}

// join aligns the read from a hit before the origin through to one after it.
func (a *aligner) join(o *origin, first, second *extend.Hit) (hits [2]extend.Hit, ok bool) {
	p := pathOf(o, first, before)
	if !a.bridge(&p, pathOf(o, second, after)) {
		return hits, false
	}
	return a.split(&p)
}

// grow aligns the read from a seed.
func (a *aligner) grow(s seed) ([2]extend.Hit, bool) {
	// One base is enough to hold on to, and the rest of the word may be spelt otherwise.
	middle := cell{s.query + wordLength/2, s.at + wordLength/2}
	p := path{s.origin, s.strand, middle, cell{middle.query + 1, middle.at + 1}, sam.Cigar{sam.NewCigarOp(sam.CigarMatch, 1)}}
	a.extend(&p, before)
	a.extend(&p, after)
	return a.split(&p)
}
