package align_test

import (
	"bytes"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/wavelign/wavelign/align"
	"github.com/wavelign/wavelign/index"
)

func TestSingleReads(t *testing.T) {
	s := newSource(1)
	a, b := s.bases(20_000), s.bases(20_000)
	copy(a[5000:], "NNN")
	copy(a[8000:], bytes.Repeat([]byte("N"), 1000))
	copy(a[12_060:], "CAAAAAAAAG")
	a[3074], a[3114], a[3075], a[3115] = 'A', 'C', 'G', 'T' // a gap from 3075 to 3115 cannot slide
	b[999], b[1000], a[15_089], a[15_090] = 'A', 'C', 'G', 'T'
	g := newGenome(t, index.Fast, a, b)
	insertion := slices.Concat([]byte("T"), s.bases(28), []byte("C"))
	for _, c := range []struct {
		name, want string
		read       []byte
	}{
		{"forward", "c0:100+ 150M", a[100:250]},
		{"reverse", "c1:100- 150M", reverseComplement(b[100:250])},
		{"at the start", "c0:0+ 100M", a[:100]},
		{"at the end", "c1:19900+ 100M", b[19_900:]},
		{"over the start", "c0:0+ 20S80M", slices.Concat(s.bases(20), a[:80])},
		{"over the end", "c1:19920+ 80M20S", slices.Concat(b[19_920:], s.bases(20))},
		{"from one contig into the next", "c0:19910+ 90M60S, c1:0+ 90S60M", slices.Concat(a[19_910:], b[:60])},
		{"over a few N", "c0:4950+ 100M", slices.Concat(a[4950:5000], []byte("ACG"), a[5003:5050])},
		{"into a long run of N", "c0:7930+ 70M50S", slices.Concat(a[7930:8000], s.bases(50))},
		{"out of a long run of N", "c0:9000+ 50S70M", slices.Concat(s.bases(50), a[9000:9070])},
		{"with N", "c0:200+ 100M", slices.Concat(a[200:240], []byte("NN"), a[242:300])},
		{"long deletion", "c0:3000+ 75M40D75M", slices.Concat(a[3000:3075], a[3115:3190])},
		{"long insertion", "c0:3015+ 60M30I60M", slices.Concat(a[3015:3075], insertion, a[3075:3135])},
		{"gap in a homopolymer", "c0:12000+ 61M1D78M", slices.Concat(a[12_000:12_065], a[12_066:12_140])},
		{"the same, reversed", "c0:12000- 61M1D78M", reverseComplement(slices.Concat(a[12_000:12_065], a[12_066:12_140]))},
		{"chimeric", "c0:15000+ 90M60S, c1:1000+ 90S60M", slices.Concat(a[15_000:15_090], b[1000:1060])},
		{"35 bases", "c1:7000+ 35M", b[7000:7035]},
		{"empty", "", nil},
		{"one base", "", []byte("A")},
		{"all N", "", bytes.Repeat([]byte("N"), 150)},
		{"foreign", "", s.bases(150)},
	} {
		result := g.mapRead(t, c.read)
		if got := spellParts(result); got != c.want {
			t.Errorf("%s: got %q, want %q", c.name, got, c.want)
		}
		for _, part := range result.Parts {
			if part.MapQ < 50 {
				t.Errorf("%s: %s has MAPQ %d", c.name, spell(part), part.MapQ)
			}
		}
	}
}

func TestExactRepeatsShareTheirReads(t *testing.T) {
	for _, copies := range []int{2, 4, 1000} {
		s := newSource(3)
		const period, unitLength = 520, 500
		unit := s.bases(unitLength)
		var contig []byte
		for range copies {
			contig = slices.Concat(contig, unit, s.bases(period-unitLength))
		}
		var reads []align.Read
		for start := range unitLength - 100 {
			reads = append(reads, align.Read{Seq: unit[start : start+100]})
		}
		bins := make([]int, min(copies, 4))
		for i, result := range newGenome(t, index.Fast, contig).mapReads(t, align.DefaultOptions(), reads...) {
			primary := result.Parts[0]
			if primary.MapQ != 0 || primary.RivalScore != 100 || int(primary.Start)%period != i || len(result.Rivals) != (copies-1)%999 {
				t.Fatalf("%d copies: %s has MAPQ %d, rival score %d and %d rivals", copies, spell(primary), primary.MapQ, primary.RivalScore, len(result.Rivals))
			}
			bins[int(primary.Start)/period*len(bins)/copies]++
		}
		if even := len(reads) / len(bins); 10*slices.Min(bins) < 7*even {
			t.Errorf("%d copies: the reads fall as %v", copies, bins)
		}
	}
}

