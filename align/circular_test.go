package align_test

import (
	"bytes"
	"fmt"
	"slices"
	"testing"

	"github.com/wavelign/wavelign/align"
	"github.com/wavelign/wavelign/align/internal/aligntest"
	"github.com/wavelign/wavelign/index"
)

// mapOnCircles is mapReads with all contigs but the first circular.
func (g *genome) mapOnCircles(t *testing.T, options align.Options, reads ...align.Read) []align.Result {
	t.Helper()
	mapper, err := align.New(g.index, options)
	if err != nil {
		t.Fatal(err)
	}
	var circles []int
	for contig := range g.contigs[1:] {
		circles = append(circles, 1+contig)
	}
	if mapper, err = mapper.WithCircular(circles); err != nil {
		t.Fatal(err)
	}
	results := mapper.NewWorker().Align(reads)
	for i, result := range results {
		for _, a := range slices.Concat(result.Parts, result.Rivals) {
			if err := g.check(&options, reads[i].Seq, &a); err != nil {
				t.Fatalf("read %d: %s: %v", i, spell(a), err)
			}
		}
	}
	return results
}

// around returns the given numbers of bases before and after a circle's origin.
func around(circle []byte, before, after int) []byte {
	return slices.Concat(circle[len(circle)-before:], circle[:after])
}

func TestReadOverTheOriginAlignsWhole(t *testing.T) {
	s := newSource(1)
	circle := s.bases(3000)
	g := newGenome(t, index.Fast, s.bases(50_000), circle)
	for _, length := range []int{36, 150, 900} {
		var reads []align.Read
		var want []string
		for before := 1; before < length; before += 1 + min(before, length-before)/20 {
			after, bases, strand := length-before, around(circle, before, length-before), '+'
			if len(reads)%2 == 1 {
				bases, strand = reverseComplement(bases), '-'
			}
			parts := []any{fmt.Sprintf("c1:%d%c %dM%dS", 3000-before, strand, before, after), fmt.Sprintf("c1:0%c %dS%dM", strand, before, after)}
			if after > before {
				slices.Reverse(parts)
			}
			reads, want = append(reads, align.Read{Seq: bases}), append(want, fmt.Sprintf("%s, %s", parts...))
		}
		for i, result := range g.mapOnCircles(t, align.DefaultOptions(), reads...) {
			if got := spellParts(result); got != want[i] || result.Parts[0].MapQ != 60 || result.Parts[1].MapQ != 60 {
				t.Fatalf("got %s (%+v), want %s", got, result.Parts, want[i])
			}
		}
	}
}

func TestNoisyReadsMeetAtTheOrigin(t *testing.T) {
	s := newSource(2)
	circle := s.bases(6000)
	g := newGenome(t, index.Fast, s.bases(50_000), circle)
	for _, kind := range []struct {
		length              int
		substitutions, gaps float64
	}{{150, 0.01, 0.003}, {3000, 0.04, 0.02}} {
		var reads []align.Read
		for range 150 {
			before := []int{15 + s.IntN(40), 15 + s.IntN(kind.length-30), kind.length - 15 - s.IntN(40)}[s.IntN(3)]
			bases := s.noisy(around(circle, before, kind.length-before), kind.substitutions, kind.gaps)
			if s.IntN(2) == 0 {
				bases = reverseComplement(bases)
			}
			reads = append(reads, align.Read{Seq: bases})
		}
		whole := 0
		for _, result := range g.mapOnCircles(t, align.DefaultOptions(), reads...) {
			if parts := result.Parts; len(parts) == 2 && min(parts[0].Start, parts[1].Start) <= 6 && max(parts[0].End, parts[1].End) >= 5994 &&
				min(parts[0].MapQ, parts[1].MapQ) == 60 && int(parts[0].End-parts[0].Start+parts[1].End-parts[1].Start) > kind.length-30 {
				whole++
			}
		}
		if whole < 147 {
			t.Errorf("%d of 150 reads of %d bases are whole", whole, kind.length)
		}
	}
}

