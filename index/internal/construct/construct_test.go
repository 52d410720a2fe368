package construct

import (
	"math/rand/v2"
	"testing"

	"github.com/wavelign/wavelign/index/internal/fm"
	"github.com/wavelign/wavelign/index/internal/sais"
)

// checkBuild holds the transform to the one that the whole suffix array gives.
func checkBuild(t *testing.T, text []fm.Symbol, options Options) {
	t.Helper()
	positions := make([]int64, len(text)+1)
	positions[0] = int64(len(text))
	sais.Sort(text, positions[1:], Symbols)
	bwt, err := Build(text, options)
	if err != nil {
		t.Fatal(err)
	}
	defer bwt.Free()
	if int(bwt.Rows) != len(positions) || positions[bwt.Primary] != 0 {
		t.Fatalf("%d symbols, %+v: %d rows, primary %d", len(text), options, bwt.Rows, bwt.Primary)
	}
	for row, pos := range positions {
		planes, marks := bwt.Word(int64(row / 64))
		var code uint64
		for plane, word := range planes {
			code |= word >> (row % 64) & 1 << plane
		}
		if code != codeBefore(text, pos) || (marks>>(row%64)&1 == 1) != (pos%options.SampleRate == 0) {
			t.Fatalf("%d symbols, %+v: row %d is wrong", len(text), options, row)
		}
	}
	for i, anchor := range bwt.Anchors {
		if positions[anchor.Row] != int64(anchor.Pos) || i > 0 && anchor.Pos >= bwt.Anchors[i-1].Pos {
			t.Fatalf("%d symbols, %+v: anchor %+v is wrong", len(text), options, anchor)
		}
	}
	if bwt.Anchors[0].Row != 0 || bwt.Anchors[len(bwt.Anchors)-1].Pos != 0 {
		t.Fatalf("the anchors do not span the text: %v", bwt.Anchors)
	}
}

// repetitiveText repeats a random stretch, with an error every so many symbols.
func repetitiveText(random *rand.Rand, length, period, errorEvery int, symbols []fm.Symbol) []fm.Symbol {
	text := make([]fm.Symbol, length)
	for i := range text {
		if i >= period && random.IntN(errorEvery) > 0 {
			text[i] = text[i-period]
		} else {
			text[i] = symbols[random.IntN(len(symbols))]
		}
	}
	return text
}

var alphabets = [][]fm.Symbol{{1}, {0, 15}, {1, 2, 3, 4}, {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15}}

func TestSmallTextsInAnyPieces(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for trial := range 800 {
		length := random.IntN(2 << (trial % 11))
		text := repetitiveText(random, length, 1+random.IntN(1<<random.IntN(8)), 1<<random.IntN(13), alphabets[trial%4])
		plan := Plan{Threads: 1 + trial%3, PieceLength: int64(1 + length/40 + random.IntN(length+1)>>random.IntN(5))}
		checkBuild(t, text, Options{Plan: plan, SampleRate: 1 + random.Int64N(9)})
	}
}

func TestTextsOfManySuperblocks(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for trial, length := range []int{4<<superShift - 1, 4 << superShift, 600_000, 500_001, 700_000, 400_000, 5<<superShift - 1, 650_000} {
		period, errorEvery := []int{length, 171, 150_000}[trial%3], []int{1 << 30, 500}[trial/4]
		plan := Plan{Threads: 1 + trial%5, PieceLength: int64(length/(2+trial) + 1)}
		checkBuild(t, repetitiveText(random, length, period, errorEvery, alphabets[trial%4]), Options{Plan: plan, SampleRate: 4})
	}
}

func TestPlansFitTheirMemory(t *testing.T) {
	for _, length := range []int64{0, 1, 5000, 133e6, 31e8, 45e8, 16e9, 150e9} {
		least := LeanestPlan(length).Bytes(length)
		for _, memory := range []int64{least, least + length/10, 4 * least} {
			for _, threads := range []int{1, 2, 96} {
				plan := FastestPlan(length, memory, threads)
				if plan.Bytes(length) > memory || plan.Threads > threads || plan.PieceLength < 1 || plan.PieceLength > longestPiece {
					t.Errorf("length %d, memory %d, %d threads: %+v takes %d", length, memory, threads, plan, plan.Bytes(length))
				}
			}
		}
	}
}
