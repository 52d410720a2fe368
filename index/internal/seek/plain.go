package seek

import (
	"slices"

	"github.com/wavelign/wavelign/index/internal/dna"
	"github.com/wavelign/wavelign/index/internal/fm"
)

// The routines here need only fm.Layout. They serve the compact layout and are the plain twins
// of the fast layout's tables and kernels.

// A sieve is a layout that can rule symbols out without a rank.
type sieve interface {
	// MayHold returns a set with a bit for each symbol that can precede the rows, and perhaps others.
	MayHold(rows fm.Interval) uint64
}

type plainScratch struct {
	sieve     sieve
	cursors   []dna.Cursor
	intervals []fm.Interval
	symbols   []fm.Symbol
	branches  []fm.Branch
}

// advancePlainly takes one step with every active cursor, as one batch.
func (s *Searcher) advancePlainly() {
	f, p := &s.front, &s.plain
	p.cursors, f.Active = f.Active, p.cursors[:0]
	p.intervals, p.symbols = p.intervals[:0], p.symbols[:0]
	for i := range p.cursors {
		c := &p.cursors[i]
		c.At--
		p.intervals, p.symbols = append(p.intervals, c.Interval), append(p.symbols, dna.A+f.Bases[c.At]&3)
	}
	s.layout.Extend(p.intervals, p.symbols)
	for i, next := range p.intervals {
		c := &p.cursors[i]
		if f.ThroughCodes && next.Size() < c.Size() && c.End-c.At > f.Spelt {
			s.forkPlainly(*c)
		}
		f.Add(c, next, c.At)
	}
	f.File()
}

// forkPlainly adds a cursor for each code that precedes the rows of c and matches its base.
func (s *Searcher) forkPlainly(c dna.Cursor) {
	f, p := &s.front, &s.plain
	codes := uint64(dna.CodesOf[f.Bases[c.At]&3])
	if p.sieve != nil && p.sieve.MayHold(c.Interval)&codes == 0 {
		return
	}
	p.branches = s.layout.Branches(p.branches[:0], c.Interval)
	for _, branch := range p.branches {
		if codes>>branch.Symbol&1 != 0 {
			f.Forked = append(f.Forked, c.Owner)
			f.Add(&c, branch.Interval, c.At)
		}
	}
}

func (s *Searcher) lookUpPlainly() {
	f := &s.front
	s.arrived, s.starting = s.starting, s.arrived[:0]
	for _, st := range s.arrived {
		if end := int(s.seeds[st.seed].End); f.ThroughCodes {
			s.coded = dna.SearchCoded(s.coded[:0], s.layout, f.Bases[end-s.k:end], s.listing != nil)
			if s.slide(st.seed, dna.Crowding(s.coded, s.listing != nil)) {
				continue
			}
		}
		cursor := s.firstCursor(st.seed)
		s.addCoded(&cursor)
		rows := fm.Interval{Hi: fm.Row(s.layout.Len()) + 1}
		if s.Kmers != nil {
			rows = s.Kmers.Rows(s.listed(st.key))
		}
		f.Add(&cursor, rows, cursor.At+s.unlisted)
	}
}

func (s *Searcher) windowPlainly(dst []dna.Planes, start fm.Pos) {
	p := &s.plain
	p.symbols = slices.Grow(p.symbols[:0], 64*len(dst))[:64*len(dst)]
	clear(p.symbols)
	if from, to := max(start, 0), min(start+fm.Pos(len(p.symbols)), fm.Pos(s.layout.Len())); from < to {
		s.layout.Extract(p.symbols[from-start:to-start], from)
	}
	for i := range dst {
		dst[i] = dna.SymbolPlanes(p.symbols[64*i:][:64])
	}
}
