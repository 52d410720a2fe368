package seed

import (
	"github.com/wavelign/wavelign/align/internal/seq"
	"github.com/wavelign/wavelign/index"
)

// Open starts the plan of a read's searches in this pass.
func (b *Batch) Open(l *Ledger) { l.planned.from = int32(len(b.seeds)) }

// Close ends that plan.
func (b *Batch) Close(l *Ledger) { l.planned.to = int32(len(b.seeds)) }

// PlanTiles plans one of the first three passes.
func (b *Batch) PlanTiles(pass Pass, read *seq.Read, l *Ledger) {
	for strand := l.strands.first; strand < l.strands.end; strand++ {
		offset := read.Offset[strand]
		switch {
		case pass < LastTiles && read.Plain:
			b.tile(offset, offset+l.frontier[strand], tilesPerPass)
		case read.Plain:
			if strand == seq.Forward {
				b.tile(offset+firstEnd(read), offset+int32(read.Length), maxLength)
			}
			b.tile(offset, offset+l.frontier[strand], maxLength)
		case pass == FirstTiles:
			for _, run := range b.plainRuns(read, strand) {
				b.tile(offset+int32(run.start), offset+int32(run.end), maxLength)
			}
		}
	}
}

// PlanDense plans seeds so close together that one lies in every exact match of SureLength bases
// between start and end, which count from the read's 5' end. For a read that looks foreign they lie
// twice as far apart, unless the user has asked for MinLength: so short a match would not be reported.
func (b *Batch) PlanDense(read *seq.Read, l *Ledger, start, end int, foreign bool) {
	step := int(b.denseStep)
	if foreign && b.MinLength == 0 {
		step *= 2
	}
	for strand := l.strands.first; strand < l.strands.end; strand++ {
		start, end := read.On(strand, start, end)
		for _, run := range b.plainRuns(read, strand) {
			from, to := max(start, int(run.start)), min(end, int(run.end))
			for last := to; last-from >= int(b.denseShortest); last -= step {
				// A read that has led nowhere so far gets one seed whatever it costs.
				b.add(read.Offset[strand], max(from, last-denseLength), last).Optional = l.spent > 0 || last < to
			}
		}
	}
}

// PlanSparse is PlanDense for a read that very likely is foreign. It looks only for the exact matches that
// would be reported: of atEnd bases at an end of the read, or of inside bases elsewhere. One that held a
// complete seed would have been found, so most stretches need no seed.
func (b *Batch) PlanSparse(read *seq.Read, l *Ledger, atEnd, inside int) {
	shortest := int(b.denseShortest)
	atEnd, inside = max(atEnd, shortest), max(inside, shortest)
	l.price()
	for strand := l.strands.first; strand < l.strands.end; strand++ {
		add := func(start, end int) {
			start, end = read.On(strand, start, end)
			b.add(read.Offset[strand], start, end)
		}
		// No complete seed lies between from and the base before to.
		from := 0
		plan := func(to int) {
			if from == 0 && to >= atEnd {
				add(0, atEnd)
			}
			if to == read.Length && to-from >= atEnd {
				add(to-atEnd, to)
			}
			for last := from + inside; last <= to; last += inside - shortest + 1 {
				add(last-shortest, last)
			}
		}
		for _, s := range l.complete[strand] {
			if int(s.start) >= from {
				plan(int(s.end) - 1)
				from = int(s.start) + 1
			}
		}
		plan(read.Length)
	}
}

// A clean seed grows until cleanErrors are expected in it, and is left out if even at its shortest it
// has hopelessErrors. It ends every cleanStride bases, and is up to cleanMargin bases short of rare.
const (
	cleanErrors, hopelessErrors = 0.4, 0.8
	cleanStride, cleanMargin    = 2, 4
)

