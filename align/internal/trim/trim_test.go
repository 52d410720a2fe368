package trim

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

const readLength = 100

type sequencer struct {
	*rand.Rand
	errorRate float64
}

func newSequencer(errorRate float64) sequencer {
	return sequencer{rand.New(rand.NewPCG(1, 2)), errorRate}
}

func (s sequencer) bases(n int) string {
	letters := make([]byte, n)
	for i := range letters {
		letters[i] = "ACGT"[s.IntN(4)]
	}
	return string(letters)
}

// read goes dark after the molecule's end.
func (s sequencer) read(molecule string) Read {
	letters := []byte(molecule + strings.Repeat("G", readLength))[:readLength]
	for i, letter := range letters {
		if s.Float64() < s.errorRate {
			letters[i] = strings.ReplaceAll("ACGT", string(letter), "")[s.IntN(3)]
		}
	}
	return Read{Letters: letters, Qualities: bytes.Repeat([]byte{'F'}, readLength)}
}

func (s sequencer) pair(insert, adapter1, adapter2 string) []Read {
	turned := make([]byte, len(insert))
	turn(turned, []byte(insert))
	pair := []Read{s.read(insert + adapter1), s.read(string(turned) + adapter2)}
	pair[0].HasMate = true
	return pair
}

func byItself(survey func() Census) Census { return survey() }

func kept(reads []Read, named ...string) (lengths []int) {
	New(named).Trim(reads, byItself)
	for _, r := range reads {
		lengths = append(lengths, r.Keep)
	}
	return lengths
}

func countWrongEnds(reads []Read, want []int) (wrong int) {
	for i, got := range kept(reads) {
		if got != want[i] {
			wrong++
		}
	}
	return wrong
}

