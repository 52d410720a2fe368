package hybrid

import (
	"math/rand/v2"
	"testing"

	"github.com/wavelign/wavelign/index/internal/section"
)

// patchwork returns bits whose density and run length change every few hundred.
func patchwork(random *rand.Rand, length int) []uint64 {
	words := make([]uint64, (length+63)/64)
	var bit uint64
	for i := 0; i < length; {
		leave := [2]int{1 << random.IntN(10), 1 << random.IntN(10)}
		bursts := random.IntN(3) == 0
		for end := min(length, i+random.IntN(1500)); i < end; i++ {
			if random.IntN(leave[bit]+1) == 0 || bursts && i/8%7 == 0 && random.IntN(2) == 0 {
				bit ^= 1
			}
			words[i/64] |= bit << (i % 64)
		}
	}
	return words
}

func reopen(t *testing.T, v *Vector, length int) *Vector {
	t.Helper()
	r := &section.Reader{Sections: v.Sections("")}
	if v = Open(r, "", int64(length)); r.Err != nil {
		t.Fatal(r.Err)
	}
	if err := v.Verify(); err != nil {
		t.Fatal(err)
	}
	return v
}

// checkRanks holds both routines to a count of the bits, from position from on.
func checkRanks(t *testing.T, v *Vector, words []uint64, length, from int) {
	t.Helper()
	var positions, want []uint64
	var ones uint64
	for i := 0; i <= length; i++ {
		var bit uint64
		if i < length {
			bit = words[i/64] >> (i % 64) & 1
		}
		if i >= from {
			positions, want = append(positions, uint64(i)), append(want, ones<<1|bit)
		}
		if ones += bit; len(positions) < Batch && i < length {
			continue
		}
		var got, portable [Batch]Answer
		v.Ranks(got[:], positions)
		v.ranksPortable(portable[:], positions)
		for n, position := range positions {
			if got[n] != want[n] || portable[n] != want[n] {
				t.Fatalf("position %d of %d: got %d and, portably, %d; want %d", position, length, got[n], portable[n], want[n])
			}
		}
		positions, want = positions[:0], want[:0]
	}
}

func TestRanksMatchACount(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	seen := map[tag]bool{}
	for _, length := range []int{0, 1, 255, 256, 512, 8191, 8192, 8193, 700_000} {
		words := patchwork(random, length)
		v := reopen(t, Compress(words, int64(length)), length)
		checkRanks(t, v, words, length, 0)
		for _, l := range v.lines {
			for _, found := range l.Tags {
				if found != plain {
					found &^= sizeMask
				}
				seen[found] = true
			}
		}
	}
	if len(seen) != 9 {
		t.Errorf("only the tags %v were tested; want plain, and four forms on both backgrounds", seen)
	}
}

// All ones take the counts of a line and of a super to their largest.
func TestRanksPastASuper(t *testing.T) {
	const length = 1<<superShift + 20_480
	words := make([]uint64, length/64)
	for i := range words {
		words[i] = ^uint64(0)
	}
	copy(words[len(words)-300:], patchwork(rand.New(rand.NewPCG(3, 4)), 300*64))
	checkRanks(t, reopen(t, Compress(words, length), length), words, length, 1<<superShift-20_000)
}

// The vector is made by hand, as its plain bits would take a gigabyte: all ones, then one line of others.
func TestRanksPast32Bits(t *testing.T) {
	const skipped = 1 << 33
	small := Compress(patchwork(rand.New(rand.NewPCG(5, 6)), 8000), 8000)
	v := &Vector{lines: make([]line, lineCount(skipped)), supers: make([]place, superCount(skipped)), stream: small.stream}
	v.lines[len(v.lines)-1], v.supers[len(v.supers)-1] = small.lines[0], place{Ones: skipped}
	for i := range uint64(8000) {
		var want, got, portable [1]Answer
		small.Ranks(want[:], []uint64{i})
		v.Ranks(got[:], []uint64{skipped + i})
		v.ranksPortable(portable[:], []uint64{skipped + i})
		if want[0] += skipped << 1; got != want || portable != want {
			t.Fatalf("position 2^33+%d: got %d and, portably, %d; want %d", i, got, portable, want)
		}
	}
}

func TestRunsTakeLittleRoom(t *testing.T) {
	words := make([]uint64, 1<<12)
	for i := range words {
		words[i] = -uint64(i / 7 % 2)
	}
	if size := len(Compress(words, 64<<12).stream); size > len(words)/7+streamPadding {
		t.Errorf("%d runs take %d bytes, want at most one each", len(words)/7, size)
	}
}
