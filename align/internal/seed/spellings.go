package seed

import (
	"cmp"
	"slices"

	"github.com/wavelign/wavelign/align/internal/model"
	"github.com/wavelign/wavelign/align/internal/seq"
)

// A very short or damaged read may have no exact seed. It is cut into pieces, and each is searched in all the
// spellings that the molecule is likely to have had.

const (
	// pieceMargin is how many bases short of rare a piece may be.
	pieceMargin = 2
	// Pieces take any one error, the first of them first, until the chance that all are broken is under maxEscape.
	maxEscape = 0.001
	// A piece that does not is searched in the spellings that are likelySpelling times as likely as
	// an error at its best base.
	likelySpelling = 4
	// maxSpellings bounds the spellings of a piece.
	maxSpellings = 200
	// A read of more than maxThorough pieces has exact seeds enough.
	maxThorough = 6
)

// BaseOdds holds the odds that a base of a read was another in the molecule: any given one by an
// error, and Was by damage.
type BaseOdds struct {
	Error, Damage float32
	Was           uint8
}

// piece is a stretch of one strand of a read, with the seeds that spell it.
type piece struct {
	// The span counts from the read's 5' end, and has the penalty of a mismatch that is no damage.
	span
	strand seq.Strand
	// The seeds are those of the batch from from to to, and their bases lie end to end from offset on.
	from, to, offset int32
	// tolerant says that every spelling with one error is among them.
	tolerant bool
}

// PlanSpellings plans the seeds of such a read, and adds their bases to those of the batch.
// If thorough, every piece takes an error, and beside likely damage too.
func (b *Batch) PlanSpellings(reads *seq.Batch, read *seq.Read, l *Ledger, baseOdds []BaseOdds, thorough bool) {
	l.spelt[0], l.spelt[1] = l.spelt[0][:0], l.spelt[1][:0]
	b.drafts = b.drafts[:0]
	escape, usual := 1.0, max(b.RareLength-pieceMargin, int(b.shortest))
	thorough = thorough && read.Length < (maxThorough+1)*usual
	for _, run := range b.plainRuns(read, seq.Forward) {
		length := int(run.end - run.start)
		n := max(length/usual, min(2, length/int(b.shortest)))
		if spare := length - n*(usual+1); spare > 0 && !thorough {
			// Longer pieces would only break more often, above all at the damaged ends.
			run.start, length = run.start+int16(spare/2), length-spare
		}
		for i := range n {
			p := piece{span: span{start: run.start + int16(length*i/n), end: run.start + int16(length*(i+1)/n)}}
			mean, _ := errorOdds(baseOdds[p.start:p.end])
			p.mismatch = int16(model.PenaltyOf(float64(mean)))
			escape *= model.Broken(int(p.end-p.start), model.Penalty(p.mismatch))
			b.drafts = append(b.drafts, p)
		}
	}
	for _, p := range b.drafts {
		_, least := errorOdds(baseOdds[p.start:p.end])
		p.tolerant = thorough || escape > maxEscape
		switch {
		case thorough && l.spent <= frequentCount:
			// In a repeat, each further spelling would only bring more of its copies.
			least /= likelySpelling * likelySpelling
		case thorough:
		case p.tolerant:
			escape *= model.Broken(int(p.end-p.start), model.Penalty(p.mismatch))
		default:
			least *= likelySpelling
		}
		first := len(reads.Bases)
		reads.Bases = appendSpellings(reads.Bases, reads.Bases[read.Offset[seq.Forward]:][p.start:p.end], baseOdds[p.start:p.end], least)
		b.planPiece(reads, l, p, first)
	}
}

// IsTiny reports whether a read is too short for two rare pieces, one of which an error would spare.
func (b *Batch) IsTiny(read *seq.Read) bool {
	return read.Plain && read.Length >= int(b.shortest) && read.Length < 2*(b.RareLength-pieceMargin)
}

// PlanWhole plans a read that IsTiny as one piece, which takes any one error.
func (b *Batch) PlanWhole(reads *seq.Batch, read *seq.Read, l *Ledger, baseOdds []BaseOdds) {
	mean, least := errorOdds(baseOdds)
	p := piece{span: span{end: int16(read.Length), mismatch: int16(model.PenaltyOf(float64(mean)))}, tolerant: true}
	first := len(reads.Bases)
	reads.Bases = appendSpellings(reads.Bases, reads.Bases[read.Offset[seq.Forward]:][:read.Length], baseOdds, least)
	b.planPiece(reads, l, p, first)
}

// planPiece plans, on each strand that is seeded, the spellings of a piece that the batch's bases hold from first on.
func (b *Batch) planPiece(reads *seq.Batch, l *Ledger, p piece, first int) {
	middle := len(reads.Bases)
	if l.strands.first == seq.Forward {
		l.pieces = append(l.pieces, b.spell(p, seq.Forward, first, middle))
	}
	if l.strands.end > seq.Reverse {
		reads.Bases = append(reads.Bases, reads.Bases[first:]...)
		reverseComplement(reads.Bases[middle:])
		l.pieces = append(l.pieces, b.spell(p, seq.Reverse, middle, len(reads.Bases)))
	}
}