func TestOneMismatchGivesAMiddlingQuality(t *testing.T) {
	s := newSource(4)
	unit := s.bases(300)
	unit[150] = 'A'
	variant := slices.Clone(unit)
	variant[150] = 'C'
	result := newGenome(t, index.Fast, slices.Concat(unit, s.bases(500), variant)).mapRead(t, variant[100:200])
	// Without qualities, a given wrong base is expected in about one base of 400.
	if p := result.Parts[0]; spell(p) != "c0:900+ 100M" || p.MapQ != 26 || p.RivalScore != 95 {
		t.Errorf("%s has MAPQ %d and rival score %d", spell(p), p.MapQ, p.RivalScore)
	}
}

func TestAUniquePartBesideARepeatKeepsItsQuality(t *testing.T) {
	s := newSource(5)
	repeat, unique := s.bases(200), s.bases(5000)
	options := align.DefaultOptions()
	options.KeepSupplementaryMapQ = true
	g := newGenome(t, index.Fast, slices.Concat(repeat, s.bases(500), repeat), unique)
	parts := g.mapReads(t, options, align.Read{Seq: slices.Concat(repeat[:100], unique[700:760])})[0].Parts
	if len(parts) != 2 || parts[0].MapQ != 0 || parts[1].MapQ != 60 {
		t.Errorf("got %+v", parts)
	}
}

func TestPairs(t *testing.T) {
	s := newSource(6)
	a, b := s.bases(40_000), s.bases(5000)
	for _, at := range []int{2000, 20_000, 30_000} {
		copy(a[at:], a[10_200:10_400])
	}
	a[4060], a[3999] = 'C', 'G'
	var library []align.Read
	for range 100 {
		start := s.IntN(len(a) - 500)
		library = append(library, pairOf(a[start:start+330+s.IntN(140)], 100)...)
	}
	// A mismatch in every ninth base leaves no seed.
	seedless := pairOf(slices.Clone(a[6000:6400]), 100)
	for i := 8; i < 95; i += 9 {
		seedless[1].Seq[i] = "CGTA"[strings.IndexByte("ACGT", seedless[1].Seq[i])]
	}
	adapter := bytes.Repeat([]byte("A"), 40)
	mates := func(first, second []byte) []align.Read {
		return []align.Read{{Seq: first, Role: align.First}, {Seq: second, Role: align.Second}}
	}
	g := newGenome(t, index.Fast, a, b)
	for _, c := range []struct {
		name, want string
		proper     bool
		pair       []align.Read
	}{
		{"ordinary", "c0:500+ 100M | c0:800- 100M", true, pairOf(a[500:900], 100)},
		{"mate in a repeat", "c0:9950+ 100M | c0:10250- 100M", true, pairOf(a[9950:10_350], 100)},
		{"mate without a seed", "c0:6000+ 100M | c0:6300- 100M", true, seedless},
		{"too far apart", "c0:5000+ 100M | c0:7900- 100M", false, pairOf(a[5000:8000], 100)},
		{"on two contigs", "c0:500+ 100M | c1:800- 100M", false, mates(a[500:600], reverseComplement(b[800:900]))},
		{"facing outwards", "c0:500- 100M | c0:800+ 100M", false, mates(reverseComplement(a[500:600]), a[800:900])},
		{"foreign mate", "c0:500+ 100M | ", false, mates(a[500:600], s.bases(100))},
		{"empty mate", " | c0:500+ 100M", false, mates(nil, a[500:600])},
		{"insert shorter than the reads", "c0:4000+ 60M40S | c0:4000- 40S60M", false,
			mates(slices.Concat(a[4000:4060], adapter), slices.Concat(reverseComplement(a[4000:4060]), adapter))},
	} {
		results := g.mapReads(t, align.DefaultOptions(), slices.Concat(c.pair, library)...)
		got := spellParts(results[0]) + " | " + spellParts(results[1])
		if got != c.want || results[0].Proper != c.proper || results[1].Proper != c.proper {
			t.Errorf("%s: got %q, proper %v; want %q, %v", c.name, got, results[0].Proper, c.want, c.proper)
		}
		for _, part := range slices.Concat(results[0].Parts, results[1].Parts) {
			if part.MapQ < 40 {
				t.Errorf("%s: %s has MAPQ %d", c.name, spell(part), part.MapQ)
			}
		}
	}
}

