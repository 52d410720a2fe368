package construct

import (
	"sort"

	"github.com/wavelign/wavelign/index/internal/fm"
	"github.com/wavelign/wavelign/index/internal/mem"
	"github.com/wavelign/wavelign/index/internal/parallel"
)

// merger rewrites one thread's run of superblocks in place. Rows only move up, so it works from
// the top down, and needs a copy of just the old rows that the mergers below it will overwrite.
type merger struct {
	// The run is the superblocks [first, end). Those below firstInPlace read from saved.
	first, firstInPlace, end int64
	saved                    oldRows
	inserts                  []entry
	job                      rewriteJob
}

// oldRows is part of the transform before the merge, starting at line offset.
type oldRows struct {
	lines  []line
	marks  []uint64
	offset int64
}

func newMerger(arena *mem.Arena, pieceLength int64) *merger {
	saved := pieceLength>>6 + superLines + 3
	return &merger{
		saved:   oldRows{lines: mem.Take[line](arena, saved), marks: mem.Take[uint64](arena, saved)},
		inserts: make([]entry, min(pieceLength, 1<<superShift)),
	}
}

func (bwt *BWT) merge(b *builder, p *piece) {
	bwt.Rows += fm.Row(len(p.order))
	bwt.primaryCode = codeBefore(b.text, p.start)

	// inserted[s] is the number of new rows below superblock s.
	supers := int64(bwt.Rows>>superShift) + 1
	inserted := make([]int64, supers+1)
	threads := int64(len(b.mergers))
	parallel.For(b.Threads, len(b.mergers), func(_, i int) {
		m := b.mergers[i]
		m.first, m.end = supers*int64(i)/threads, supers*int64(i+1)/threads
		b.countInserted(p, inserted[m.first:m.end], m.first)
		m.save(bwt, inserted)
	})
	inserted[supers] = int64(len(p.order))

	parallel.For(b.Threads, len(b.mergers), func(_, i int) {
		m := b.mergers[i]
		for super := m.end - 1; super >= m.first; super-- {
			b.rewriteSuper(bwt, m, p, super, inserted[super], inserted[super+1])
			bwt.countSuper(super)
		}
	})
	bwt.sumSupers()
}

// newRow returns the row that the suffix at a place of the piece's order gets.
func (b *builder) newRow(p *piece, place int) int64 {
	return b.entries[p.order[place]].rank() + int64(place)
}

func (b *builder) moveAnchors(p *piece) {
	tail := b.bwt.Outline()
	anchors := tail.Anchors
	parallel.Ranges(b.Threads, int64(len(anchors)), anchorsPerThread/4, func(start, end int64) {
		for i := start; i < end; i++ {
			anchors[i].Row += fm.Row(sort.Search(len(p.order), func(place int) bool {
				return b.entries[p.order[place]].rank() > int64(anchors[i].Row)
			}))
		}
	})
	for _, place := range p.anchorPlaces {
		anchor := Anchor{Pos: fm.Pos(p.start + int64(p.order[place])), Row: fm.Row(b.newRow(p, place))}
		tail.Anchors = append(tail.Anchors, anchor)
		if p.order[place] == 0 {
			tail.Primary = anchor.Row
		}
	}
}

// countInserted finds the number of new rows below each superblock from first on.
func (b *builder) countInserted(p *piece, inserted []int64, first int64) {
	from, window := 0, len(p.order)
	for i := range inserted {
		row := (first + int64(i)) << superShift
		from += sort.Search(window, func(k int) bool { return b.newRow(p, from+k) >= row })
		inserted[i] = int64(from)
		window = min(len(p.order)-from, 1<<superShift)
	}
}

// save copies the old rows of each superblock that takes any from below the merger's run.
func (m *merger) save(bwt *BWT, inserted []int64) {
	oldLine := func(super int64) int64 { return (super<<superShift - inserted[super]) >> 6 }
	m.firstInPlace = m.first
	for m.first > 0 && m.firstInPlace < m.end && oldLine(m.firstInPlace) < m.first*superLines {
		m.firstInPlace++
	}
	if m.firstInPlace > m.first {
		from, to := oldLine(m.first), min(oldLine(m.firstInPlace-1)+superLines+2, int64(len(bwt.lines)))
		m.saved.offset = from
		copy(m.saved.lines, bwt.lines[from:to])
		copy(m.saved.marks, bwt.marks[from:to])
	}
}
