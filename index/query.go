package index

import (
	"math/bits"
	"slices"
	"sync"

	"github.com/wavelign/wavelign/index/internal/dna"
	"github.com/wavelign/wavelign/index/internal/fm"
)

// batchPatterns are searched in step: more overlap more cache misses, fewer stay in the L1 cache.
const batchPatterns = 512

// stepCost is what a step of a branching search costs, in symbols that a scan gets through.
func (ix *Index) stepCost() float64 {
	switch {
	case ix.kind == Fast:
		return 16
	case ix.QueryOnly():
		return 2 // a scan walks the BWT too
	}
	return 64
}

// method is the way to find a pattern.
type method uint8

const (
	never       method = iota // it holds a letter that matches nothing
	bySteps                   // one backward search a strand
	byBranching               // a backward search through every string that it matches
	byScan                    // reading the text, when that is less work than branching
)

// strand says whether a pattern or its reverse complement matches.
type strand uint8

const (
	forward strand = iota
	reverse
)

// query is one pattern and what is known of its occurrences.
type query struct {
	// symbols holds the pattern on each strand; the reverse is nil where it could add nothing.
	symbols [2][]fm.Symbol
	method  method
	// count is not yet known for a query that is found by a scan.
	count int64
	// rows holds an interval of occurrences for each strand. A branching search may find others.
	rows [2]fm.Interval
}

// symbolSet has one bit for each DNA symbol.
type symbolSet uint16

const baseSymbols symbolSet = 1<<dna.A | 1<<dna.C | 1<<dna.G | 1<<dna.T

// compatible[s] holds the symbols of the reference that s in a pattern matches.
var compatible [dna.Symbols]symbolSet

func init() {
	for s, alleles := range dna.Alleles {
		for other, otherAlleles := range dna.Alleles {
			if alleles&otherAlleles != 0 || fm.Symbol(s) == dna.N && otherAlleles != 0 {
				compatible[s] |= 1 << other
			}
		}
	}
}

// search holds the settings and the scratch space of one call of Count or Locate.
type search struct {
	ix      *Index
	options SearchOptions
	// degenerate is set when letters match by compatibility.
	degenerate bool
	// present holds the symbols that a DNA text has.
	present symbolSet

	queries []query
	encoded []fm.Symbol

	intervals []fm.Interval
	symbols   []fm.Symbol
	lanes     []lane
	stack     []node
	active    []node
	branches  []fm.Branch
	window    []fm.Symbol
	hits      hitList
}

var searches = sync.Pool{New: func() any { return new(search) }}

func (ix *Index) newSearch(options SearchOptions) *search {
	s := searches.Get().(*search)
	s.ix, s.options, s.degenerate, s.present = ix, options, ix.alphabet == DNA && !options.Literal, 0
	if s.degenerate {
		s.branches = ix.layout.Branches(s.branches[:0], ix.allRows())
		for _, branch := range s.branches {
			s.present |= 1 << branch.Symbol
		}
	}
	return s
}

func (s *search) release() {
	s.ix = nil
	searches.Put(s)
}

func (ix *Index) allRows() fm.Interval { return fm.Interval{Hi: fm.Row(ix.layout.Len() + 1)} }

// find makes s.queries from valid patterns and counts all but those that need a scan.
func (s *search) find(patterns [][]byte) {
	s.queries, s.encoded = s.queries[:0], s.encoded[:0]
	for _, pattern := range patterns {
		s.queries = append(s.queries, s.newQuery(pattern))
	}
	s.step()
	s.branch(s.queries, func(q *query, on strand, rows fm.Interval) {
		q.count += rows.Size()
		q.rows[on] = rows
	})
}

func (s *search) newQuery(pattern []byte) query {
	q := query{method: bySteps}
	symbols, code := s.allocate(len(pattern)), &s.ix.alphabet.code().symbols
	var used symbolSet
	for i, letter := range pattern {
		symbols[i] = code[letter]
		used |= 1 << (code[letter] % dna.Symbols)
	}
	q.symbols[forward] = symbols
	if s.ix.alphabet != DNA {
		return q
	}
	if !s.options.Forward {
		other := s.allocate(len(pattern))
		for i, symbol := range symbols {
			other[len(other)-1-i] = dna.Complements[symbol]
		}
		if !slices.Equal(symbols, other) {
			q.symbols[reverse] = other
		}
	}
	switch {
	case !s.degenerate && used&(1<<dna.N) != 0:
		q.method = never
	case !s.degenerate || (used|s.present&compatible[dna.N])&^baseSymbols == 0:
	case s.expectedSteps(&q)*s.ix.stepCost() > float64(s.ix.layout.Len()):
		q.method = byScan
	default:
		q.method = byBranching
	}
	return q
}

// allocate returns room for n symbols that lasts until the next batch.
func (s *search) allocate(n int) []fm.Symbol {
	if len(s.encoded)+n > cap(s.encoded) {
		s.encoded = make([]fm.Symbol, 0, 2*cap(s.encoded)+n)
	}
	s.encoded = s.encoded[:len(s.encoded)+n]
	return s.encoded[len(s.encoded)-n:]
}

// expectedSteps is the number of different strings that a branching search would meet in random DNA.
func (s *search) expectedSteps(q *query) float64 {
	steps := 0.0
	for _, symbols := range q.symbols {
		strings, rows := 1.0, float64(s.ix.layout.Len())
		for i := len(symbols) - 1; i >= 0 && rows >= 1; i-- {
			bases := float64(bits.OnesCount16(uint16(compatible[symbols[i]] & baseSymbols)))
			strings, rows = strings*bases, rows*bases/4
			steps += min(strings, rows)
		}
	}
	return steps
}

// matches reports whether a symbol of a pattern matches one of the text.
func (s *search) matches(pattern, text fm.Symbol) bool {
	if s.degenerate {
		return compatible[pattern]>>text&1 != 0
	}
	return pattern == text
}