// PlanClean plans seeds for a read with poor qualities: short ones, where the fewest errors are
// expected. Each is as long as it can be while it likely has no error.
func (b *Batch) PlanClean(read *seq.Read, l *Ledger) {
	shortest := max(int(b.shortest)+1, b.RareLength-cleanMargin)
	for _, run := range b.plainRuns(read, seq.Forward) {
		// errors is the number expected from start to end.
		start, errors := int(run.start), float32(0)
		last := 0
		for end := start + 1; end <= int(run.end); end++ {
			errors += float32(3 * l.evidence.Odds[l.qualities[end-1]])
			for ; end-start > shortest && (errors > cleanErrors || end-start >= b.RareLength); start++ {
				errors -= float32(3 * l.evidence.Odds[l.qualities[start]])
			}
			if end-start < shortest || errors > hopelessErrors || end < last+cleanStride {
				continue
			}
			last = end
			for strand := l.strands.first; strand < l.strands.end; strand++ {
				from, to := read.On(strand, start, end)
				b.add(read.Offset[strand], from, to)
			}
		}
	}
}

// add plans one optional seed on the strand that starts at offset.
func (b *Batch) add(offset int32, start, end int) *index.Seed {
	s := seq.Grow(&b.seeds)
	s.Start, s.End, s.Follows, s.Optional = offset+int32(start), offset+int32(end), false, true
	return s
}

// tile adds up to n seeds, each of which starts where the one before it stopped.
func (b *Batch) tile(start, end int32, n int) {
	for i, room := 0, end-start-b.shortest; i < n && room > 0; i, room = i+1, room-b.shortest-1 {
		b.add(0, int(start), int(end)).Follows = i > 0
	}
}

// plainRuns returns the stretches of a strand that hold only A, C, G and T.
func (b *Batch) plainRuns(read *seq.Read, strand seq.Strand) []span {
	b.mask = read.Unsure(b.mask, strand)
	return b.clearRuns(b.mask, read.Length)
}

// clearRuns returns the stretches that a mask leaves clear and that can hold a seed.
func (b *Batch) clearRuns(mask seq.Mask, length int) []span {
	b.runs = b.runs[:0]
	for start := 0; start < length; {
		end := mask.Next(start, length)
		if end-start >= int(b.shortest) {
			b.runs = append(b.runs, span{start: int16(start), end: int16(end)})
		}
		start = end + 1
	}
	return b.runs
}

// PlanBroken plans anew, without their last base, the long tiles that an error ended while they were still
// frequent. Among many exact copies, no seed may become rare before it meets one.
func (b *Batch) PlanBroken(read *seq.Read, l *Ledger) {
	for _, r := range l.repeats {
		if start, end := read.On(r.strand, int(r.start), int(r.end)); r.broken && end-start > b.SureLength() {
			b.add(read.Offset[r.strand], start+1, end)
		}
	}
}

// PlanReseed cuts the stretches that a hit matches into three seeds, or two if three would be short.
// flaws marks the other bases, counted from the read's 5' end.
func (b *Batch) PlanReseed(read *seq.Read, flaws seq.Mask) {
	runs := b.clearRuns(flaws, read.Length)
	length := pieceLength(runs, 3)
	if length < reseedLength {
		length = pieceLength(runs, 2)
	}
	length = max(length, int(b.shortest))
	for _, run := range runs {
		for strand, last := read.SeededStrands(); strand < last; strand++ {
			start, end := read.On(strand, int(run.start), int(run.end))
			for i, pieces := 0, (end-start)/length; i < pieces; i++ {
				b.add(read.Offset[strand], start+(end-start)*i/pieces, start+(end-start)*(i+1)/pieces)
			}
		}
	}
}

// pieceLength returns the greatest length of which the runs hold n pieces.
func pieceLength(runs []span, n int) (longest int) {
	for _, run := range runs {
		for parts := 1; parts <= n; parts++ {
			length, pieces := max(1, int(run.end-run.start)/parts), 0
			for _, other := range runs {
				pieces += int(other.end-other.start) / length
			}
			if pieces >= n {
				longest = max(longest, length)
			}
		}
	}
	return longest
}
