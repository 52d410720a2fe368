package dna

import (
	"math"

	"github.com/wavelign/wavelign/index/internal/fm"
	"github.com/wavelign/wavelign/index/internal/mem"
	"github.com/wavelign/wavelign/index/internal/parallel"
)

// taskDepth is how many bases of a k-mer choose its task: 256 tasks balance well across threads.
const taskDepth = 4

// KmerTableBytes returns about how much memory a table of k-mers takes.
func KmerTableBytes(k int) int64 { return 16 * groupCount(k) }

// BuildKmers searches every k-mer, sharing the steps of common suffixes.
func BuildKmers(bwt *BWT, threads int) *Kmers {
	return buildKmers(KmerLength(int64(bwt.Rows())-1), groupBounds(bwt.First[A:T+2]), bwt.stepGroups, threads)
}

// SearchKmers is BuildKmers for any layout and any k. Extend must move an empty interval as it moves any other.
func SearchKmers(layout fm.Layout, k, threads int) *Kmers {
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
	return buildKmers(k, step(groupBounds{}, [...]fm.Symbol{A, C, G, T, T + 1}), func(dst, parents []groupBounds) []groupBounds {
		for _, parent := range parents {
			for base := A; base <= T; base++ {
				dst = append(dst, step(parent, [...]fm.Symbol{base, base, base, base, base}))
			}
		}
		return dst
	}, threads)
}

// A groupStepper appends, for each parent, the four groups that one more base in front gives.
type groupStepper func(dst, parents []groupBounds) []groupBounds

func buildKmers(k int, bases groupBounds, step groupStepper, threads int) *Kmers {
	table := &Kmers{K: k, groups: mem.Make[kmerGroup](int(groupCount(k)))}
	roots := []groupBounds{bases}
	for range min(taskDepth, k-1) {
		roots = step(nil, roots)
	}
	share := len(table.groups) / len(roots)
	wide := make([][]wideGroup, len(roots))
	parallel.For(threads, len(roots), func(_, task int) {
		filler := kmerFiller{step: step, groups: table.groups, next: task * share}
		filler.fill(roots[task:task+1], share)
		wide[task] = filler.wide
	})
	for _, found := range wide {
		for _, group := range found {
			table.groups[group.number].Start = ^fm.Row(len(table.wide))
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
	groups []kmerGroup
	next   int
	wide   []wideGroup
	levels [maxK][]groupBounds
	depth  int
}

// fill writes the groups that descend from parents, each of which has the given number of them.
func (f *kmerFiller) fill(parents []groupBounds, each int) {
	if each == 1 {
		for _, bounds := range parents {
			f.write(bounds)
		}
		return
	}
	const inFlight = 64 // groups whose cache misses overlap
	f.depth++
	for len(parents) > 0 {
		n := min(len(parents), inFlight)
		f.levels[f.depth] = f.step(f.levels[f.depth][:0], parents[:n])
		f.fill(f.levels[f.depth], each/4)
		parents = parents[n:]
	}
	f.depth--
}

func (f *kmerFiller) write(bounds groupBounds) {
	if bounds[4]-bounds[0] > math.MaxUint16 {
		f.wide = append(f.wide, wideGroup{f.next, bounds})
	} else {
		group := kmerGroup{Start: bounds[0]}
		for i, end := range bounds[1:] {
			group.Ends |= uint64(end-bounds[0]) << (16 * i)
		}
		f.groups[f.next] = group
	}
	f.next++
}

// stepGroups is the groupStepper of the fast layout.
func (b *BWT) stepGroups(dst, parents []groupBounds) []groupBounds {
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
		dst = append(dst, children[:]...)
	}
	return dst
}