func TestLibrariesOfEveryShapeAreLearnt(t *testing.T) {
	s := newSource(7)
	contig := s.bases(50_000)
	g := newGenome(t, index.Fast, contig)
	same := func(b []byte) []byte { return b }
	for name, c := range map[string]struct {
		insert        int
		first, second func([]byte) []byte
	}{
		"overlapping":   {100, same, reverseComplement},
		"long, outward": {3000, reverseComplement, same},
		"same strand":   {500, same, same},
	} {
		var reads []align.Read
		for range 80 {
			fragment := contig[s.IntN(40_000):][:c.insert+s.IntN(c.insert/10)]
			reads = append(reads, align.Read{Seq: c.first(fragment[:100]), Role: align.First},
				align.Read{Seq: c.second(fragment[len(fragment)-100:]), Role: align.Second})
		}
		if slices.ContainsFunc(g.mapReads(t, align.DefaultOptions(), reads...), func(r align.Result) bool { return !r.Proper }) {
			t.Errorf("%s: a pair is not proper", name)
		}
	}
}

// messy returns contigs with repeats, codes and N, and pairs and single reads of every length from them.
func messy(s source, fragments int) (contigs [][]byte, reads [][]align.Read) {
	family := s.bases(300)
	for range 4 {
		var contig []byte
		for range 6 {
			contig = slices.Concat(contig, s.withCodes(s.bases(s.IntN(800)), 0.01), s.noisy(family, 0.02, 0.003),
				bytes.Repeat(s.bases(1+s.IntN(30)), s.IntN(12)), bytes.Repeat([]byte("N"), s.IntN(2)*s.IntN(400)))
		}
		contigs = append(contigs, contig)
	}
	all := slices.Concat(append(contigs, []byte("ACGT"))...)
	for range fragments {
		length := 1 + s.IntN([]int{400, 400, 400, 2500}[s.IntN(4)])
		fragment := s.noisy(s.haplotype(all[s.IntN(len(all)-length):][:length]), 0.1*s.Float64()*s.Float64(), 0.005)
		if fragment = s.withCodes(fragment, 0.002); s.IntN(3) == 0 {
			reads = append(reads, []align.Read{{Seq: fragment}})
		} else {
			reads = append(reads, pairOf(fragment, min(len(fragment), 150)))
		}
	}
	return append(contigs, []byte("A")), reads
}

func TestOrderChangesNothingWithAFixedInsertSize(t *testing.T) {
	s := newSource(8)
	contigs, fragments := messy(s, 400)
	g, options := newGenome(t, index.Fast, contigs...), align.DefaultOptions()
	options.Insert = align.InsertSize{Mean: 250, SD: 60}
	want := g.mapReads(t, options, slices.Concat(fragments...)...)
	slices.Reverse(fragments)
	got := g.mapReads(t, options, slices.Concat(fragments...)...)
	for _, fragment := range fragments {
		n := len(fragment)
		if a, b := fmt.Sprint(got[:n]), fmt.Sprint(want[len(want)-n:]); a != b {
			t.Fatalf("%s gives %s or %s", fragment[0].Seq, a, b)
		}
		got, want = got[n:], want[:len(want)-n]
	}
}

