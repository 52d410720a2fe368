package seek

import (
	"slices"

	"github.com/wavelign/wavelign/index/internal/dna"
	"github.com/wavelign/wavelign/index/internal/fm"
)

// The routines here need only fm.Layout. They serve the compact layout and are the plain twins
// of the fast layout's tables and kernels.

type plainScratch struct {
	cursors   []dna.Cursor
	intervals []fm.Interval
	symbols   []fm.Symbol
	branches  []fm.Branch
}

// extendAll takes one step with each cursor, by the plain base alone.
func (s *Searcher) extendAll(cursors []dna.Cursor) {
	p := &s.plain
	p.intervals, p.symbols = p.intervals[:0], p.symbols[:0]
	for _, c := range cursors {
		p.intervals, p.symbols = append(p.intervals, c.Interval), append(p.symbols, dna.A+s.front.Bases[c.At-1]&3)
	}
	s.layout.Extend(p.intervals, p.symbols)
	for i := range cursors {
		cursors[i].Interval = p.intervals[i]
		cursors[i].At--
	}
}

func (s *Searcher) advancePlainly() {
	f, p := &s.front, &s.plain
	p.cursors, f.Active = f.Active, p.cursors[:0]
	if f.ThroughCodes {
		for _, c := range p.cursors {
			c.At--
			p.branches = s.layout.Branches(p.branches[:0], c.Interval)
			for _, branch := range p.branches {
				if dna.CodesOf[f.Bases[c.At]&3]>>branch.Symbol&1 != 0 {
					c.Interval = branch.Interval
					f.Forked = append(f.Forked, c.Owner)
					f.Add(&c)
				}
			}
		}
	}
	s.extendAll(p.cursors)
	for i := range p.cursors {
		f.Add(&p.cursors[i])
	}
}

func (s *Searcher) lookUpPlainly() {
	f, p := &s.front, &s.plain
	p.cursors = p.cursors[:0]
	s.arrived, s.starting = s.starting, s.arrived[:0]
	for _, st := range s.arrived {
		p.intervals = p.intervals[:0]
		if end := int(s.seeds[st.seed].End); f.ThroughCodes {
			if p.intervals = dna.SearchCoded(p.intervals, s.layout, f.Bases[end-s.k:end]); s.slide(st.seed, len(p.intervals)) {
				continue
			}
		}
		cursor := s.firstCursor(st.seed)
		for _, cursor.Interval = range p.intervals {
			f.Forked = append(f.Forked, st.seed)
			f.Add(&cursor)
		}
		cursor.Interval, cursor.At = fm.Interval{Hi: fm.Row(s.layout.Len()) + 1}, cursor.End
		p.cursors = append(p.cursors, cursor)
	}
	for range s.k {
		s.extendAll(p.cursors)
	}
	for i := range p.cursors {
		f.Add(&p.cursors[i])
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
