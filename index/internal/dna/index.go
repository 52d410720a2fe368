package dna

import (
	"github.com/wavelign/wavelign/index/internal/fm"
	"github.com/wavelign/wavelign/index/internal/mem"
	"github.com/wavelign/wavelign/index/internal/packed"
)

// Index is the whole layout. It implements fm.Layout.
type Index struct {
	BWT *BWT
	// Text is the original text, which an index of the converted one borrows.
	Text *Text
	// SampleRate is the distance between sampled text positions, which run from 0 up to and
	// including the text's length.
	SampleRate int64
	// Samples holds position / SampleRate for each marked row, in row order.
	Samples packed.Array
	Kmers   *Kmers
	Coded   *CodedKmers
	Listing *Listing
}

// SampleShape returns the number and width of the samples of a text.
func SampleShape(length, rate int64) (count int64, width uint) {
	return length/rate + 1, packed.WidthFor(uint64(length / rate))
}

// FromSuffixArray builds the layout from a text and the order of its non-empty suffixes.
func FromSuffixArray[I int32 | int64](text []fm.Symbol, suffixes []I, rate int64, threads int) *Index {
	length := int64(len(text))
	position := func(row int64) int64 {
		if row == 0 {
			return length
		}
		return int64(suffixes[row-1])
	}
	builder := NewBWTBuilder(length + 1)
	var primary fm.Row
	for row := range length + 1 {
		if pos := position(row); pos > 0 {
			builder.Append(text[pos-1 : pos])
		} else {
			primary = fm.Row(row)
			builder.Append([]fm.Symbol{Separator})
		}
	}
	ix := &Index{BWT: builder.Finish(primary), SampleRate: rate, Samples: packed.New(SampleShape(length, rate))}
	var marked int64
	for row := range length + 1 {
		if pos := position(row); pos%rate == 0 {
			ix.BWT.Mark(fm.Row(row))
			ix.Samples.Set(marked, uint64(pos/rate))
			marked++
		}
	}
	ix.BWT.Count()
	packer := NewTextBuilder(length)
	packer.Append(text)
	ix.Text = packer.Finish()
	ix.chooseTables(SeedShape(length, false), threads)
	return ix
}

// Len returns the length of the text.
func (ix *Index) Len() int64 { return int64(ix.BWT.Rows()) - 1 }

// Blocks returns the number of lines.
func (ix *Index) Blocks() int64 { return int64(len(ix.BWT.Lines)) }

// Extract fills dst with the text from start on.
func (ix *Index) Extract(dst []fm.Symbol, start fm.Pos) { ix.MappingTables().Extract(dst, start) }

// Extend takes one backward-search step for each interval.
func (ix *Index) Extend(intervals []fm.Interval, symbols []fm.Symbol) {
	const ahead = mem.BurstLength // intervals whose lines are on their way
	var burst mem.Burst
	bwt := ix.BWT
	for _, iv := range intervals[:min(ahead, len(intervals))] {
		bwt.WantLines(&burst, iv)
	}
	burst.Issue()
	for i, iv := range intervals {
		if i+ahead < len(intervals) {
			bwt.WantLines(&burst, intervals[i+ahead])
		} else {
			burst.Issue()
		}
		if symbols[i] >= Symbols {
			intervals[i] = fm.Interval{}
			continue
		}
		intervals[i] = fm.Interval{Lo: bwt.Step(symbols[i], iv.Lo), Hi: bwt.Step(symbols[i], iv.Hi)}
	}
}

// Branches appends the non-empty result of extending iv by each symbol.
func (ix *Index) Branches(dst []fm.Branch, iv fm.Interval) []fm.Branch {
	return ix.BWT.Branches(dst, iv)
}

// Branches appends the non-empty result of extending iv by each symbol, in symbol order.
func (b *BWT) Branches(dst []fm.Branch, iv fm.Interval) []fm.Branch {
	if iv.Size() == 1 && iv.Lo != b.Primary {
		symbol, row := b.Back(iv.Lo)
		return append(dst, fm.Branch{Interval: fm.Interval{Lo: row, Hi: row + 1}, Symbol: symbol})
	}
	lo, hi := b.StepBases(iv.Lo), b.StepBases(iv.Hi)
	hasRare := hi[0]+hi[1]+hi[2]+hi[3]-lo[0]-lo[1]-lo[2]-lo[3] < iv.Hi-iv.Lo
	if hasRare {
		dst = b.RareBranches(dst, iv, 1<<Separator)
	}
	for base := range lo {
		if lo[base] < hi[base] {
			dst = append(dst, fm.Branch{Interval: fm.Interval{Lo: lo[base], Hi: hi[base]}, Symbol: A + fm.Symbol(base)})
		}
	}
	if hasRare {
		dst = b.RareBranches(dst, iv, rareSymbols&^(1<<Separator))
	}
	return dst
}
