package dna

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/wavelign/wavelign/index/internal/fm"
)

func TestRootKernelsEqualPlainSteps(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 5))
	for trial, rareEvery := range []int{30, 30, 1000, 1000, 1 << 30, 1 << 30} {
		b := build(genome(rng, 9000, rareEvery), 4).BWT
		bases, limits, cursors := make([]byte, 100), new(Limits), make([]Cursor, 1000)
		for i := range bases {
			bases[i], limits[i%len(limits)] = byte(rng.IntN(4)), rng.Int64N(6)
		}
		for i := range cursors {
			lo, at := rng.Int64N(int64(b.Rows())), 1+rng.Int32N(99)
			rows := fm.Interval{Lo: fm.Row(lo), Hi: min(b.Rows(), fm.Row(lo+1+rng.Int64N(1<<rng.IntN(11))))}
			cursors[i] = Cursor{Interval: rows, At: at, End: at + rng.Int32N(80), Floor: max(0, at-1-rng.Int32N(4)), Owner: int32(i)}
		}
		for name, advance := range map[string]func(*Front){"chosen": b.advanceAtRoot, "portable": b.advanceAtRootPortable} {
			f := Front{Bases: bases, Limits: limits, ThroughCodes: trial%2 == 1, Active: slices.Clone(cursors)}
			f.Stopped, f.deferred = make([]Cursor, 0, len(cursors)), make([]Cursor, 0, len(cursors))
			advance(&f)
			seen := map[int32]bool{}
			for i, got := range slices.Concat(f.Active, f.Stopped, f.deferred) {
				want := cursors[got.Owner]
				if seen[got.Owner] = true; i < len(f.Active)+len(f.Stopped) {
					if f.ThroughCodes && b.rareRank(want.Lo) < b.rareRank(want.Hi) {
						t.Fatalf("trial %d: the %s kernel stepped over the rare symbols of %+v", trial, name, want)
					}
					want.At--
					want.Lo, want.Hi = b.StepBase(bases[want.At], want.Lo), b.StepBase(bases[want.At], want.Hi)
					if limits.Stops(&want) != (i >= len(f.Active)) {
						t.Fatalf("trial %d: the %s kernel misfiled %+v", trial, name, want)
					}
				}
				if got != want {
					t.Fatalf("trial %d: the %s kernel gave %+v, want %+v", trial, name, got, want)
				}
			}
			if len(seen) != len(cursors) || rareEvery > 1000 && len(f.deferred) > len(cursors)/10 {
				t.Fatalf("trial %d: the %s kernel kept %d of %d cursors and deferred %d", trial, name, len(seen), len(cursors), len(f.deferred))
			}
		}
	}
}

// BenchmarkKernels steps 100 cursors, with the chosen kernel and the portable one.
func BenchmarkKernels(b *testing.B) {
	bwt := build(genome(rand.New(rand.NewPCG(6, 6)), 1000, 1<<30), 4).BWT
	cursors := slices.Repeat([]Cursor{{Interval: fm.Interval{Lo: 300, Hi: 500}, At: 2, End: 10}}, 100)
	f := Front{Bases: []byte{1, 2}, Limits: new(Limits), Stopped: make([]Cursor, 0, 100), deferred: make([]Cursor, 0, 100)}
	for b.Loop() {
		for _, advance := range []func(*Front){bwt.advanceAtRoot, bwt.advanceAtRootPortable} {
			f.Active = append(f.Active[:0], cursors...)
			if advance(&f); len(f.Active) != len(cursors) {
				b.Fatal("not every cursor went on")
			}
		}
	}
}
