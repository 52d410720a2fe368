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
		length := int64(len(written.entries)-2) * SpanBits
		v := Open(r, "", length)
		if r.Err != nil {
			t.Fatal(r.Err)
		}
		if err := v.Verify(); err != nil {
			t.Fatal(err)
		}
		compareWithScan(t, v, append(words, make([]uint64, spanChunks+1)...), length)
	}
}

func compareWithScan(t *testing.T, v *Vector, words []uint64, length int64) {
	var ones uint64
	for i := range uint64(length + 1) {
		var got [1]uint64
		bit := words[i/64] >> (i % 64) & 1
		if v.Ranks(got[:], []uint64{i}); got[0] != ones<<1|bit {
			t.Fatalf("position %d has bit %d after %d ones, want %d after %d", i, got[0]&1, got[0]>>1, bit, ones)
		}
		ones += bit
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
