package short

import (
	"bytes"
	"slices"
	"testing"

	"github.com/wavelign/wavelign/align/internal/aligntest"
	"github.com/wavelign/wavelign/align/internal/dp"
	"github.com/wavelign/wavelign/align/internal/extend"
	"github.com/wavelign/wavelign/align/internal/judge"
	"github.com/wavelign/wavelign/align/internal/learn"
	"github.com/wavelign/wavelign/align/internal/model"
	"github.com/wavelign/wavelign/align/internal/pair"
	"github.com/wavelign/wavelign/align/internal/ref"
	"github.com/wavelign/wavelign/align/internal/seed"
	"github.com/wavelign/wavelign/align/internal/seq"
	"github.com/wavelign/wavelign/index"
)

const (
	insertMean, insertSD = 400, 40
	// humanBases lets a small contig be judged as a piece of a large genome.
	humanBases = 3_000_000_000
)

// placement is where a read's primary part lies; start is -1 if it has none.
type placement struct {
	start, mapQ, parts int
	proper             bool
}

// bench maps reads to one contig, as from a library with a known insert size.
type bench struct {
	*Mapper
	from   learn.Library
	placed []placement
	counts []int
}

func newBench(t *testing.T, contig []byte, changes ...func(*Settings)) *bench {
	gaps := dp.Gaps{{Open: 6, Extend: 1}, {Open: 6, Extend: 1}}
	settings := Settings{
		Extend: extend.Settings{Scoring: dp.Scoring{Match: 1, Mismatch: 4, Unknown: 1, Deletion: gaps, Insertion: gaps}, Clip: [2]int{5, 5}, MaxGap: 100},
		Seed:   seed.Settings{RareLength: 14, MaxOccurrences: 500},
		Judge:  judge.Settings{Protocol: model.Untreated, Chance: judge.NewChance(&model.Untreated, humanBases), Unpaired: 17, SureScore: 16},
	}
	for _, change := range changes {
		change(&settings)
	}
	searcher, _ := aligntest.Searcher(t, contig)
	b := &bench{from: *learn.Unknown(model.Untreated)}
	b.from.Pairs = pair.Inward(model.NormalInserts(insertMean, insertSD, 0, 0))
	b.Mapper = New(settings, ref.Text{Searcher: searcher}, b.note)
	return b
}

func (b *bench) note(number int, outcomes []judge.Outcome) {
	first, second := outcomes[0].Parts, outcomes[len(outcomes)-1].Parts
	proper := len(outcomes) == 2 && len(first) > 0 && len(second) > 0 && b.from.Pairs.Proper(first[0].Hit, second[0].Hit)
	for i, outcome := range outcomes {
		b.counts[number+i]++
		b.placed[number+i].start = -1
		if parts := outcome.Parts; len(parts) > 0 {
			b.placed[number+i] = placement{int(parts[0].Hit.StartDiagonal() - parts[0].Hit.Origin), parts[0].MapQ, len(parts), proper}
		}
	}
}

func mapQ(odds float64) int { return (&judge.Odds{Rivals: odds}).MapQ() }

func single(bases []byte) Fragment { return Fragment{Reads: [2]seq.Input{{Letters: bases}}} }

// mates returns an inward pair, of which the second read is given as the contig spells it.
func mates(first, second []byte) Fragment {
	return Fragment{Reads: [2]seq.Input{{Letters: first}, {Letters: aligntest.ReverseComplement(second)}}, Paired: true}
}

// place returns two placements a fragment.
func (b *bench) place(batch ...Fragment) []placement {
	b.placed, b.counts = make([]placement, 2*len(batch)), make([]int, 2*len(batch))
	for i := range batch {
		batch[i].Number = 2 * i
	}
	b.Map(batch, &b.from)
	return b.placed
}

// start puts one pair in flight, with nothing reported yet.
func (b *bench) start(in Fragment) *fragment {
	b.judge.Library, b.placed, b.counts = &b.from, make([]placement, 2), make([]int, 2)
	b.reset()
	b.active = b.pool[:1]
	b.admit(b.active[0], &in)
	return b.active[0]
}

