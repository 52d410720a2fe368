package seq

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/biogo/biogo/alphabet"
)

func randomLetters(rng *rand.Rand, from string) []byte {
	letters := make([]byte, rng.IntN(200))
	for i := range letters {
		letters[i] = from[rng.IntN(len(from))]
	}
	return letters
}

func TestBatchSpellsBothStrands(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	var batch Batch
	for trial := range 300 {
		text := randomLetters(rng, []string{"ACGT", "AAACCCGGGTTTRYKMSWBDHVN"}[trial%2])
		var read Read
		batch.Add(&read, text)
		if read.Unknown != bytes.Count(text, []byte("N")) || read.Plain == bytes.ContainsAny(text, "RYKMSWBDHVN") {
			t.Fatalf("%s: %d unknown, plain %v", text, read.Unknown, read.Plain)
		}
		from := rng.IntN(len(text) + 1)
		unpacked := Unpack(nil, read.Planes[Forward], from, len(text)-from)
		for i, letter := range text {
			complement, _ := alphabet.DNAredundant.Complement(alphabet.Letter(letter))
			if Letter(read.Planes[Forward], i) != letter || Letter(read.Planes[Reverse], len(text)-1-i) != byte(complement) {
				t.Fatalf("%s: letter %d is wrong", text, i)
			}
			if base := bytes.IndexByte([]byte("ACGT"), letter); base >= 0 &&
				(int(batch.Bases[int(read.Offset[Forward])+i]) != base || int(batch.Bases[int(read.Offset[Reverse])+len(text)-1-i]) != 3-base) {
				t.Fatalf("%s: base %d is wrong", text, i)
			}
			if alleles := allelesOf[letter]; i >= from && unpacked[i-from] != alleles<<1|min(alleles, 1) {
				t.Fatalf("%s: letter %d unpacks to %d", text, i, unpacked[i-from])
			}
		}
	}
}

// encodePlain takes a letter at a time.
func encodePlain(padded, bases []byte, forward, reverse []Planes) (count int) {
	letters := padded[64 : len(padded)-64]
	for i, letter := range letters {
		if base, j := strings.IndexByte("ACGT", letter), len(letters)-1-i; base >= 0 {
			bases[i], bases[len(bases)/2+j] = byte(base), byte(3-base)
			forward[i>>6][base] |= 1 << (i & 63)
			reverse[j>>6][3-base] |= 1 << (j & 63)
			count++
		}
	}
	return count
}

func TestUnpackEqualsPortableTwin(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	for shift := range 64 {
		planes := make([]Planes, 2+rng.IntN(3))
		for i := range planes {
			planes[i] = Planes{rng.Uint64(), rng.Uint64(), rng.Uint64(), rng.Uint64()}
		}
		got, portable := make([]byte, 64*len(planes)-64), make([]byte, 64*len(planes)-64)
		unpack(got, planes, shift)
		unpackPortable(portable, planes, shift)
		for i := range got {
			if alleles := Alleles(planes, shift+i); got[i] != alleles<<1|min(alleles, 1) || portable[i] != got[i] {
				t.Fatalf("shift %d: alleles %b unpack to %b, and portably to %b", shift, alleles, got[i], portable[i])
			}
		}
	}
}

func TestEncodersEqualThePlainOne(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for range 300 {
		text := randomLetters(rng, "AACCGGTTNRa\x00\xc1")
		if len(text) > 0 {
			text[rng.IntN(len(text))] = byte(rng.Uint32())
		}
		padded, words := slices.Concat(make([]byte, 64), text, make([]byte, 64)), Words(len(text))-1
		var bases [3][]byte
		var planes [3][]Planes
		var counts [3]int
		for i, run := range []func([]byte, []byte, []Planes, []Planes) int{encodePlain, encode, encodePortable} {
			bases[i], planes[i] = make([]byte, 128*words), make([]Planes, 2*words)
			counts[i] = run(padded, bases[i], planes[i][:words], planes[i][words:])
			if counts[0] != counts[i] || !bytes.Equal(bases[0], bases[i]) || !slices.Equal(planes[0], planes[i]) {
				t.Fatalf("encoder %d differs on %q", i, text)
			}
		}
	}
}

func TestMaskEqualsBools(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	for range 500 {
		set := make([]bool, 1+rng.IntN(300))
		mask := Mask(nil).Cleared(len(set))
		for range rng.IntN(4) {
			from := rng.IntN(len(set))
			to := min(len(set), from+rng.IntN(1+rng.IntN(100)))
			mask.Fill(from, to)
			copy(set[from:to], slices.Repeat([]bool{true}, to-from))
		}
		from := rng.IntN(len(set))
		to := from + rng.IntN(len(set)-from+1)
		next, previous := from, to-1
		for next < to && !set[next] {
			next++
		}
		for previous >= from && !set[previous] {
			previous--
		}
		if mask.Next(from, to) != next || mask.Previous(from, to) != previous {
			t.Fatalf("in [%d, %d) of %x: next %d, previous %d", from, to, mask, mask.Next(from, to), mask.Previous(from, to))
		}
	}
}

func TestNoveltyEqualsAPlainCount(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 5))
	var batch Batch
	for trial := range 500 {
		text := randomLetters(rng, []string{"ACGT", "AAAAAAAT", "AAAAARN"}[trial%3])
		var read Read
		batch.Add(&read, text)
		start := rng.IntN(len(text) + 1)
		end := start + rng.IntN(len(text)-start+1)
		want := end - start
		for period := 1; period <= maxPeriod; period++ {
			differences := 0
			for i := start; i+period < end; i++ {
				if allelesOf[text[i]]&allelesOf[text[i+period]] == 0 {
					differences++
				}
			}
			want = min(want, period+differences*4/3)
		}
		if got := read.Novelty(start, end); got != want {
			t.Fatalf("%s: got %d, want %d", text[start:end], got, want)
		}
	}
}

// BenchmarkKernels encodes and unpacks a read of 150 bases, with the chosen kernels and the portable ones.
func BenchmarkKernels(b *testing.B) {
	padded := slices.Concat(make([]byte, 64), bytes.Repeat([]byte("GATTC"), 30), make([]byte, 64))
	bases, forward, reverse := make([]byte, 6*64), make([]Planes, 4), make([]Planes, 3)
	for b.Loop() {
		encode(padded, bases, forward[:3], reverse)
		encodePortable(padded, bases, forward[:3], reverse)
		unpack(bases, forward, 0)
		unpackPortable(bases, forward, 0)
	}
}
