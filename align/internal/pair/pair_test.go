package pair

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/wavelign/wavelign/align/internal/extend"
	"github.com/wavelign/wavelign/align/internal/model"
	"github.com/wavelign/wavelign/align/internal/seq"
	"github.com/wavelign/wavelign/index"
)

const readLength = 50

// startingAt returns a hit whose read has its 5' end at the given position.
func startingAt(fivePrime int, strand seq.Strand) *extend.Hit {
	start := index.TextPos(fivePrime - readLength*int(strand))
	return &extend.Hit{Start: start, End: start + readLength, QueryEnd: readLength, Strand: strand}
}

// fragment returns the hits of a pair of the given shape, whose first read is on the given strand.
func fragment(o orientation, length int, strand seq.Strand) (first, second *extend.Hit) {
	const at = 50_000
	if (o == outward || o == secondBehind) != (strand == seq.Reverse) {
		length = -length
	}
	if o == inward || o == outward {
		return startingAt(at, strand), startingAt(at+length, strand^1)
	}
	return startingAt(at, strand), startingAt(at+length, strand)
}

// samplesOf returns n samples that spread evenly over the hundred lengths from the given one on.
func samplesOf(n int, o orientation, length int) (s Samples) {
	for i := range n {
		s.Add(fragment(o, length+100*i/n, seq.Strand(i&1)))
	}
	return s
}

func TestOnlyTheLibrarysOwnShapeIsProper(t *testing.T) {
	for learnt := range orientations {
		m := samplesOf(100, learnt, 1000).Model()
		for o := range orientations {
			for strand := range seq.Strand(2) {
				for length, usual := range map[int]bool{1050: true, 300: false, 3000: false} {
					if got := m.Proper(fragment(o, length, strand)); got != (usual && o == learnt) {
						t.Errorf("in a library of orientation %d, %d bases of orientation %d are proper: %v", learnt, length, o, got)
					}
				}
				if got := m.Penalty(fragment(o, 1050, strand)); o == learnt && got > model.Phred || o != learnt && got != model.Impossible {
					t.Errorf("in a library of orientation %d, orientation %d costs %d", learnt, o, got)
				}
			}
		}
	}
}

func TestPenaltyGrowsAwayFromTheMean(t *testing.T) {
	inserts := model.NormalInserts(400, 40, 0, 0)
	m := Inward(inserts)
	for _, length := range []int{100, 320, 400, 500, 650, 5000} {
		if got, want := m.Penalty(fragment(inward, length, seq.Reverse)), inserts.Penalty(int64(length)); got != want {
			t.Errorf("%d bases cost %d, want %d", length, got, want)
		}
	}
	first, second := fragment(inward, 400, seq.Forward)
	if second.Contig = 1; m.Proper(first, second) || m.Penalty(first, second) != model.Impossible || new(Samples).Add(first, second) {
		t.Error("reads on two contigs make a pair")
	}
}

func TestASecondOrientationCountsByItsShare(t *testing.T) {
	for n, want := range map[int]model.Penalty{1000: 0, 250: 6 * model.Phred, 50: model.Impossible} {
		m := slices.Concat(samplesOf(1000, inward, 1000), samplesOf(n, outward, 1000)).Model()
		if got := m.Penalty(fragment(outward, 1050, seq.Forward)); got < want-2 || got > want+2 {
			t.Errorf("%d outward pairs to 1,000 cost %d, want %d", n, got, want)
		}
	}
}

func TestTooFewSamplesGiveAGuess(t *testing.T) {
	m := samplesOf(model.MinInserts-1, outward, 5000).Model()
	if !m.Proper(fragment(inward, 100, seq.Forward)) || !m.Proper(fragment(inward, 900, seq.Forward)) || m.Proper(fragment(outward, 5050, seq.Forward)) {
		t.Errorf("the model reaches %d bases", m.Reach())
	}
}

