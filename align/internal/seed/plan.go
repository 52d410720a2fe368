package seed

import (
	"github.com/wavelign/wavelign/align/internal/seq"
	"github.com/wavelign/wavelign/index"
)

// Plan adds a read's searches for a pass. For Reseed, flaws is that of the best hit, which lies
// on the given strand; with no hit it is nil.
func (b *Batch) Plan(pass Pass, read *seq.Read, l *Ledger, hitStrand seq.Strand, flaws seq.Mask) {
	l.planned.from = int32(len(b.seeds))
	for strand := range seq.Strand(2) {
		offset := read.Offset[strand]
		switch {
		case pass < LastTiles && read.Plain:
			b.tile(offset, offset+l.frontier[strand], tilesPerPass)
		case pass == LastTiles && read.Plain:
			if strand == seq.Forward {
				b.tile(offset+firstEnd(read), offset+int32(read.Length), maxLength)
			}
			b.tile(offset, offset+l.frontier[strand], maxLength)
		case pass == FirstTiles:
			for _, run := range b.plainRuns(read, strand) {
				b.tile(offset+int32(run.start), offset+int32(run.end), maxLength)
			}
		case pass == Reseed && flaws != nil:
			b.reseed(read, strand, hitStrand, flaws)
		case pass == Dense:
			for _, run := range b.plainRuns(read, strand) {
				for end := int32(run.end); end-int32(run.start) >= b.shortest+1; end -= int32(max(denseStride, read.Length/denseSeeds)) {
					// A read that has led nowhere so far gets one seed whatever it costs.
					optional := l.spent > 0 || end < int32(run.end)
					b.seeds = append(b.seeds, index.Seed{Start: offset + max(int32(run.start), end-denseLength), End: offset + end, Optional: optional})
				}
			}
		}
	}
	l.planned.to = int32(len(b.seeds))
}

// tile adds up to n seeds, each of which starts where the one before it stopped.
func (b *Batch) tile(start, end int32, n int) {
	for i := range min(n, int((end-start)/(b.shortest+1))) {
		b.seeds = append(b.seeds, index.Seed{Start: start, End: end, Follows: i > 0, Optional: true})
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
			b.runs = append(b.runs, span{int16(start), int16(end)})
		}
		start = end + 1
	}
	return b.runs
}

// reseed cuts the stretches that a hit matches into three seeds, or two if three would be short.
func (b *Batch) reseed(read *seq.Read, strand, hitStrand seq.Strand, flaws seq.Mask) {
	runs := b.clearRuns(flaws, read.Length)
	length := pieceLength(runs, 3)
	if length < reseedLength {
		length = pieceLength(runs, 2)
	}
	length = max(length, int(b.shortest))
	for _, run := range runs {
		start, end := int(run.start), int(run.end)
		if strand != hitStrand {
			start, end = read.Flip(start, end)
		}
		for i, pieces := 0, (end-start)/length; i < pieces; i++ {
			from, to := start+(end-start)*i/pieces, start+(end-start)*(i+1)/pieces
			b.seeds = append(b.seeds, index.Seed{Start: read.Offset[strand] + int32(from), End: read.Offset[strand] + int32(to), Optional: true})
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