func TestEveryReadIsReportedOnce(t *testing.T) {
	s := aligntest.NewSource(1)
	contig := s.Bases(10_000)
	b := newBench(t, contig)
	for _, size := range []int{0, 1, waveSize, waveSize + 1, maxWaves*waveSize + groupSize/2} {
		var batch []Fragment
		var want []int
		for i := range size {
			f := mates(contig[10*i:][:s.IntN(100)], s.Bases(s.IntN(100)))
			f.Paired = i%2 == 1
			batch, want = append(batch, f), append(want, 1, i%2)
		}
		if b.place(batch...); !slices.Equal(b.counts, want) {
			t.Errorf("%d fragments are reported %v times", size, b.counts)
		}
	}
}

func TestASurePairIsSureTheLongWayToo(t *testing.T) {
	s := aligntest.NewSource(11)
	contig := s.Bases(50_000)
	for range 100 {
		copy(contig[s.IntN(len(contig)-60):], contig[:60])
	}
	b, sure := newBench(t, contig), 0
	noisy := func(start int) []byte {
		length := 30 + s.IntN(100)
		return aligntest.Substituted(contig[start:][:length], s.Perm(length)[:s.IntN(6)]...)
	}
	const pairs = 3000
	for range pairs {
		start := s.IntN(len(contig) - 1000)
		f := b.start(mates(noisy(start), noisy(start+100+s.IntN(500))))
		if b.search(seed.FirstTiles); !b.isSurePair(&f.reads[0], &f.reads[1]) {
			continue
		}
		sure++
		if b.advancePair(f, seed.FirstTiles) || f.rescues > 0 {
			t.Fatalf("the pair from %d needs more search", start)
		}
		b.finish(f)
		want := slices.Clone(b.placed)
		b.chooseSurePair(f)
		b.finish(f)
		if !slices.Equal(b.placed, want) || min(want[0].mapQ, want[1].mapQ) < judge.MaxMapQ {
			t.Fatalf("got %v, want %v", b.placed, want)
		}
	}
	if sure < pairs/20 {
		t.Errorf("only %d pairs are sure", sure)
	}
}

func TestSurveyCountsReadsWithOneClearPlace(t *testing.T) {
	s := aligntest.NewSource(9)
	contig := s.Bases(10_000)
	copy(contig[9000:], contig[8000:8100])
	flawed := mates(aligntest.Substituted(contig[1000:1100], 3, 95), slices.Concat(contig[1300:1310], contig[1312:1402]))
	flawed.Reads[0].Qualities = slices.Concat(bytes.Repeat([]byte("I"), 90), bytes.Repeat([]byte("+"), 10))
	batch := []Fragment{flawed, single(contig[3000:3080]), single(contig[8000:8100]), single(s.Bases(100)), mates(contig[7700:7800], contig[8000:8100])}
	var got learn.Sample
	b := newBench(t, contig)
	if !b.Survey(batch, 0, &got) || b.Survey(batch, 1, &got) {
		t.Error("the batch is not one group")
	}
	want := model.Tally{
		Bases: [256]float32{'I': 90, '+': 10, model.NoQuality: 180}, Mismatches: [256]float32{'I': 1, '+': 1},
		Gaps: 1, Reads: 3, Squares: 4, Surveyed: 7, Unplaced: 1, Protocol: model.Untreated,
	}
	if got.Errors != want || len(got.Inserts) != 1 || !got.Paired {
		t.Errorf("got %v", got)
	}
}

func TestHitsOnEitherSideOfAnOriginAreOnePlace(t *testing.T) {
	const period = 5000
	var r read
	r.Length = 100
	for _, start := range []index.TextPos{1, 1000, 2000, 3000, 4000, period - 2} {
		r.Hits = append(r.Hits, extend.Hit{Start: start, End: start + 100, QueryEnd: 100, Period: period})
	}
	new(Mapper).tidy(&r)
	if len(r.Hits) != 5 {
		t.Errorf("got %+v", r.Hits)
	}
}