func TestSamplesAreNearAndRecent(t *testing.T) {
	s := samplesOf(30, inward, 200)
	if s.Add(fragment(inward, maxSampleLength+1, seq.Forward)) {
		t.Error("a chance pair is taken")
	}
	newer := samplesOf(40, inward, 900)
	want := slices.Concat(s[20:], newer)
	if s.Merge(newer, 50); !slices.Equal(s, want) {
		t.Errorf("got %v, want %v", s, want)
	}
}

func TestWindowsHoldEveryProperMate(t *testing.T) {
	for o := range orientations {
		m := samplesOf(100, o, 1000).Model()
		in := &m.inserts[o]
		for strand := range seq.Strand(2) {
			for _, length := range []int64{in.Min, in.Max} {
				first, second := fragment(o, int(length), strand)
				for hit, mate := range map[*extend.Hit]*extend.Hit{first: second, second: first} {
					w := m.Windows(nil, hit, hit == first, readLength)
					if len(w) != 1 || w[0].Strand != mate.Strand || w[0].Start > mate.Start || w[0].End < mate.End || int64(w[0].End-w[0].Start) > in.Max-in.Min+readLength {
						t.Errorf("orientation %d: the windows %v are for a mate from %d to %d", o, w, mate.Start, mate.End)
					}
				}
			}
		}
	}
}

func TestWindowsTakeInInsertsShorterThanTheReads(t *testing.T) {
	m := Inward(model.NormalInserts(200, 10, 0, 0))
	first, second := fragment(inward, 20, seq.Forward)
	if w := m.Windows(nil, first, true, readLength); w[0].Start > second.Start {
		t.Errorf("got %v", w)
	}
}

func TestMatchListsEveryPossiblePair(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 0))
	for range 200 {
		m := samplesOf(100, orientation(rng.IntN(int(orientations))), 200+rng.IntN(500)).Model()
		var hits [2][]extend.Hit
		for i := range hits {
			for range 1 + rng.IntN(MaxPartners) {
				hits[i] = append(hits[i], *startingAt(rng.IntN(3000), seq.Strand(rng.IntN(2))))
			}
		}
		slices.SortFunc(hits[1], func(a, b extend.Hit) int { return cmp.Compare(Key(&a), Key(&b)) })
		var want []Pair
		for i := range hits[0] {
			for j := range hits[1] {
				if penalty := m.Penalty(&hits[0][i], &hits[1][j]); penalty < model.Impossible {
					want = append(want, Pair{[2]int32{int32(i), int32(j)}, penalty})
				}
			}
		}
		if got := m.Match(nil, hits[0], hits[1], readLength); !slices.Equal(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	}
}

func TestMatchKeepsTheBestPartnersInATandemRepeat(t *testing.T) {
	m := Inward(model.NormalInserts(400, 50, 0, 0))
	var partners []extend.Hit
	for i := range 40 {
		hit := startingAt(210+10*i, seq.Reverse)
		hit.Cost = int32(min(5, 39-i))
		partners = append(partners, *hit)
	}
	pairs := m.Match(nil, []extend.Hit{*startingAt(0, seq.Forward)}, partners, readLength)
	for name, partner := range map[string]int32{"cheapest": 39, "best spaced": 19} {
		if len(pairs) != MaxPartners || !slices.ContainsFunc(pairs, func(p Pair) bool { return p.Hits[1] == partner }) {
			t.Errorf("%v lacks the %s partner", pairs, name)
		}
	}
}

func TestOnACircleTheShorterWayIsSampledUnlessTheWayForwardIsUsual(t *testing.T) {
	for _, c := range []struct {
		period, from, to int
		want             sample
	}{{8000, 7900, 200, sample{300, inward}}, {8000, 1000, 7000, sample{2000, outward}}, {500, 450, 350, sample{400, inward}}} {
		var samples Samples
		samples.Add(
			&extend.Hit{Start: index.TextPos(c.from), End: index.TextPos(c.from + 50), Period: int32(c.period)},
			&extend.Hit{Start: index.TextPos(c.to - 50), End: index.TextPos(c.to), Period: int32(c.period), Strand: seq.Reverse})
		if len(samples) != 1 || samples[0] != c.want {
			t.Errorf("%+v: got %v", c, samples)
		}
	}
}
