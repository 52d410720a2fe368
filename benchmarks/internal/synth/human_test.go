package synth

import (
	"bytes"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/wavelign/wavelign/formats/fasta"
)

// madeUpSource stands in for human sequence: random, with copies of an element around each landmark.
type madeUpSource struct {
	path     string
	letters  []byte
	elements [][]byte
}

func newMadeUpSource(t *testing.T, landmarks ...landmark) madeUpSource {
	t.Helper()
	random := NewRandom(7)
	s := madeUpSource{path: filepath.Join(t.TempDir(), "source.fa")}
	for _, l := range landmarks {
		element := slices.Concat(randomBases(l.before, random), []byte(l.word), randomBases(l.after, random))
		s.elements = append(s.elements, element)
		for range 40 {
			copied := mutate(nil, element, random, 0.01)
			turnAtRandom(copied, random)
			s.letters = slices.Concat(s.letters, copied, randomBases(50, random), bytes.Repeat([]byte("CA"), 10))
		}
	}
	s.letters = append(s.letters, randomBases(isochoreLength, random)...)
	if err := os.WriteFile(s.path, slices.Concat([]byte(">source\n"), s.letters, []byte("\n")), 0o666); err != nil {
		t.Fatal(err)
	}
	return s
}

func humanLikeSource(t *testing.T) madeUpSource {
	t.Helper()
	return newMadeUpSource(t, aluLandmark, l1Landmark, alphaLandmark)
}

// written joins the contigs of a genome.
func written(t *testing.T, write func(*fasta.Writer) error) (letters []byte) {
	t.Helper()
	var text bytes.Buffer
	out := NewWriter(&text)
	if err := write(out); err != nil {
		t.Fatal(err)
	}
	if err := out.Flush(); err != nil {
		t.Fatal(err)
	}
	for line := range bytes.Lines(text.Bytes()) {
		if line[0] != '>' {
			letters = append(letters, bytes.TrimSpace(line)...)
		}
	}
	return letters
}

// occurrences draws words from one text and counts each on both strands of another.
func occurrences(from, in []byte, length int, random *rand.Rand) (counts []int) {
	const samples = 2000
	seen := map[string]*int{}
	var drawn []*int
	for range samples {
		word := slices.Clone(from[random.IntN(len(from)-length):][:length])
		if seen[string(word)] == nil {
			count := new(int)
			seen[string(word)] = count
			reverseComplement(word)
			seen[string(word)] = count
		}
		drawn = append(drawn, seen[string(word)])
	}
	for i := range len(in) - length + 1 {
		if count := seen[string(in[i:i+length])]; count != nil {
			*count++
		}
	}
	for _, count := range drawn {
		counts = append(counts, *count)
	}
	return counts
}

func shareAtLeast(counts []int, least int) float64 {
	return float64(len(slices.DeleteFunc(slices.Clone(counts), func(n int) bool { return n < least }))) / float64(len(counts))
}

func wantBetween(t *testing.T, what string, got, low, high float64) {
	t.Helper()
	if !(got >= low && got <= high) {
		t.Errorf("%s is %.4g, want %g to %g", what, got, low, high)
	}
}

func TestConsensusIsTheElementThatTheCopiesCameFrom(t *testing.T) {
	made := humanLikeSource(t)
	s, err := learn(made.path)
	if err != nil {
		t.Fatal(err)
	}
	for i, got := range [][]byte{s.alu, s.l1, s.alpha} {
		if !bytes.Equal(got, made.elements[i]) {
			t.Errorf("element %d of %d bases came out as another of %d", i, len(made.elements[i]), len(got))
		}
	}
}