func TestLayoutsGiveTheSameResults(t *testing.T) {
	contigs, fragments := messy(newSource(9), 120)
	reads := slices.Concat(fragments...)
	fast := newGenome(t, index.Fast, contigs...).mapReads(t, align.DefaultOptions(), reads...)
	compact := newGenome(t, index.Compact, contigs...).mapReads(t, align.DefaultOptions(), reads...)
	for i := range reads {
		if !reflect.DeepEqual(fast[i], compact[i]) {
			t.Fatalf("%s gives %v or %v", reads[i].Seq, fast[i], compact[i])
		}
	}
}

func TestAnyOptionsGiveSoundAlignments(t *testing.T) {
	s := newSource(10)
	contigs, fragments := messy(s, 1500)
	g := newGenome(t, index.Fast, contigs...)
	often := func(usual, lowest, highest int) int {
		return []int{usual, usual, lowest, highest, lowest + s.IntN(2*usual+2), lowest + s.IntN(highest-lowest+1)}[s.IntN(6)]
	}
	for batch := range slices.Chunk(fragments, 25) {
		options := align.Options{
			Strategy: align.Strategy(s.IntN(4)),
			Scoring: align.Scoring{
				Match: often(1, 1, 30), Mismatch: often(4, 1, 127),
				DeletionOpen: often(6, 0, 1000), DeletionExtend: often(1, 1, 1000),
				InsertionOpen: often(6, 0, 1000), InsertionExtend: often(1, 1, 1000),
				Clip5: often(5, 0, 30_000), Clip3: often(5, 0, 30_000), Unpaired: often(17, 0, 30_000),
			},
			MinSeedLength: often(10, 0, 100), MaxOccurrences: often(500, 1, 5000), MaxGap: often(100, 0, 100_000),
			MinScore: often(0, 0, 100), MaxRivals: s.IntN(6), AllRivals: s.IntN(2) == 0,
			SkipRescue: s.IntN(4) == 0, SkipPairing: s.IntN(4) == 0, PrimaryAt5Prime: s.IntN(2) == 0,
			CodesAsUnknown: s.IntN(4) == 0, EQX: s.IntN(2) == 0,
		}
		t.Run("", func(t *testing.T) {
			t.Logf("%+v", options)
			g.mapReads(t, options, slices.Concat(batch...)...)
		})
	}
}

func TestOptionsOutOfRangeAreRefused(t *testing.T) {
	options := align.DefaultOptions()
	options.Scoring.Match = 31
	_, err := align.New(newGenome(t, index.Fast, []byte("ACGT")).index, options)
	if want := "the match score is 31; it must be from 1 to 30"; err == nil || err.Error() != want {
		t.Errorf("got %v, want %s", err, want)
	}
}

// The mate is too simple to be looked for beside every copy.
func TestCopiesThatWereNotRescuedStillLowerTheQuality(t *testing.T) {
	s := newSource(11)
	unit, simple := s.bases(300), bytes.Repeat([]byte("AAT"), 80)
	var contig []byte
	for i := range 40 {
		if contig = append(contig, unit...); i == 0 || i >= 30 {
			contig = append(contig, simple...)
		}
		contig = append(contig, s.bases(1500)...)
	}
	options := align.DefaultOptions()
	options.Insert = align.InsertSize{Mean: 400, SD: 40}
	// A longer run elsewhere draws the mate's sampled seeds away.
	g := newGenome(t, index.Fast, contig, bytes.Repeat([]byte("AAT"), 100_000))
	for start := range 30 {
		first := g.mapReads(t, options, pairOf(contig[50+start:][:400], 100)...)[0].Parts[0]
		if first.MapQ > 3 {
			t.Fatalf("%s, one of 11 equal pairs, has MAPQ %d", spell(first), first.MapQ)
		}
	}
}

func TestBothSidesOfABlockOfNAlign(t *testing.T) {
	s := newSource(90)
	contig := s.bases(20_000)
	g := newGenome(t, index.Fast, contig)
	read := slices.Concat(contig[1000:1036], bytes.Repeat([]byte("N"), 80), contig[1116:1150])
	for want, bases := range map[string][]byte{"c0:1000+ 36M114S, c0:1116+ 116S34M": read, "c0:1000- 36M114S, c0:1116- 116S34M": reverseComplement(read)} {
		if got := spellParts(g.mapRead(t, bases)); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
