package extend

import (
	"bytes"
	"fmt"
	"slices"
	"testing"

	"github.com/wavelign/wavelign/align/internal/aligntest"
	"github.com/wavelign/wavelign/align/internal/dp"
	"github.com/wavelign/wavelign/align/internal/model"
	"github.com/wavelign/wavelign/align/internal/ref"
	"github.com/wavelign/wavelign/align/internal/seq"
	"github.com/wavelign/wavelign/index"
)

var (
	usualGaps = dp.Gaps{{Open: 6, Extend: 1}, {Open: 6, Extend: 1}}
	usual     = Settings{
		Scoring: dp.Scoring{Match: 1, Mismatch: 4, Unknown: 1, Deletion: usualGaps, Insertion: usualGaps},
		Clip:    [2]int{5, 5}, MaxGap: 100,
	}
)

// bench aligns reads to one contig. Most are from offset 1000, and no gap at 1050 can slide.
type bench struct {
	*Extender
	contig []byte
	origin index.TextPos
	read   *seq.Read
}

func newBench(t *testing.T) *bench {
	contig := aligntest.NewSource(1).Bases(3000)
	copy(contig[1049:], "AC")
	for _, gap := range []int{3, 14, 40} {
		copy(contig[1049+gap:], "GT")
	}
	copy(contig[2040:], "GCACACACACACACAG")
	searcher, origin := aligntest.Searcher(t, contig)
	return &bench{Extender: New(usual, ref.Text{Searcher: searcher}), contig: contig, origin: origin}
}

// extend aligns without gaps the read whose given strand spells bases, with its first base at offset.
func (b *bench) extend(bases []byte, strand seq.Strand, offset, anchor, limit int) (s Extension, ok bool) {
	if strand == seq.Reverse {
		bases = aligntest.ReverseComplement(bases)
	}
	b.read = new(seq.Read)
	new(seq.Batch).Add(b.read, bases)
	ok = b.Ungapped(&s, b.read, &Candidate{Diagonal: b.origin + index.TextPos(offset), Anchor: int16(anchor), Strand: strand}, limit, limit, true)
	return s, ok
}

// align takes a read through the steps of the search.
func (b *bench) align(bases []byte, strand seq.Strand, offset, anchor int) *Hit {
	s, _ := b.extend(bases, strand, offset, anchor, noBudget)
	b.Probe(b.read, &s, noBudget, false)
	hit := new(Hit)
	b.Fill(hit, b.read, &s, b.Gapped(b.read, &s, noBudget, true))
	return hit
}

func (b *bench) spell(hit *Hit) string {
	d := Describer{Text: b.Text}
	return fmt.Sprintf("%d %v scores %d and costs %d", hit.Start-hit.Origin, d.Describe(b.read, hit).Cigar, hit.Score, hit.Cost)
}

// spoilt returns the contig's bases from start to end, each replaced by another.
func (b *bench) spoilt(start, end int) []byte {
	return aligntest.Substituted(b.contig[start:end], aligntest.Every(1, 0, end-start)...)
}

func TestUngapped(t *testing.T) {
	b := newBench(t)
	c := b.contig
	for _, test := range []struct {
		name           string
		read           []byte
		offset, anchor int
		want           string
	}{
		{"exact", c[1000:1100], 1000, 50, "1000 100M scores 100 and costs 0"},
		{"mismatches at the ends", aligntest.Substituted(c[1000:1100], 0, 99), 1000, 50, "1000 100M scores 90 and costs 10"},
		{"a tie goes to the clip", aligntest.Substituted(c[1000:1100], 95, 99), 1000, 50, "1000 95M5S scores 95 and costs 10"},
		{"an N", slices.Concat(c[1000:1020], []byte("N"), c[1021:1100]), 1000, 50, "1000 100M scores 98 and costs 2"},
		{"over the contig's start", slices.Concat(c[500:503], c[:97]), -3, 50, "0 3S97M scores 97 and costs 8"},
		{"a longer match beyond a bad stretch", slices.Concat(c[1000:1020], b.spoilt(1020, 1040), c[1040:1100]), 1000, 10, "1040 40S60M scores 60 and costs 45"},
		{"an anchor among mismatches", aligntest.Substituted(c[1000:1100], 49, 50), 1000, 50, "1000 100M scores 90 and costs 10"},
		{"a shorter one", slices.Concat(c[1000:1020], b.spoilt(1020, 1040), c[1040:1100]), 1000, 70, "1040 40S60M scores 60 and costs 45"},
	} {
		for strand := range seq.Strand(2) {
			var hit Hit
			s, ok := b.extend(test.read, strand, test.offset, test.anchor, noBudget)
			if b.Fill(&hit, b.read, &s, nil); !ok || b.spell(&hit) != test.want {
				t.Errorf("%s: got %s, want %s", test.name, b.spell(&hit), test.want)
			}
		}
	}
}

func TestUngappedGivesUpBeyondItsLimit(t *testing.T) {
	b := newBench(t)
	for limit, want := range map[int]bool{10: false, 30: true} {
		if _, got := b.extend(aligntest.Substituted(b.contig[1000:1100], aligntest.Every(12, 20, 90)...), seq.Forward, 1000, 5, limit); got != want {
			t.Errorf("six mismatches are within %d: %v", limit, got)
		}
	}
}