func TestReadGoesRoundASmallCircleManyTimes(t *testing.T) {
	s := newSource(3)
	circle := s.bases(700)
	g := newGenome(t, index.Fast, s.bases(20_000), circle, []byte("ACG"))
	result := g.mapOnCircles(t, align.DefaultOptions(), align.Read{Seq: slices.Concat(circle[695:], circle, circle, circle, circle[:9])})[0]
	want := "c1:0+ 5S700M1409S, c1:0+ 705S700M709S, c1:0+ 1405S700M9S, c1:0+ 2105S9M, c1:695+ 5M2109S"
	if got := spellParts(result); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestOriginCompetesWithACopyOfIt(t *testing.T) {
	s := newSource(4)
	circle := s.bases(3000)
	copied := around(circle, 500, 500)
	for i := 25; i < len(copied); i += 50 {
		copied[i] = reverseComplement(copied[i : i+1])[0]
	}
	g := newGenome(t, index.Fast, slices.Concat(s.bases(9000), copied, s.bases(9000)), circle)
	options := align.DefaultOptions()
	options.Insert = align.InsertSize{Mean: 300, SD: 30}
	results := g.mapOnCircles(t, options, slices.Concat(
		[]align.Read{{Seq: around(circle, 60, 40)}, {Seq: copied[440:540]}, {Seq: around(circle, 20, 20)}},
		pairOf(around(circle, 150, 150), 100), pairOf(around(circle, 40, 260), 100), pairOf(copied[350:650], 100))...)
	for i, want := range []string{
		"c1:2940+ 60M40S, c1:0+ 60S40M", "c0:9440+ 100M", "",
		"c1:2850+ 100M", "c1:50- 100M", "c1:0+ 40S60M, c1:2960+ 40M60S", "c1:160- 100M", "c0:9350+ 100M", "c0:9550- 100M",
	} {
		if got := results[i]; want == "" && got.Parts[0].MapQ > 3 || want != "" && (spellParts(got) != want || got.Parts[0].MapQ < 40 || got.Proper != (i > 2)) {
			t.Errorf("read %d: got %s at MAPQ %d, proper %v; want %s", i, spellParts(got), got.Parts[0].MapQ, got.Proper, want)
		}
	}
}

func TestAReadThatLeavesItsMateForAnOriginIsNoLongerProper(t *testing.T) {
	s := newSource(6)
	circle, beside := s.bases(3000), s.bases(9000)
	g := newGenome(t, index.Fast, slices.Concat(s.bases(9000), circle[:90], beside), circle)
	options := align.DefaultOptions()
	options.Insert = align.InsertSize{Mean: 300, SD: 30}
	results := g.mapOnCircles(t, options,
		align.Read{Seq: around(circle, 60, 90), Role: align.First}, align.Read{Seq: reverseComplement(beside[60:210]), Role: align.Second})
	for i, want := range []string{"c1:0+ 60S90M, c1:2940+ 60M90S", "c0:9150- 150M"} {
		if got := spellParts(results[i]); got != want || results[i].Proper {
			t.Errorf("read %d: got %s, proper %v; want %s", i, got, results[i].Proper, want)
		}
	}
}

func TestThePartAtThe5PrimeEndDecidesWhetherAPairOnACircleIsProper(t *testing.T) {
	s := newSource(7)
	line, circle := s.bases(9000), s.bases(3000)
	g := newGenome(t, index.Fast, line, circle)
	options := align.DefaultOptions()
	options.Insert, options.PrimaryAt5Prime = align.InsertSize{Mean: 300, SD: 30}, true
	chimeric := pairOf(around(circle, 150, 150), 100)
	chimeric[0].Seq = slices.Concat(line[4000:4040], chimeric[0].Seq)
	results := g.mapOnCircles(t, options, slices.Concat(chimeric, pairOf(around(circle, 40, 260), 100))...)
	for i, want := range []bool{false, false, true, true} {
		if results[i].Proper != want {
			t.Errorf("read %d: %s is proper: %v", i, spellParts(results[i]), results[i].Proper)
		}
	}
}

func TestOnlyWhatFitsGoesRound(t *testing.T) {
	s := newSource(5)
	line, circle := s.bases(9000), s.bases(3000)
	g := newGenome(t, index.Fast, line, circle)
	options := align.DefaultOptions()
	options.Insert, options.Trim = align.InsertSize{Mean: 300, SD: 30}, true
	results := g.mapOnCircles(t, options, slices.Concat(
		[]align.Read{
			{Seq: around(line, 90, 10)}, {Seq: slices.Concat(circle[2920:], line[4000:4070])},
			{Seq: append(around(circle, 50, 4), "AGATCGGAAGAGCACACGTC"...)},
		},
		pairOf(around(circle, 600, 600), 100), pairOf(around(line, 150, 150), 100))...)
	for i, want := range []string{"c0:8910+ 90M10S", "c1:2920+ 80M70S, c0:4000+ 80S70M", "c1:2950+ 50M24S, c1:0+ 50S4M20S"} {
		if got := spellParts(results[i]); got != want {
			t.Errorf("read %d: got %s, want %s", i, got, want)
		}
	}
	if results[3].Proper || results[5].Proper {
		t.Error("a pair that is too long, or on a line, is proper")
	}
}

func TestWhereACircleIsCutChangesNoMapQ(t *testing.T) {
	s := newSource(10)
	circle := s.bases(4000)
	nucleus := slices.Concat(s.bases(9000), aligntest.Substituted(around(circle, 300, 300), 295), s.bases(9000))
	var reads []align.Read
	for i := range 40 {
		read := align.Read{Seq: around(circle, 100-i, 50+i), Qual: bytes.Repeat([]byte("I"), 150)}
		read.Qual[95-i] = "#+5I"[i%4]
		reads = append(reads, read)
	}
	turned := newGenome(t, index.Fast, nucleus, around(circle, 2000, 2000)).mapReads(t, align.DefaultOptions(), reads...)
	for i, result := range newGenome(t, index.Fast, nucleus, circle).mapOnCircles(t, align.DefaultOptions(), reads...) {
		if got, want := result.Parts[0], turned[i].Parts[0]; got.Contig != 1 || got.MapQ != want.MapQ {
			t.Errorf("read %d: %s has MAPQ %d, and %d on the turned circle", i, spell(got), got.MapQ, want.MapQ)
		}
	}
	if poor, good := turned[0].Parts[0].MapQ, turned[3].Parts[0].MapQ; good < poor+10 {
		t.Errorf("the deciding base's quality gives MAPQ %d or %d", poor, good)
	}
}

func TestAMateIsRescuedBeyondTheOrigin(t *testing.T) {
	s := newSource(11)
	circle := s.bases(3000)
	g := newGenome(t, index.Fast, s.bases(200_000), circle)
	options := align.DefaultOptions()
	options.Insert = align.InsertSize{Mean: 300, SD: 30}
	reads := pairOf(around(circle, 150, 150), 100)
	reads[1].Seq = aligntest.Substituted(reads[1].Seq, aligntest.Every(9, 8, 100)...)
	if got := g.mapOnCircles(t, options, reads...)[1]; len(got.Parts) != 1 || got.Parts[0].Contig != 1 || got.Parts[0].End != 150 || !got.Proper {
		t.Errorf("got %s, proper %v", spellParts(got), got.Proper)
	}
}

func TestAWholePlasmidStaysOffItsSiblings(t *testing.T) {
	s := newSource(12)
	backbone := s.bases(3000)
	contigs := [][]byte{s.bases(1000)}
	for range 4 {
		contigs = append(contigs, slices.Concat(backbone[:200], s.bases(600), backbone[200:]))
	}
	var reads []align.Read
	for i := range 24 {
		before := 1 + s.IntN(3500)
		reads = append(reads, align.Read{Seq: s.eitherStrand(s.noisy(around(contigs[1+i%4], before, 3600-before), 0.02, 0.01))})
	}
	for i, result := range newGenome(t, index.Fast, contigs...).mapOnCircles(t, align.DefaultOptions(), reads...) {
		isAstray := func(a align.Alignment) bool { return a.Contig != 1+i%4 || a.MapQ < 40 }
		if len(result.Parts) == 0 || slices.ContainsFunc(result.Parts, isAstray) {
			t.Errorf("read %d: got %s", i, spellParts(result))
		}
	}
}

func TestARollingCircleReadHasBoundedParts(t *testing.T) {
	s := newSource(13)
	circle := s.bases(200)
	g := newGenome(t, index.Fast, s.bases(1000), circle)
	parts := g.mapOnCircles(t, align.DefaultOptions(), align.Read{Seq: bytes.Repeat(circle, 200)})[0].Parts
	if len(parts) != 100 || parts[0].Score != 400 || parts[0].MapQ != 60 {
		t.Errorf("200 turns give %d parts, the first %s at MAPQ %d", len(parts), spell(parts[0]), parts[0].MapQ)
	}
}

func TestACircleMayBeAnAltContig(t *testing.T) {
	s := newSource(14)
	circle := s.bases(3000)
	g := newGenome(t, index.Fast, slices.Concat(s.bases(5000), aligntest.Substituted(around(circle, 200, 200), 180, 220)), circle)
	mapper, err := g.usualMapper(t).WithCircular([]int{1})
	if err == nil {
		mapper, err = mapper.WithAlt([]int{1})
	}
	if err != nil {
		t.Fatal(err)
	}
	got := mapper.NewWorker().Align([]align.Read{{Seq: around(circle, 60, 40)}})[0]
	if want := "c0:5140+ 100M, c1:2940+ 60M40S, c1:0+ 60S40M"; spellParts(got) != want || got.Parts[0].AltScore != 100 {
		t.Errorf("got %s, want %s", spellParts(got), want)
	}
}

func TestInsertsAreLearntAndMatesMatchedRoundTheCircle(t *testing.T) {
	s := newSource(17)
	circle := s.bases(8000)
	copy(circle[4000:], circle[:600])
	twice := slices.Concat(circle, circle)
	var reads []align.Read
	for range 300 {
		// These are outward pairs of 2,000 bases. Those that end on the copied stretch have two hits.
		fragment := twice[s.IntN(len(circle)):][:1950+s.IntN(100)]
		reads = append(reads,
			align.Read{Seq: reverseComplement(fragment[:100]), Role: align.First}, align.Read{Seq: fragment[len(fragment)-100:], Role: align.Second})
	}
	options := align.DefaultOptions()
	options.SkipRescue = true
	for i, result := range newGenome(t, index.Fast, s.bases(20_000), circle).mapOnCircles(t, options, reads...) {
		if !result.Proper || result.Parts[0].MapQ < 30 {
			t.Fatalf("read %d: %s has MAPQ %d, and proper is %v", i, spellParts(result), result.Parts[0].MapQ, result.Proper)
		}
	}
}

func TestThe5PrimePieceOfAReadOverTheOriginLeads(t *testing.T) {
	s := newSource(18)
	circle := s.bases(3000)
	options := align.DefaultOptions()
	options.PrimaryAt5Prime = true
	got := newGenome(t, index.Fast, s.bases(1000), circle).mapOnCircles(t, options, align.Read{Seq: around(circle, 30, 70)})[0]
	if want := "c1:2970+ 30M70S, c1:0+ 30S70M"; spellParts(got) != want {
		t.Errorf("got %s, want %s", spellParts(got), want)
	}
}

func TestAReadThatDriftsRoundASmallCircleStaysOneAlignment(t *testing.T) {
	s := newSource(19)
	circle := s.bases(600)
	var read []byte
	for turn := range 30 {
		// Each turn loses 20 bases, so the read's diagonal goes once round the circle.
		at := 100 + 13*turn
		read = slices.Concat(read, circle[:at], circle[at+20:])
	}
	for _, a := range newGenome(t, index.Fast, s.bases(1000), circle).mapOnCircles(t, align.DefaultOptions(), align.Read{Seq: read})[0].Parts {
		if a.Start != 0 || a.End != 600 || a.Edits != 20 {
			t.Errorf("a turn is %s", spell(a))
		}
	}
}

func TestAReadIsFoundThoughEverySeedSpansTheOrigin(t *testing.T) {
	s := newSource(20)
	circle := s.bases(3000)
	g := newGenome(t, index.Fast, s.bases(1_000_000), circle)
	for i, result := range g.mapOnCircles(t, align.DefaultOptions(), align.Read{Seq: around(circle, 9, 8)}, align.Read{Seq: reverseComplement(around(circle, 9, 8))}) {
		if want := fmt.Sprintf("c1:2991%c 9M8S, c1:0%[1]c 9S8M", "+-"[i]); spellParts(result) != want {
			t.Errorf("got %s, want %s", spellParts(result), want)
		}
	}
}