func TestMicrosatellitesAreWholeRunsOfAShortUnit(t *testing.T) {
	const spacer = "GTCAGCTTGACGGATCCTAGTG"
	want := []string{strings.Repeat("A", 14), strings.Repeat("CA", 9) + "C", strings.Repeat("AATGC", 4)}
	text := spacer + strings.Join(append(want, strings.Repeat("A", 13), strings.Repeat("AACTGCC", 5)), spacer) + spacer
	if got := bytes.Join(microsatellites([]byte(text)), []byte(" ")); string(got) != strings.Join(want, " ") {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestHumanIsReproducibleAndOfTheSizeAskedFor(t *testing.T) {
	path := humanLikeSource(t).path
	draw := func(seed uint64) []byte {
		return written(t, func(out *fasta.Writer) error { return Human(out, path, NewRandom(seed), 1_234_567) })
	}
	genome := draw(1)
	if len(genome) != 1_234_567 || len(bytes.Trim(genome, bases)) > 0 {
		t.Errorf("got %d letters, or some that are not bases", len(genome))
	}
	if !bytes.Equal(genome, draw(1)) || bytes.Equal(genome, draw(2)) {
		t.Error("the genome does not follow its seed")
	}
}

func TestHumanIsMostlyUniqueAndNoCopyOfItsSource(t *testing.T) {
	source, random := humanLikeSource(t), NewRandom(3)
	genome := written(t, func(out *fasta.Writer) error { return Human(out, source.path, random, 5_000_000) })
	wantBetween(t, "the share of 100-base words with a twin", shareAtLeast(occurrences(genome, genome, 100, random), 2), 0.04, 0.12)
	unique := source.letters[len(source.letters)-isochoreLength:]
	wantBetween(t, "the share of the source's unique words kept", shareAtLeast(occurrences(unique, genome, 24, random), 1), 0, 0)

	// A whole genome's 1.1 million Alus are 1,770 here, and at their ages about an eighth of them keep a given word.
	alus := occurrences(source.elements[0], genome, 16, random)
	slices.Sort(alus)
	wantBetween(t, "the median count of an Alu word", float64(alus[len(alus)/2]), 110, 440)
}

func TestHumanRefusesWhatItCannotModel(t *testing.T) {
	for want, err := range map[string]error{
		"too little L1":   Human(nil, newMadeUpSource(t, aluLandmark, alphaLandmark).path, NewRandom(1), HumanSize),
		"below the least": Human(nil, humanLikeSource(t).path, NewRandom(1), 1000),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestChromosomesAddUp(t *testing.T) {
	for size, count := range map[int64]int{HumanSize: 23, 270_000_001: 3, smallestSize: 1} {
		lengths, sum := chromosomeLengths(size), int64(0)
		for _, length := range lengths {
			sum += int64(length)
		}
		if len(lengths) != count || sum != size || lengths[0] > 250_000_000 {
			t.Errorf("%d bases are cut into %d", size, lengths)
		}
	}
}

func TestCopiesHaveTheirWavesMeanLength(t *testing.T) {
	const copies = 5000
	random := NewRandom(4)
	f := subfamily{wave: wave{length: 1500, age: 0.02}, founder: randomBases(6000, random)}
	total, whole := 0, 0
	for range copies {
		length := len(f.insert(nil, random))
		if total += length; length > 5900 {
			whole++
		}
	}
	wantBetween(t, "the mean length", float64(total)/copies, 1420, 1580)
	wantBetween(t, "the share of whole copies", float64(whole)/copies, 0.04, 0.09)
}

func TestEvolveFavoursCpGsAndTransitions(t *testing.T) {
	const n, divergence = 200_000, 0.02
	random := NewRandom(5)
	changed := evolve(nil, bytes.Repeat([]byte("A"), n), random, divergence)
	count := func(word string) float64 { return float64(bytes.Count(changed, []byte(word))) / n }
	wantBetween(t, "the share of A turned into G", count("G"), 0.011, 0.014)
	wantBetween(t, "the share of A turned into T", count("T"), 0.0025, 0.0045)
	changed = evolve(nil, bytes.Repeat([]byte("ACG"), n), random, divergence)
	wantBetween(t, "the share of CpGs kept", count("CG"), 0.68, 0.72)
}

func TestDuplicationsFillTheirShareWithSegmentsThatHaveRelatives(t *testing.T) {
	const total = 2_000_000
	s, err := learn(humanLikeSource(t).path)
	if err != nil {
		t.Fatal(err)
	}
	random := NewRandom(6)
	letters := bytes.Join(duplications(newEuchromatin(s, random), total, random), nil)
	wantBetween(t, "the bases drawn", float64(len(letters)), 0.99*total, 1.01*total)
	wantBetween(t, "the share of 32-base words with a twin", shareAtLeast(occurrences(letters, letters, 32, random), 2), 0.6, 0.97)
}

func TestAnArrayHasAsManyDistinctWordsAsItsMutationsMake(t *testing.T) {
	const length, word = 1_000_000, 100
	random := NewRandom(8)
	a := array{monomer: randomBases(171, random), shortestUnit: 1500, longestUnit: 2500, monomerDivergence: 0.15, exactShare: 0.5, unitDivergence: 0.01}
	letters := a.draw(nil, length, random)
	distinct, counts := 0.0, occurrences(letters, letters, word, random)
	for _, count := range counts {
		distinct += 1 / float64(count)
	}
	want := (1 - a.exactShare) * (1 - math.Exp(-a.unitDivergence*word))
	wantBetween(t, "the share of distinct words", distinct/float64(len(counts)), want-0.05, want+0.05)
}

func TestFamilyCopiesAreAlikeButDistinct(t *testing.T) {
	random := NewRandom(9)
	letters := written(t, func(out *fasta.Writer) error { return Family(out, random, 1000) })
	wantBetween(t, "the length", float64(len(letters)), 299_500, 300_500)
	// The mean of exp(-12 d) for d from 0.02 to 0.15 is 0.4.
	wantBetween(t, "the share of 12-base words that are the unit's", shareAtLeast(occurrences(letters, letters, 12, random), 200), 0.35, 0.46)
	wantBetween(t, "the share of 200-base words with a twin", shareAtLeast(occurrences(letters, letters, 200, random), 2), 0, 0.01)
}