func TestEndToEndCountsTheMismatchesThatClippingWouldSave(t *testing.T) {
	b := newBench(t)
	s, _ := b.extend(aligntest.Substituted(b.contig[1000:1050], 45, 46, 47, 48), seq.Forward, 1000, 20, noBudget)
	for _, test := range []struct {
		endToEnd bool
		keep     int
		want     bool
	}{{false, 19, true}, {true, 19, false}, {true, 20, true}} {
		b.EndToEnd = test.endToEnd
		if got := b.Ungapped(new(Extension), b.read, &s.Candidate, test.keep, 0, true); got != test.want {
			t.Errorf("%+v: got %v", test, got)
		}
	}
}

func TestUngappedLosesNothingWithinItsLimit(t *testing.T) {
	b, random := newBench(t), aligntest.NewSource(3)
	for range 3000 {
		read := slices.Clone(b.contig[1000:][:30+random.IntN(170)])
		for range random.IntN(8) {
			read[20+random.IntN(len(read)-20)] = "ACGTN"[random.IntN(5)]
		}
		whole, _ := b.extend(read, seq.Forward, 1000, 10, noBudget)
		var s Extension
		keep := random.IntN(25)
		if got := b.Ungapped(&s, b.read, &whole.Candidate, keep, 0, true); got != (whole.Cost() <= keep) || got && s != whole {
			t.Fatalf("%s costs %d, and is within %d: %v", read, whole.Cost(), keep, got)
		}
	}
}

