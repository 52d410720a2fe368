package stats

import (
	"slices"

	hts "github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/align"
	"github.com/wavelign/wavelign/formats/sam"
)

const (
	// endDepth columns from each end are counted, and the cleanest of them stands for the read's inside.
	endDepth = 20
	// A column is foreign if it differs in foreignExcess more of the reads than the inside does. Unrelated
	// bases differ in over half, apart from what looks like damage, and poor qualities in a few percent.
	foreignExcess = 0.2
	// Fewer than minEndReads reads tell nothing.
	minEndReads = 30
)

// ReadEnds finds bases at the ends of ancient reads that are not of the molecule, such as inline
// barcodes. Its zero value is empty.
type ReadEnds struct {
	// Reads counts the mapped reads.
	Reads int
	// differing counts, by end and column, the differences that damage does not explain.
	differing [2][endDepth]int

	record  sam.Record
	columns []column
}

// Count takes in a read that was aligned from end to end.
func (e *ReadEnds) Count(read *align.Read, result *align.Result) {
	if len(result.Parts) != 1 {
		return
	}
	a, letters := &result.Parts[0], read.Seq
	if result.TailsDropped {
		from, to := result.Kept(len(letters))
		letters = letters[from:to]
	}
	e.record.Flags = 0
	if a.Reverse {
		e.record.Flags = hts.Reverse
	}
	e.record.SetBases(letters, nil)
	e.columns = appendColumns(e.columns[:0], e.record.Seq, a.Cigar, a.MD)
	if a.Reverse {
		slices.Reverse(e.columns)
	}
	e.Reads++
	for i := range min(endDepth, len(e.columns)) {
		for end, seen := range [2]column{e.columns[i], e.columns[len(e.columns)-1-i]} {
			if seen.read != seen.reference && seen.read != 'N' && seen != (column{'T', 'C'}) && seen != (column{'A', 'G'}) {
				e.differing[end][i]++
			}
		}
	}
}

// Foreign returns about how many bases are foreign at the 5' and at the 3' end.
func (e *ReadEnds) Foreign() (bases [2]int) {
	if e.Reads < minEndReads {
		return bases
	}
	inside := slices.Min(slices.Concat(e.differing[0][:], e.differing[1][:]))
	for end, counts := range e.differing {
		for i, count := range counts {
			if float64(count-inside) > foreignExcess*float64(e.Reads) {
				bases[end] = i + 1
			}
		}
	}
	return bases
}
