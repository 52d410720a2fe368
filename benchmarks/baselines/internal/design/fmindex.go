package design

import "encoding/gob"

// sequence stores BWT.Last. It is all that sets the FM-index designs apart, with the marked rows.
type sequence interface {
	// rank returns how often code occurs before offset i: the papers' Occ.
	rank(code byte, i int) int
	// access returns the code at offset i and how often it occurs before.
	access(i int) (code byte, rank int)
	size() int
}

// rowSet holds the rows whose text positions are stored.
type rowSet interface {
	// find reports whether row is marked and, if so, how many marked rows precede it.
	find(row int) (rank int, marked bool)
	size() int
}

func init() {
	for _, part := range []any{
		Scan{}, &SuffixArray{}, &FMIndex{}, &Buckets{}, &PackedTrees{}, &SymbolVectors{}, &WaveletTree{}, &RankBits{},
	} {
		gob.Register(part)
	}
}

// FMIndex searches backwards over the BWT and keeps no text (Ferragina and Manzini 2000).
type FMIndex struct {
	Alphabet  Alphabet
	Len       int
	MarkerRow int
	First     []int
	Last      sequence

	SampleRate int
	Marked     rowSet  // rows of every SampleRate-th text position
	Positions  []int32 // of the marked rows
	RowOf      []int32 // row of every 2*SampleRate-th text position
}

func newFMIndex(s *SuffixArray, t BWT, sampleRate int, last sequence, mark func(Bits) rowSet) *FMIndex {
	f := &FMIndex{
		Alphabet: t.Alphabet, Len: len(t.Last), MarkerRow: t.MarkerRow, First: t.firstRows(), Last: last,
		SampleRate: sampleRate, RowOf: make([]int32, len(t.Last)/(2*sampleRate)+1),
	}
	marked := zeroBits(len(s.Starts))
	for row, start := range s.Starts {
		if int(start)%sampleRate != 0 {
			continue
		}
		marked.set(row)
		f.Positions = append(f.Positions, start)
		if int(start)%(2*sampleRate) == 0 {
			f.RowOf[int(start)/(2*sampleRate)] = int32(row)
		}
	}
	f.Marked = mark(marked)
	return f
}

func markInBitVector(marked Bits) rowSet {
	r := newRankBits(marked)
	return &r
}

// Rows implements Sorted.
func (f *FMIndex) Rows(pattern []byte) (lo, hi int) {
	lo, hi = 0, f.Len+1
	for i := len(pattern) - 1; i >= 0 && lo < hi; i-- {
		code := f.Alphabet.Codes[pattern[i]]
		if code < 0 {
			return 0, 0
		}
		lo = f.First[code] + f.Last.rank(byte(code), withoutMarker(lo, f.MarkerRow))
		hi = f.First[code] + f.Last.rank(byte(code), withoutMarker(hi, f.MarkerRow))
	}
	return lo, hi
}

// stepBack returns the letter before a row's suffix and the row that starts with it: the papers' LF.
func (f *FMIndex) stepBack(row int) (letter byte, previous int) {
	code, rank := f.Last.access(withoutMarker(row, f.MarkerRow))
	return f.Alphabet.Letters[code], f.First[code] + rank
}

// Position implements Sorted.
func (f *FMIndex) Position(row int) int {
	for steps := 0; ; steps++ {
		if rank, marked := f.Marked.find(row); marked {
			return int(f.Positions[rank]) + steps
		}
		_, row = f.stepBack(row)
	}
}

// Extract implements Index.
func (f *FMIndex) Extract(start, end int) []byte {
	at, row := f.Len, 0
	if sample := end/(2*f.SampleRate) + 1; sample < len(f.RowOf) {
		at, row = sample*2*f.SampleRate, int(f.RowOf[sample])
	}
	text := make([]byte, at-start)
	for i := len(text) - 1; i >= 0; i-- {
		text[i], row = f.stepBack(row)
	}
	return text[:end-start]
}

// Count implements Index.
func (f *FMIndex) Count(pattern []byte) int { return countRows(f, pattern) }

// Locate implements Index.
func (f *FMIndex) Locate(pattern []byte) []int { return locateRows(f, pattern) }

// BWTSize returns the part of Size that counting needs.
func (f *FMIndex) BWTSize() int { return len(f.Alphabet.Letters) + 8*len(f.First) + f.Last.size() }

// Size implements Index.
func (f *FMIndex) Size() int {
	return f.BWTSize() + f.Marked.size() + 4*(len(f.Positions)+len(f.RowOf))
}