func TestClippingPenaltiesGoByTheReadsOwnEnds(t *testing.T) {
	b := newBench(t)
	b.Clip = [2]int{20, 1}
	for strand, want := range []string{"1000 98M2S scores 88 and costs 13", "1002 2S98M scores 88 and costs 13"} {
		if got := b.spell(b.align(aligntest.Substituted(b.contig[1000:1100], 0, 1, 98, 99), seq.Strand(strand), 1000, 50)); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestGappedFindsAGapFromEitherSide(t *testing.T) {
	b := newBench(t)
	c := b.contig
	for _, gap := range []int{3, 14, 40, -3, -30} {
		read, want := slices.Concat(c[1000:1050], c[1050+gap:1100+gap]), fmt.Sprintf("1000 50M%dD50M scores %d and costs %d", gap, 94-gap, 6+gap)
		if gap < 0 {
			read, want = slices.Concat(c[1000:1050], bytes.Repeat([]byte("T"), -gap), c[1050:1100]), fmt.Sprintf("1000 50M%dI50M scores %d and costs %d", -gap, 94+gap, 6-2*gap)
		}
		for _, seed := range [][2]int{{1000, 10}, {1000 + gap, len(read) - 10}} {
			if got := b.spell(b.align(read, seq.Reverse, seed[0], seed[1])); got != want {
				t.Errorf("from base %d: got %s, want %s", seed[1], got, want)
			}
		}
	}
	b.MaxGap = 20
	hit := b.align(slices.Concat(c[1000:1050], c[1090:1140]), seq.Forward, 1000, 10)
	if b.Polish(b.read, hit); hit.Cigar != nil {
		t.Errorf("with gaps of up to 20 bases: got %s", b.spell(hit))
	}
}

func TestNoGapNearAnEndIsMissed(t *testing.T) {
	b, s := newBench(t), aligntest.NewSource(2)
	for offset := range 2800 {
		text, tail, gap := b.contig[offset:], 3+s.IntN(12), 1+s.IntN(2)
		deleted, inserted := slices.Concat(text[:60], text[60+gap:][:tail]), slices.Concat(text[:tail], s.Bases(gap), text[tail:][:60])
		for _, c := range []struct {
			read         []byte
			offset, cost int
		}{{deleted, offset, 6 + gap}, {inserted, offset - gap, 6 + 2*gap}} {
			// Polish looks again at a clipped hit, but trusts Probe with a whole one.
			hit := b.align(c.read, seq.Forward, c.offset, 30)
			if b.Polish(b.read, hit); int(hit.Cost) > c.cost {
				t.Fatalf("%s: got %s, want a cost of %d", c.read, b.spell(hit), c.cost)
			}
		}
	}
}

func TestPolishDropsAnAnchorThatDoesNotPay(t *testing.T) {
	b := newBench(t)
	// The longest match is the 18 bases before the gap, which costs 20.
	read := slices.Concat(b.contig[1032:1050], aligntest.Substituted(b.contig[1064:1146], 15, 31, 47, 63, 75))
	hit := b.align(read, seq.Forward, 1032, 10)
	if got, want := b.spell(hit), "1032 18M14D82M scores 55 and costs 45"; got != want {
		t.Fatalf("the search gives %s, want %s", got, want)
	}
	read = slices.Concat(b.spoilt(1022, 1032), read)
	hit = b.align(read, seq.Forward, 1022, 20)
	if b.Polish(b.read, hit); b.spell(hit) != "1064 28S82M scores 57 and costs 58" {
		t.Errorf("got %s", b.spell(hit))
	}
}

func TestDescribe(t *testing.T) {
	b := newBench(t)
	c := b.contig
	// One unit of the repeat is missing, which the search from the left finds at the repeat's end.
	hit := b.align(slices.Concat(aligntest.Substituted(c[2000:2053], 10), c[2055:2100]), seq.Forward, 2000, 30)
	for eqx, cigar := range map[bool]string{false: "41M2D57M", true: "10=1X30=2D57="} {
		got := (&Describer{Text: b.Text, EQX: eqx}).Describe(b.read, hit)
		if md := fmt.Sprintf("10%c30^CA57", c[2010]); got.Cigar.String() != cigar || string(got.MD) != md || got.Edits != 3 {
			t.Errorf("got %v, %s and %d edits, want %s, %s and 3", got.Cigar, got.MD, got.Edits, cigar, md)
		}
	}
}

func TestCompareCountsFromTheReadsStart(t *testing.T) {
	b, evidence := newBench(t), new(model.Tally).Evidence()
	read := slices.Concat(aligntest.Substituted(b.contig[1000:1050], 10), b.contig[1053:1090], []byte("N"), b.contig[1091:1103])
	qualities := slices.Concat(bytes.Repeat([]byte("I"), 60), bytes.Repeat([]byte("+"), 40))
	gap := model.Difference{Start: 50, End: 50, Penalty: evidence.Gap(3, false), Gap: true}
	for strand, want := range [][]model.Difference{
		{{Start: 10, End: 11, Penalty: evidence.Mismatch['I']}, gap, {Start: 87, End: 88, Penalty: evidence.Random['+'], Unknown: true}},
		{{Start: 12, End: 13, Penalty: evidence.Random['I'], Unknown: true}, gap, {Start: 89, End: 90, Penalty: evidence.Mismatch['+']}},
	} {
		hit := b.align(read, seq.Strand(strand), 1000, 30)
		got := b.Compare(b.read, hit, qualities, &evidence)
		if !slices.Equal(got.Differences, want) || got.Start != 0 || got.End != 100 {
			t.Errorf("got %+v, want %+v", got, want)
		}
		if flaws := got.Flaws(nil, &model.Fit{Start: 4, End: 98}, 100); flaws.Count(0, 100) != 9 || !flaws.Has(50) || !flaws.Has(int(want[0].Start)) {
			t.Errorf("the flaws are %b", flaws)
		}
	}
}

func TestCompareGoesOnOverClippedEnds(t *testing.T) {
	b, evidence := newBench(t), new(model.Tally).Evidence()
	hit := b.align(slices.Concat(b.contig[500:503], b.contig[:92], b.spoilt(92, 97)), seq.Forward, -3, 50)
	if got := b.Compare(b.read, hit, make([]byte, 100), &evidence); hit.QueryEnd != 95 || got.Start != 3 || got.End != 100 || len(got.Differences) != 5 {
		t.Errorf("%s gives %+v", b.spell(hit), got)
	}
}

func TestScanFindsAReadByItsTiles(t *testing.T) {
	b := newBench(t)
	scanner := Scanner{Text: b.Text}
	for _, c := range []struct {
		name       string
		scan       func([]byte, seq.Strand, index.TextPos, index.TextPos) []Candidate
		step, from int
		found      bool
	}{
		{"some tiles whole", scanner.Scan, 13, 0, true},
		{"none whole", scanner.Scan, 8, 0, false},
		{"at a glance", scanner.Glance, 25, 0, true},
		{"too noisy for a glance", scanner.Glance, 10, 0, false},
		{"closely", scanner.ScanClosely, 9, 0, true},
		{"outside the window", scanner.Scan, 100, 200, false},
	} {
		var reads seq.Batch
		var read seq.Read
		reads.Add(&read, aligntest.Substituted(b.contig[1000:1064], aligntest.Every(c.step, 3, 64)...))
		start := b.origin + index.TextPos(900+c.from)
		got := c.scan(reads.Bases[read.Offset[seq.Forward]:][:64], seq.Forward, start, start+500)
		if found := len(got) > 0 && got[0].Diagonal == b.origin+1000; found != c.found {
			t.Errorf("%s: got %+v", c.name, got)
		}
	}
}

func TestHitsCompeteForMostOfTheShorterOnesBases(t *testing.T) {
	hit := &Hit{QueryStart: 0, QueryEnd: 60}
	for _, c := range []struct {
		other Hit
		want  bool
	}{
		{Hit{QueryStart: 10, QueryEnd: 30}, true},
		{Hit{QueryStart: 40, QueryEnd: 80}, true},
		{Hit{QueryStart: 41, QueryEnd: 81}, false},
		{Hit{QueryStart: 0, QueryEnd: 45, Strand: seq.Reverse}, false},
		{Hit{QueryStart: 55, QueryEnd: 100, Strand: seq.Reverse}, true},
	} {
		if hit.Competes(&c.other, 100) != c.want || c.other.Competes(hit, 100) != c.want {
			t.Errorf("%+v", c)
		}
	}
}