func reverseComplement(bases []byte) {
	for i, j := 0, len(bases)-1; i <= j; i, j = i+1, j-1 {
		bases[i], bases[j] = 3-bases[j], 3-bases[i]
	}
}

// errorOdds returns the mean and the least odds of an error that is no damage.
func errorOdds(baseOdds []BaseOdds) (mean, least float32) {
	least = 1
	for _, own := range baseOdds {
		mean += own.Error
		if own.Error < least {
			least = own.Error
		}
	}
	return mean / float32(len(baseOdds)), least
}

// appendSpellings appends the spellings of bases whose odds are at least least, those with the fewest changes first.
func appendSpellings(dst, bases []byte, baseOdds []BaseOdds, least float32) []byte {
	type spelling struct {
		odds float32
		// next is the first base that a further change may take.
		next int32
	}
	first := len(dst)
	dst = append(dst, bases...)
	spellings := append(make([]spelling, 0, maxSpellings), spelling{odds: 1})
	var likeliest float32
	for _, own := range baseOdds {
		likeliest = max(likeliest, own.Damage, own.Error)
	}
	for i := 0; i < len(spellings); i++ {
		v := spellings[i]
		if v.odds*likeliest < least {
			continue
		}
		add := func(at int, base uint8, odds float32) {
			if len(spellings) < maxSpellings {
				spellings = append(spellings, spelling{odds, int32(at + 1)})
				dst = append(dst, dst[first+i*len(bases):][:len(bases)]...)
				dst[len(dst)-len(bases)+at] = base
			}
		}
		for at := int(v.next); at < len(bases); at++ {
			own := &baseOdds[at]
			damaged := v.odds*own.Damage >= least
			if damaged {
				add(at, own.Was, v.odds*own.Damage)
			}
			for base := uint8(0); base < 4 && v.odds*own.Error >= least; base++ {
				if base != bases[at] && (!damaged || base != own.Was) {
					add(at, base, v.odds*own.Error)
				}
			}
		}
	}
	return dst
}

// spell adds a seed for each of the spellings of a piece that lie between two offsets of the batch's bases.
func (b *Batch) spell(p piece, strand seq.Strand, start, end int) piece {
	p.strand, p.from, p.offset = strand, int32(len(b.seeds)), int32(start)
	for at, length := start, int(p.end-p.start); at < end; at += length {
		b.add(0, at, at+length)
	}
	p.to = int32(len(b.seeds))
	return p
}

// queueSpellings is Queue for the seeds of PlanSpellings. It takes the rarest pieces first. Of a piece
// that the budget does not cover, it locates the rare spellings.
func (b *Batch) queueSpellings(read *seq.Read, l *Ledger, budget int64) {
	count := func(p piece) (n int64) {
		for i := p.from; i < p.to; i++ {
			n += b.seeds[i].Count
		}
		return n
	}
	slices.SortStableFunc(l.pieces, func(p, q piece) int { return cmp.Or(cmp.Compare(count(p), count(q)), cmp.Compare(p.strand, q.strand)) })
	budget = min(budget, b.MaxOccurrences)
	for _, p := range l.pieces {
		whole := count(p) <= budget
		complete := whole
		for i := p.from; i < p.to; i++ {
			s, end := &b.seeds[i], b.endOf(read, &p, i)
			complete = complete && !s.Skipped
			if b.text.HasCircles() {
				b.queueOverOrigins(s, p.strand, end)
			}
			if s.Count > 0 && (whole || s.Count <= min(budget, firstCount)) {
				budget -= s.Count
				b.queue(l, s, p.strand, end, s.Count, 0)
			}
		}
		if complete {
			l.addPiece(p)
		}
	}
	l.queued.to, l.pieces = int32(len(b.queued)), l.pieces[:0]
}

// endOf returns where one of a piece's seeds ends on the read's strand.
func (b *Batch) endOf(read *seq.Read, p *piece, seed int32) int32 {
	_, end := read.On(p.strand, int(p.start), int(p.end))
	// Among ambiguity codes a seed may have moved its end.
	slid := p.offset + (seed-p.from+1)*int32(p.end-p.start) - b.seeds[seed].End
	return int32(end) - slid
}

// addPiece records a complete piece.
func (l *Ledger) addPiece(p piece) {
	spans := &l.spelt[p.strand]
	if p.tolerant {
		// An unseen place has two differences in it, which is about as likely as one in each half.
		middle := (p.start + p.end) / 2
		*spans = append(*spans, span{p.start, middle, p.mismatch})
		p.start = middle
	}
	*spans = append(*spans, p.span)
	slices.SortFunc(*spans, func(a, b span) int { return int(a.end - b.end) })
}

// IsSpelt reports whether some piece is complete on each strand.
func (l *Ledger) IsSpelt() bool {
	return len(l.spelt[l.strands.first]) > 0 && len(l.spelt[l.strands.end-1]) > 0
}
