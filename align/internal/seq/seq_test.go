package seq

import (
	"bytes"
	"math/rand/v2"
	"slices"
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

func TestEncodeEqualsPortableTwin(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for range 300 {
		text := randomLetters(rng, "AACCGGTTNRa\x00\xc1")
		padded, words := slices.Concat(make([]byte, 64), text, make([]byte, 64)), Words(len(text))-1
		var bases [2][]byte
		var planes [2][]Planes
		var counts [2]int
		for i, run := range []func([]byte, []byte, []Planes, []Planes) int{encode, encodePortable} {
			bases[i], planes[i] = make([]byte, 128*words), make([]Planes, 2*words)
			counts[i] = run(padded, bases[i], planes[i][:words], planes[i][words:])
		}
		if counts[0] != counts[1] || !bytes.Equal(bases[0], bases[1]) || !slices.Equal(planes[0], planes[1]) {
			t.Fatalf("%q is encoded differently", text)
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

func TestUnpackEqualsPortableTwin(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	for shift := range 64 {
		planes := make([]Planes, 2+rng.IntN(3))
		for i := range 4 * len(planes) {
			planes[i/4][i%4] = rng.Uint64()
		}
		got, want := make([]byte, 64*len(planes[1:])), make([]byte, 64*len(planes[1:]))
		unpack(got, planes, shift)
		if unpackPortable(want, planes, shift); !bytes.Equal(got, want) {
			t.Fatalf("from bit %d: got %v, want %v", shift, got, want)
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
