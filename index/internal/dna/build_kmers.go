package dna

import (
	"math"

	"github.com/wavelign/wavelign/index/internal/fm"
	"github.com/wavelign/wavelign/index/internal/mem"
	"github.com/wavelign/wavelign/index/internal/parallel"
)

// taskDepth is how many bases of a k-mer choose its task: 256 tasks balance well across threads.
const taskDepth = 4

// TableBytes returns about how much memory a table of the k-mers takes.
func (s KmerShape) TableBytes() int64 {
	if s.Converted {
		return 9 * s.groups()
	}
	return 16 * s.groups()
}

// listKmers searches every k-mer, sharing the steps of common suffixes.
func (b *BWT) listKmers(shape KmerShape, threads int) *Kmers {
	return buildKmers(shape, b.Rows(), groupBounds(b.First[A:T+2]), b.stepGroups, threads)
}

// SearchKmers is listKmers for any layout and any shape. Extend must move an empty interval as it moves any other.
func SearchKmers(layout fm.Layout, shape KmerShape, threads int) *Kmers {
	// step moves each bound by the symbol that is given for it.
	step := func(bounds groupBounds, symbols [len(groupBounds{})]fm.Symbol) groupBounds {
		var points [len(bounds)]fm.Interval
		for i, row := range bounds {
			points[i] = fm.Interval{Lo: row, Hi: row}
		}
		layout.Extend(points[:], symbols[:])
		for i, point := range points {
			bounds[i] = point.Lo
		}
		return bounds
	}
	root := step(groupBounds{}, [...]fm.Symbol{A, C, G, T, T + 1})
	return buildKmers(shape, fm.Row(layout.Len())+1, root, func(dst, parents []groupBounds, bases []uint8) []groupBounds {
		for _, parent := range parents {
			for _, base := range bases {
				symbol := A + base
				dst = append(dst, step(parent, [...]fm.Symbol{symbol, symbol, symbol, symbol, symbol}))
			}
		}
		return dst
	}, threads)
}

// A groupStepper appends, for each parent, the group that each of the bases gives in front of it.
type groupStepper func(dst, parents []groupBounds, bases []uint8) []groupBounds

func buildKmers(shape KmerShape, rows fm.Row, root groupBounds, step groupStepper, threads int) *Kmers {
	table := &Kmers{KmerShape: shape}
	if shape.Converted {
		table.triples, table.endBits = mem.Make[tripleGroup](int(shape.groups())), tripleEndBits(rows)
	} else {
		table.groups = mem.Make[kmerGroup](int(shape.groups()))
	}
	roots := []groupBounds{root}
	for range min(taskDepth, shape.K-1) {
		roots = step(nil, roots, shape.bases())
	}
	share := int(shape.groups()) / len(roots)
	wide := make([][]wideGroup, len(roots))
	parallel.For(threads, len(roots), func(_, task int) {
		filler := kmerFiller{step: step, table: table, next: task * share}
		filler.fill(roots[task:task+1], share)
		wide[task] = filler.wide
	})
	for _, found := range wide {
		for _, group := range found {
			if shape.Converted {
				table.triples[group.number] = tripleGroup(len(table.wide))<<1 | 1
			} else {
				table.groups[group.number].Start = ^fm.Row(len(table.wide))
			}
			table.wide = append(table.wide, group.bounds)
		}
	}
	return table
}

type wideGroup struct {
	number int
	bounds groupBounds
}

// kmerFiller writes one task's run of the table, in order.
type kmerFiller struct {
	step   groupStepper
	table  *Kmers
	next   int
	wide   []wideGroup
	levels [maxK][]groupBounds
	depth  int
}

// fill writes the groups that descend from parents, each of which has the given number of them.
func (f *kmerFiller) fill(parents []groupBounds, each int) {
	if each == 1 {
		for _, bounds := range parents {
			if !f.table.store(f.next, bounds) {
				f.wide = append(f.wide, wideGroup{f.next, bounds})
			}
			f.next++
		}
		return
	}
	const inFlight = 64 // groups whose cache misses overlap
	bases := f.table.bases()
	f.depth++
	for len(parents) > 0 {
		n := min(len(parents), inFlight)
		f.levels[f.depth] = f.step(f.levels[f.depth][:0], parents[:n], bases)
		f.fill(f.levels[f.depth], each/len(bases))
		parents = parents[n:]
	}
	f.depth--
}

// store writes a group, and reports false if it is too wide.
func (t *Kmers) store(number int, bounds groupBounds) bool {
	start := bounds[0]
	switch size := bounds[4] - start; {
	case t.Converted && size>>t.endBits == 0:
		group := start
		for _, end := range [...]fm.Row{bounds[4], bounds[3], bounds[1]} {
			group = group<<t.endBits | (end - start)
		}
		t.triples[number] = tripleGroup(group) << 1
	case !t.Converted && size <= math.MaxUint16:
		group := kmerGroup{Start: start}
		for i, end := range bounds[1:] {
			group.Ends |= uint64(end-start) << (16 * i)
		}
		t.groups[number] = group
	default:
		return false
	}
	return true
}

// stepGroups is the groupStepper of the fast layout.
func (b *BWT) stepGroups(dst, parents []groupBounds, bases []uint8) []groupBounds {
	for i := range parents {
		b.Prefetch(parents[i][0])
		b.Prefetch(parents[i][4])
	}
	for i := range parents {
		var children [4]groupBounds
		for j, row := range parents[i] {
			for base, next := range b.StepBases(row) {
				children[base][j] = next
			}
		}
		for _, base := range bases {
			dst = append(dst, children[base])
		}
	}
	return dst
}
