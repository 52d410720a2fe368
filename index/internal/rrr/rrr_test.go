package rrr

import (
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/wavelign/wavelign/index/internal/section"
)

func randomWord(random *rand.Rand, class int) (word uint64) {
	for _, bit := range random.Perm(chunkBits)[:class] {
		word |= 1 << bit
	}
	return word
}

func TestChunksOfEveryClassDecode(t *testing.T) {
	prepareTables()
	random := rand.New(rand.NewPCG(1, 2))
	for class := range classes {
		lowest := uint64(1)<<class - 1
		words := []uint64{lowest, bits.Reverse64(lowest), bits.RotateLeft64(lowest, 16)}
		for range 200 {
			words = append(words, randomWord(random, class))
		}
		for _, word := range words {
			offset := offsetOf(word)
			if offset >= choose64[class] {
				t.Fatalf("%#x has offset %d in a class of %d", word, offset, choose64[class])
			}
			for bit := uint64(0); bit < chunkBits; bit += quarterBits {
				before, quarter := decodeQuarter(uint64(class), offset, bit+5)
				if before != onesBelow(word, bit) || quarter != word>>bit&0xffff {
					t.Fatalf("%#x at bit %d decodes to %#x after %d ones", word, bit, quarter, before)
				}
			}
		}
	}
}

// mixedWords returns stretches that are constant, evenly random, and of every density between.
func mixedWords(random *rand.Rand, n int) (words []uint64) {
	for len(words) < n {
		kind, class := random.IntN(5), random.IntN(classes)
		for range 1 + random.IntN(100) {
			word := [...]uint64{0, ^uint64(0), random.Uint64(), randomWord(random, class), randomWord(random, random.IntN(classes))}
			words = append(words, word[kind])
		}
	}
	return words[:n]
}

func write(code *ClassCode, words []uint64) *Vector {
	w := NewWriter(code, code.Cost(words))
	w.Append(words)
	return w.Finish()
}

func TestQueriesMatchAScan(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for _, n := range []int{0, 1, 31, 32, 33, 31 * 32, 32 * 32, 3000} {
		words := mixedWords(random, n)
		// The code has not seen these words.
		written := write(Train(mixedWords(random, n/2)), words)
		r := &section.Reader{Sections: written.Sections("")}
		v := Open(r, "", written.Len())
		if r.Err != nil {
			t.Fatal(r.Err)
		}
		if err := v.Verify(); err != nil {
			t.Fatal(err)
		}
		compareWithScan(t, random, v, append(words, make([]uint64, spanChunks)...))
	}
}

func compareWithScan(t *testing.T, random *rand.Rand, v *Vector, words []uint64) {
	ranks := make([]int64, v.Len()+1)
	for i := range v.Len() {
		want := int64(words[i/64] >> (i % 64) & 1)
		ranks[i+1] = ranks[i] + want
		if bit, rank := v.Access(i); bit != want || rank != ranks[i] {
			t.Fatalf("Access(%d) = %d, %d, want %d, %d", i, bit, rank, want, ranks[i])
		}
		if copies := [2]int64{i - ranks[i], ranks[i]}[want]; i%37 == 0 && v.Select(want, copies) != i {
			t.Fatalf("Select(%d, %d) = %d, want %d", want, copies, v.Select(want, copies), i)
		}
	}
	for i := range v.Len() + 1 {
		v.PrefetchEntry(i)
		v.PrefetchCode(i)
		j := min(v.Len(), i+random.Int64N(80))
		if lo, hi := v.RankPair(i, j); lo != ranks[i] || hi != ranks[j] {
			t.Fatalf("RankPair(%d, %d) = %d, %d, want %d, %d", i, j, lo, hi, ranks[i], ranks[j])
		}
	}
	if got := v.Select(1, ranks[v.Len()]); got != v.Len() {
		t.Errorf("Select past the last one = %d, want %d", got, v.Len())
	}
}

func TestSizeFollowsDensity(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	// The entropy at these densities is 0, 0.337, 0.811 and 1.
	for sixteenths, most := range map[int]float64{0: 0.02, 1: 0.37, 4: 0.85, 8: 1.02} {
		words := make([]uint64, 4096)
		for i := range 64 * len(words) {
			if random.IntN(16) < sixteenths {
				words[i/64] |= 1 << (i % 64)
			}
		}
		v := write(Train(words), words)
		if got := float64(v.Bits()) / float64(v.Len()); got > most {
			t.Errorf("density %d/16 takes %.3f bits a bit, want at most %.2f", sixteenths, got, most)
		}
	}
}

func TestVerifyRefusesADamagedDirectory(t *testing.T) {
	words := mixedWords(rand.New(rand.NewPCG(7, 8)), 2000)
	sound := write(Train(words), words)
	for i := range len(sound.entries) - 2 {
		for _, change := range []entry{{Ones: 1}, {At: 1}, {At: 1 << 15}} {
			v := *sound
			v.entries = slices.Clone(v.entries)
			v.entries[i] = entry{Ones: v.entries[i].Ones ^ change.Ones, At: v.entries[i].At ^ change.At}
			if v.Verify() == nil {
				t.Errorf("entry %d changed by %v passes", i, change)
			}
		}
	}
}