func TestScanEqualsCounting(t *testing.T) {
	s := newSequencer(0)
	var scanner scanner
	for range 300 {
		text, p, need := []byte(s.bases(s.IntN(400))), probe([]byte(s.bases(probeLength))), 1+s.IntN(9)
		var want []int
		for at := range text {
			matches := 0
			for i := range min(probeLength, len(text)-at) {
				if text[at+i] == p[i] {
					matches++
				}
			}
			if matches >= need {
				want = append(want, at)
			}
		}
		scanner.load(text)
		if got := scanner.scan(&p, need); !slices.Equal(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
		if len(text) > 0 {
			var fast, plain places
			block := (*[blockPlaces + probeLength]byte)(scanner.text)
			scanBlock(&fast, block, &p, need)
			if scanBlockPlain(&plain, block, &p, need); fast != plain {
				t.Fatalf("the kernel finds %x, its twin %x", fast, plain)
			}
		}
	}
}

func TestPairsEndWithTheirInsert(t *testing.T) {
	s := newSequencer(0.01)
	adapter1, adapter2 := s.bases(60), s.bases(60)
	for name, c := range map[string]struct {
		shortest int
		adapters func() (string, string)
	}{
		"one unknown kit":        {0, func() (string, string) { return adapter1, adapter2 }},
		"another for every pair": {30, func() (string, string) { return s.bases(70), s.bases(70) }},
		"only a tail of G":       {30, func() (string, string) { return "", "" }},
	} {
		var reads []Read
		var want []int
		for range 2000 {
			size := c.shortest + s.IntN(250)
			first, second := c.adapters()
			reads, want = append(reads, s.pair(s.bases(size), first, second)...), append(want, min(size, readLength), min(size, readLength))
		}
		if wrong := countWrongEnds(reads, want); wrong > len(want)/500 {
			t.Errorf("%s: %d of %d reads end elsewhere", name, wrong, len(want))
		}
	}
}

func TestRepeatsAreNoReadThrough(t *testing.T) {
	s := newSequencer(0)
	unit, copied := s.bases(45), s.bases(50)
	reads := slices.Concat(
		s.pair(strings.Repeat("AC", 150), "", ""),
		s.pair(strings.Repeat(unit, 5)[:170], "", ""),
		s.pair(copied+s.bases(200)+copied, "", ""),
		s.pair(strings.Repeat("AC", 30), commonAdapters[0].letters, commonAdapters[1].letters))
	for range 200 {
		reads = append(reads, s.pair(s.bases(300), "", "")...)
	}
	if got, want := kept(reads)[:8], []int{100, 100, 100, 100, 100, 100, 60, 60}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestOddPairs(t *testing.T) {
	s := newSequencer(0)
	unequal, dark, unread := s.pair(s.bases(70), s.bases(40), s.bases(40)), s.pair(s.bases(80), s.bases(40), ""), s.pair(s.bases(50), commonAdapters[0].letters, "")
	unequal[1] = Read{Letters: unequal[1].Letters[:40]}
	copy(dark[1].Letters[45:], "TCTCT"+strings.Repeat("G", 50))
	copy(unread[1].Letters, strings.Repeat("N", readLength))
	got := kept(slices.Concat(unequal, dark, unread, []Read{{HasMate: true}, {}}))
	if want := []int{70, 40, 80, 50, 50, 50, 0, 0}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestSingleReads(t *testing.T) {
	s := newSequencer(0)
	const own = "TTAGCCATGCAT"
	single := func(insert int, adapter string) Read {
		return s.read(s.bases(insert)[:max(insert-4, 0)] + "TCTC"[:min(insert, 4)] + adapter + s.bases(100))
	}
	for _, common := range commonAdapters {
		adapter := common.letters
		if got := kept([]Read{single(40, adapter), single(0, adapter), single(95, adapter), single(98, adapter), single(200, "")}); !slices.Equal(got, []int{40, 0, 95, 100, 100}) {
			t.Errorf("%s leaves %v", adapter, got)
		}
	}
	reads := []Read{single(40, own), single(95, own), single(95, commonAdapters[0].letters), s.read("TCTCTCTC"), single(91, "GGGGGGGGG"), single(70, "GGGGGGGGGGGGGGGTGGGGGGGGGGGGGA")}
	if got := kept(reads); !slices.Equal(got, []int{100, 100, 100, 8, 100, 70}) {
		t.Errorf("with no adapter in sight: %v", got)
	}
	if got := kept(reads, own)[:3]; !slices.Equal(got, []int{40, 95, 100}) {
		t.Errorf("with a named one: %v", got)
	}
}

func TestDimersThatLackTheAdaptersFirstBases(t *testing.T) {
	s := newSequencer(0)
	first, second, tail := commonAdapters[0].letters, commonAdapters[1].letters, strings.Repeat("A", 30)+s.bases(60)
	for lacking := range maxLacking + 1 {
		// No other read shows the adapter.
		pairs := slices.Concat(s.pair("", first[lacking:]+tail, second[lacking:]+tail), s.pair("", s.bases(100), second[lacking:]+tail), s.pair(s.bases(300), "", ""))
		if got := kept(pairs); !slices.Equal(got, []int{0, 0, 0, 0, 100, 100}) {
			t.Errorf("pairs without %d bases keep %v", lacking, got)
		}
		if got := kept([]Read{s.read(first[lacking:] + tail), s.read(first[1:9] + strings.Repeat("T", 100))}); !slices.Equal(got, []int{0, 100}) {
			t.Errorf("single reads without %d bases keep %v", lacking, got)
		}
	}
}

func TestEachMateEndsWithItsOwnInsertAroundAGap(t *testing.T) {
	s := newSequencer(0.005)
	for name, adapters := range map[string][2]string{"known": {commonAdapters[0].letters, commonAdapters[1].letters}, "learnt": {s.bases(40), s.bases(40)}} {
		var reads []Read
		var want []int
		for i := range 2000 {
			insert := s.bases(40 + s.IntN(50))
			at, gap := s.IntN(len(insert)-maxGap), 1+s.IntN(1+s.IntN(maxGap))
			copies := [2]string{insert, insert}
			if i%2 == 0 {
				copies[s.IntN(2)] = insert[:at] + insert[at+gap:]
			}
			for mate, own := range copies {
				reads, want = append(reads, s.pair(own, adapters[0], adapters[1])[mate]), append(want, len(own))
			}
		}
		if wrong := countWrongEnds(reads, want); wrong > len(want)/200 {
			t.Errorf("%s adapters: %d of %d reads end elsewhere", name, wrong, len(want))
		}
	}
}

func TestTheAdapterThatComesFirstIsFoundAndNamed(t *testing.T) {
	s := newSequencer(0.002)
	truSeq := commonAdapters[0].letters + "CGATTACA" + "ATC" + flowCellEnd
	for want, tail := range map[string]string{
		"(TruSeq read 1)":          truSeq,
		"(Nextera)":                "CTGTCTCTTATACACATCTCCGAGCCCACGAGACGATTACAGATC" + flowCellEnd,
		"(QIAseq miRNA)":           "AACTGTAGGCACCATCAAT" + s.bases(12) + truSeq,
		"(Illumina small RNA 1.0)": flowCellEnd,
		"(Illumina small RNA 1.5)": "ATC" + flowCellEnd,
	} {
		var reads []Read
		for range 1000 {
			reads = append(reads, s.read(s.bases(22)+tail+s.bases(100)))
		}
		trimmer := New(nil)
		trimmer.Trim(reads, byItself)
		if found := trimmer.Found(); len(found) != 1 || !strings.HasSuffix(found[0], want) {
			t.Errorf("found %q, want %s", found, want)
		}
		if wrong := slices.DeleteFunc(reads, func(r Read) bool { return r.Keep == 22 }); len(wrong) > 2 {
			t.Errorf("%s: %d reads end elsewhere", want, len(wrong))
		}
	}
}

func TestCopiesThatDifferByAGapAreNoReadThrough(t *testing.T) {
	s := newSequencer(0)
	copied := s.bases(90)
	reads := s.pair(copied+s.bases(100)+copied[:40]+copied[41:], "", "")
	for range 200 {
		reads = append(reads, s.pair(s.bases(300), "", "")...)
	}
	if got := kept(reads)[:2]; !slices.Equal(got, []int{100, 100}) {
		t.Errorf("got %v", got)
	}
}

func TestOneBaseOfAnAdapterIsCutAfterAFilledInEnd(t *testing.T) {
	s := newSequencer(0)
	for end, want := range map[string]int{"TTGA": 99, "CCGAG": 98, "TTGAGATCGGAAG": 90, "TTGAC": 100, "ATGA": 100, "TTG": 100} {
		for _, isOn := range []bool{true, false} {
			trimmer, reads := New(nil), []Read{s.read(s.bases(readLength-len(end)) + end)}
			trimmer.FilledInEnds = isOn
			trimmer.Trim(reads, byItself)
			if got := reads[0].Keep; isOn && got != want || !isOn && got != readLength {
				t.Errorf("with FilledInEnds %v, a read that ends in %s keeps %d bases", isOn, end, got)
			}
		}
	}
}

func BenchmarkPairsWithLongInserts(b *testing.B) {
	s, trimmer := newSequencer(0.01), New(nil)
	var reads []Read
	for range 1000 {
		reads = append(reads, s.pair(s.bases(400), "", "")...)
	}
	for b.Loop() {
		trimmer.Trim(reads, func(func() Census) Census { return Census{} })
	}
}

func TestPoorBasesOfAnAdapterMayBeWrong(t *testing.T) {
	s := newSequencer(0)
	const adapter, insert = "AGATCGGAAGAGCACACGTC", readLength - 10
	for quality, want := range map[byte]int{'#': insert, 'F': readLength} {
		read := s.read(s.bases(insert) + "AGTTCGGTAG")
		read.Qualities[insert+2], read.Qualities[insert+7] = quality, quality
		if got := kept([]Read{read}, adapter)[0]; got != want {
			t.Errorf("with two wrong bases of quality %c, %d are kept, want %d", quality, got, want)
		}
	}
}
