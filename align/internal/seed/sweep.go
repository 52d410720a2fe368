package seed

import (
	"math"

	"github.com/wavelign/wavelign/align/internal/model"
	"github.com/wavelign/wavelign/align/internal/seq"
)

// A place with fewer than n differences from a read matches one of any n disjoint pieces of it. A sweep
// searches n such pieces and locates all their occurrences, so that no such place is missed.

// sweepMargin is how many bases short of rare a piece of a sweep may be. Each one more quadruples its chance matches.
const sweepMargin = 4

// Sweep says which bases of a read are to be cut into how many pieces.
type Sweep struct {
	// Start and End count from the read's 5' end.
	Start, End int
	Pieces     int
	// A seed of up to Occurrences is located in full, and the first of the others gives a Sample of so many.
	Occurrences, Sample int64
}

// Covered returns the least number of differences between start and end of any place that was not located.
func (l *Ledger) Covered(start, end int) int {
	var exact, spelt model.Seeds
	l.price()
	l.describe(&exact, &l.complete, start, end, nil)
	if l.IsSpelt() {
		l.describe(&spelt, &l.spelt, start, end, nil)
	}
	return max(exact.Count, spelt.Count)
}

// runsWithin is plainRuns for the bases of the read from start to end.
func (b *Batch) runsWithin(read *seq.Read, start, end int) []span {
	runs := b.plainRuns(read, seq.Forward)
	for i, run := range runs {
		runs[i].start = min(max(run.start, int16(start)), run.end)
		runs[i].end = max(min(run.end, int16(end)), runs[i].start)
	}
	return runs
}

// SweepRoom returns how many exact pieces the bases from start to end have room for. A sweep may have twice
// as many: it then searches half that number, in every spelling with one mismatch.
func (b *Batch) SweepRoom(read *seq.Read, start, end int) (pieces int) {
	shortest := max(int(b.shortest), b.RareLength-sweepMargin)
	for _, run := range b.runsWithin(read, start, end) {
		pieces += int(run.end-run.start) / shortest
	}
	return pieces
}

// PlanSweep plans the seeds of a sweep that the read has room for.
func (b *Batch) PlanSweep(reads *seq.Batch, read *seq.Read, l *Ledger, sweep Sweep) {
	pieces, tolerant := sweep.Pieces, sweep.Pieces > b.SweepRoom(read, sweep.Start, sweep.End)
	if tolerant {
		pieces = (pieces + 1) / 2
		l.spelt[0], l.spelt[1] = l.spelt[0][:0], l.spelt[1][:0]
	}
	runs := b.runsWithin(read, sweep.Start, sweep.End)
	length := pieceLength(runs, pieces)
	for _, run := range runs {
		room := int(run.end - run.start)
		for i, n := 0, room/length; i < n; i++ {
			p := piece{span: span{start: run.start + int16(room*i/n), end: run.start + int16(room*(i+1)/n)}, tolerant: tolerant}
			p.mismatch = int16(model.PenaltyOf(l.evidence.MeanOdds(l.qualities[p.start:p.end])))
			first, bases := len(reads.Bases), reads.Bases[read.Offset[seq.Forward]:][p.start:p.end]
			reads.Bases = append(reads.Bases, bases...)
			if tolerant {
				reads.Bases = appendMismatched(reads.Bases, bases)
			}
			b.planPiece(reads, l, p, first)
		}
	}
}

// appendMismatched appends every spelling of bases with one mismatch.
func appendMismatched(dst, bases []byte) []byte {
	for at := range bases {
		for change := range byte(3) {
			dst = append(dst, bases...)
			dst[len(dst)-len(bases)+at] ^= change + 1
		}
	}
	return dst
}

// QueueSweep is Queue for the seeds of PlanSweep.
func (b *Batch) QueueSweep(read *seq.Read, l *Ledger, sweep Sweep) {
	most, sample := sweep.Occurrences, sweep.Sample
	l.queued.from = int32(len(b.queued))
	for _, p := range l.pieces {
		complete := true
		for i := p.from; i < p.to; i++ {
			s, end := &b.seeds[i], b.endOf(read, &p, i)
			complete = complete && !s.Skipped && s.Count <= most
			if b.text.HasCircles() {
				b.queueOverOrigins(s, p.strand, end)
			}
			if s.Count > 0 && s.Count <= most {
				b.queue(l, s, p.strand, end, s.Count, 0)
			} else if s.Count > most && sample > 0 {
				b.queue(l, s, p.strand, end, sample, read.Hash()).unlocated = uint16(min(math.MaxUint16, (s.Count-1)/sample))
				sample = 0
			}
		}
		if complete && p.tolerant {
			l.addPiece(p)
		} else if complete {
			l.complete[p.strand] = append(l.complete[p.strand], p.span)
		}
	}
	l.queued.to, l.pieces = int32(len(b.queued)), l.pieces[:0]
}
