package boost

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/wavelign/wavelign/index/internal/fm"
	"github.com/wavelign/wavelign/index/internal/fm/fmtest"
	"github.com/wavelign/wavelign/index/internal/wavelet"
)

// sorted is a text's BWT matrix, made naively.
type sorted struct {
	text, bwt []byte
	suffixes  []fm.Pos
	lcp       []uint8
}

func sortRows(text []byte) sorted {
	s := sorted{text: text, suffixes: fmtest.SuffixArray(text), lcp: make([]uint8, len(text)+1)}
	for row, pos := range s.suffixes {
		s.bwt = append(s.bwt, text[(int(pos)+len(text)-1)%len(text)])
		if row > 0 {
			s.lcp[row] = CommonPrefix(text[s.suffixes[row-1]:], text[pos:])
		}
	}
	return s
}

// contextEnds lists for each row the ends of the contexts that start there. It compares the
// suffixes themselves and knows nothing of LCP values or trees.
func (s sorted) contextEnds() [][]int64 {
	ends := make([][]int64, len(s.suffixes))
	for length := range MaxContext + 1 {
		context := func(row int) []byte { return s.text[s.suffixes[row]:min(len(s.text), int(s.suffixes[row])+length)] }
		for lo, hi := 0, 0; lo < len(ends); lo = hi {
			for hi < len(ends) && bytes.Equal(context(lo), context(hi)) {
				hi++
			}
			if !slices.Contains(ends[lo], int64(hi)) {
				ends[lo] = append(ends[lo], int64(hi))
			}
		}
	}
	return ends
}

// cheapest tries every way to tile the rows from lo on with contexts. With a memo it does so once for each row.
func cheapest(ends [][]int64, e Encoder, lo int64, memo map[int64]int64) int64 {
	if best, ok := memo[lo]; ok || lo == int64(len(ends)) {
		return best
	}
	best := int64(1) << 62
	for _, hi := range ends[lo] {
		best = min(best, e.Cost(lo, hi)+cheapest(ends, e, hi, memo))
	}
	if memo != nil {
		memo[lo] = best
	}
	return best
}

// compare holds the booster to the exhaustive search, and returns its partition.
func compare(t *testing.T, s sorted, e Encoder, memo map[int64]int64) (starts []int64, cost int64) {
	t.Helper()
	starts, cost = Partition(s.lcp, e, nil)
	ends := s.contextEnds()
	if want := cheapest(ends, e, 0, memo); cost != want {
		t.Fatalf("%.40q: the booster's partition costs %d, the best %d", s.text, cost, want)
	}
	var sum int64
	for i, hi := range append(slices.Clone(starts[1:]), int64(len(ends))) {
		if !slices.Contains(ends[starts[i]], hi) {
			t.Fatalf("%.40q: rows [%d, %d) are no context", s.text, starts[i], hi)
		}
		sum += e.Cost(starts[i], hi)
	}
	if starts[0] != 0 || sum != cost {
		t.Fatalf("%.40q: blocks %v cost %d, not the %d reported", s.text, starts, sum, cost)
	}
	return starts, cost
}

// arbitrary prices blocks at random, so that the best partition can have any shape.
type arbitrary struct{ least, seed int64 }

func (a arbitrary) LeastCost() int64 { return a.least }

func (a arbitrary) Cost(lo, hi int64) int64 {
	return a.least + rand.New(rand.NewPCG(uint64(a.seed), uint64(lo<<32|hi))).Int64N(1+8*(hi-lo))
}

func TestAnyCostAgainstEveryPartition(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	texts := [][]byte{[]byte("mississippi"), []byte("alabar_a_la_alabarda"), bytes.Repeat([]byte("a"), 2*MaxContext)}
	for range 300 {
		texts = append(texts, fmtest.Uniform(random, 1+random.IntN(22), 1+random.IntN(4)))
	}
	split := 0
	for seed, text := range texts {
		if starts, _ := compare(t, sortRows(text), arbitrary{least: int64(seed % 4), seed: int64(seed)}, nil); len(starts) > 1 {
			split++
		}
	}
	if split < len(texts)/4 {
		t.Errorf("only %d of %d texts were cut at all", split, len(texts))
	}
}

func TestTrueCostAgainstEveryPartition(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for _, alphabet := range []int{4, 6, 8} {
		s := sortRows(append(fmtest.Markov(random, 30_000, alphabet), bytes.Repeat([]byte{0, 1, 2}, 300)...))
		encoder := wavelet.NewEncoder(s.bwt)
		starts, cost := compare(t, s, encoder, map[int64]int64{})
		written, err := encoder.Encode(starts, cost)
		if err != nil {
			t.Fatal(err)
		}
		if len(starts) < 2 || written.Bits() != cost {
			t.Errorf("alphabet %d: %d blocks priced at %d bits take %d", alphabet, len(starts), cost, written.Bits())
		}
	}
}

// eager makes every cut pay, and counts the rows that it is shown.
type eager struct{ rows int64 }

func (e *eager) LeastCost() int64 { return 1 }

func (e *eager) Cost(lo, hi int64) int64 {
	e.rows += hi - lo
	return 2*(hi-lo)*(hi-lo) - 1
}

func TestWorkIsLinearInADeepTree(t *testing.T) {
	s, e := sortRows(bytes.Repeat([]byte("a"), 5000)), new(eager)
	var settled []int64
	Partition(s.lcp, e, func(rows int64) { settled = append(settled, rows) })
	if most := int64(len(s.lcp)) * (MaxContext + 1); e.rows > most {
		t.Errorf("%d rows were priced, want at most %d", e.rows, most)
	}
	if !slices.IsSorted(settled) || settled[len(settled)-1] != int64(len(s.lcp)) {
		t.Errorf("progress was %v", settled)
	}
}

func TestCommonPrefix(t *testing.T) {
	same := bytes.Repeat([]byte("x"), 2*MaxContext)
	for n := range same {
		other := slices.Clone(same)
		other[n] = 'y'
		if got, cut := CommonPrefix(same, other), CommonPrefix(same[:n], same); int(got) != min(n, MaxContext) || cut != got {
			t.Errorf("suffixes that share %d symbols give %d and %d", n, got, cut)
		}
	}
}
