package construct

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/wavelign/wavelign/index/internal/fm"
	"github.com/wavelign/wavelign/index/internal/sais"
)

// finished is what the layouts read of either kind of transform.
type finished interface {
	growing
	Counts(row fm.Row) [256]int64
	Read(dst []fm.Symbol, row fm.Row)
	Back(rows []fm.Row)
	Free()
}

// checkFinished holds a transform to the whole suffix array. Before the text stands the filler.
func checkFinished(t *testing.T, bwt finished, text []fm.Symbol, filler fm.Symbol) {
	t.Helper()
	defer bwt.Free()
	positions := make([]int64, len(text)+1)
	positions[0] = int64(len(text))
	sais.Sort(text, positions[1:], 256)
	var counts [256]int64
	want, got := make([]fm.Symbol, len(positions)), make([]fm.Symbol, len(positions))
	for row, pos := range positions {
		if row%101 == 0 && bwt.Counts(fm.Row(row)) != counts {
			t.Fatalf("%d symbols: the counts before row %d are wrong", len(text), row)
		}
		if want[row] = filler; pos > 0 {
			back := []fm.Row{fm.Row(row)}
			if bwt.Back(back); positions[back[0]] != pos-1 {
				t.Fatalf("%d symbols: position %d leads back to %d", len(text), pos, positions[back[0]])
			}
			want[row] = text[pos-1]
		}
		counts[want[row]]++
	}
	bwt.Read(got[:len(got)/3], 0)
	bwt.Read(got[len(got)/3:], fm.Row(len(got)/3))
	if tail := bwt.Outline(); !bytes.Equal(got, want) || positions[tail.Primary] != 0 || bwt.Counts(tail.Rows) != counts {
		t.Fatalf("%d symbols: the transform is wrong", len(text))
	}
}

func TestBytesInAnyPieces(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 8))
	all := make([]fm.Symbol, 256)
	for i := range all {
		all[i] = fm.Symbol(i)
	}
	for trial := range 304 {
		length := random.IntN(2 << (trial % 11))
		if trial >= 300 {
			length = 2<<superShift + trial - 302
		}
		symbols := [][]fm.Symbol{{255}, {0, 128, 254, 255}, all[:27], all}[trial%4]
		text := repetitiveText(random, length, 1+random.IntN(1<<random.IntN(8)), 1<<random.IntN(13), symbols)
		plan := Plan{Threads: 1 + trial%3, PieceLength: int64(1 + length/40 + random.IntN(length+1)>>random.IntN(5))}
		bwt, err := BuildBytes(text, Options{Plan: plan})
		if err != nil {
			t.Fatal(err)
		}
		checkFinished(t, bwt, text, symbolBefore(text, 0))
	}
}

// What is discarded is overwritten, so a build that still reads it goes wrong.
func TestTheTextMayBeDiscardedOnTheWay(t *testing.T) {
	random := rand.New(rand.NewPCG(9, 10))
	recalled := 0
	for trial := range 60 {
		length := random.IntN(20 * keptTail)
		text := repetitiveText(random, length, 1+random.IntN(1<<random.IntN(13)), 1<<(8+random.IntN(12)), alphabets[trial%4])
		lent, left := slices.Clone(text), length
		recalls := make(chan bool, 1)
		bwt, err := Build(lent, Options{
			Plan:    Plan{Threads: 1 + trial%3, PieceLength: int64(1 + length/(1+random.IntN(20)))},
			Discard: func(symbols []fm.Symbol) { clear(symbols); left = length - len(symbols) },
			Recall: func(dst []fm.Symbol, start fm.Pos) {
				copy(dst, text[start:])
				select {
				case recalls <- true:
				default:
				}
			},
		})
		if err != nil || left > keptTail {
			t.Fatalf("%d of %d symbols are left; error %v", left, length, err)
		}
		checkFinished(t, bwt, text, 0)
		recalled += len(recalls)
	}
	if recalled < 10 {
		t.Errorf("only %d builds recalled any text", recalled)
	}
}
