package judge

import (
	"bytes"
	"cmp"
	"math"
	"slices"
	"testing"

	"github.com/wavelign/wavelign/align/internal/aligntest"
	"github.com/wavelign/wavelign/align/internal/dp"
	"github.com/wavelign/wavelign/align/internal/extend"
	"github.com/wavelign/wavelign/align/internal/learn"
	"github.com/wavelign/wavelign/align/internal/model"
	"github.com/wavelign/wavelign/align/internal/pair"
	"github.com/wavelign/wavelign/align/internal/ref"
	"github.com/wavelign/wavelign/align/internal/seq"
	"github.com/wavelign/wavelign/index"
)

// court weighs reads at places that a test names, on one contig that passes for a piece of a human genome.
type court struct {
	*Judge
	t      *testing.T
	origin index.TextPos
}

func newCourt(t *testing.T, contig []byte) *court {
	gaps := dp.Gaps{{Open: 6, Extend: 1}, {Open: 6, Extend: 1}}
	scoring := dp.Scoring{Match: 1, Mismatch: 4, Unknown: 1, Deletion: gaps, Insertion: gaps}
	searcher, origin := aligntest.Searcher(t, contig)
	extender := extend.New(extend.Settings{Scoring: scoring, Clip: [2]int{5, 5}}, ref.Text{Searcher: searcher})
	j := New(Settings{Protocol: model.Untreated, Chance: NewChance(&model.Untreated, 3_000_000_000), Unpaired: 17}, extender)
	j.Library = learn.Unknown(model.Untreated)
	j.Library.Pairs = pair.Inward(model.NormalInserts(300, 30, 0, 0))
	return &court{j, t, origin}
}

// weigh aligns a strand of a read, given as the contig spells it, at each offset. Its qualities are of that strand too.
func (c *court) weigh(bases, qualities []byte, strand seq.Strand, offsets ...int) *Read {
	c.t.Helper()
	r := &Read{Letters: bases, Qualities: slices.Clone(qualities)}
	if qualities == nil {
		r.Qualities = bytes.Repeat([]byte("I"), len(bases))
	}
	if strand == seq.Reverse {
		r.Letters = aligntest.ReverseComplement(bases)
		slices.Reverse(r.Qualities)
	}
	new(seq.Batch).Add(&r.Read, r.Letters)
	r.Reset()
	r.Ledger.Reset(&r.Read, r.Qualities, &c.Library.Evidence)
	for _, offset := range offsets {
		var s extend.Extension
		if !c.extender.Ungapped(&s, &r.Read, &extend.Candidate{Diagonal: c.origin + index.TextPos(offset), Strand: strand}, 1000, 1000, true) {
			c.t.Fatalf("the read does not align at %d", offset)
		}
		hit := seq.Grow(&r.Hits)
		c.extender.Fill(hit, &r.Read, &s, nil)
		c.Fit(r, hit)
	}
	slices.SortFunc(r.Hits, func(a, b extend.Hit) int { return cmp.Compare(pair.Key(&a), pair.Key(&b)) })
	c.Weigh(r)
	c.Lead(r, r.Best)
	return r
}

func TestARivalWeighsWhatItsMismatchDoesByTheQuality(t *testing.T) {
	s := aligntest.NewSource(1)
	unit := s.Bases(100)
	c := newCourt(t, slices.Concat(aligntest.Substituted(unit, 30), s.Bases(900), unit))
	for _, quality := range []byte("+5I") {
		for strand := range seq.Strand(2) {
			qualities := bytes.Repeat([]byte("I"), 100)
			qualities[30] = quality
			r := c.weigh(unit, qualities, strand, 0, 1000)
			if want := float64(c.Library.Evidence.Odds[quality]); r.Best != 1 || !near(r.Parts[0].Rivals, want, 0.03) {
				t.Errorf("quality %c: hit %d has rivals of %g, want %g", quality, r.Best, r.Parts[0].Rivals, want)
			}
		}
	}
}

func TestAReadIsReportedFromTheLengthThatChanceDoesNotGive(t *testing.T) {
	contig := aligntest.NewSource(2).Bases(1000)
	c := newCourt(t, contig)
	chance := c.Chance.Length(Significant)
	if c.Primary(c.weigh(contig[:chance], nil, seq.Forward, 0)) >= 0 || c.Primary(c.weigh(contig[:chance+1], nil, seq.Forward, 0)) < 0 || chance != 19 {
		t.Errorf("chance gives %d bases", chance)
	}
}

func TestHitsForOtherBasesAreParts(t *testing.T) {
	contig := aligntest.NewSource(3).Bases(5000)
	r := newCourt(t, contig).weigh(slices.Concat(contig[1000:1080], contig[3080:3130]), nil, seq.Forward, 1000, 3000)
	if len(r.Parts) != 2 || r.Parts[0].Hit != 0 || r.Parts[0].Rivals+r.Parts[1].Rivals != 0 {
		t.Errorf("got %+v", r.Parts)
	}
}

func TestAPairsRivalWeighsWhatItsDistanceDoes(t *testing.T) {
	contig := aligntest.NewSource(4).Bases(5000)
	copy(contig[1310:], contig[1250:1300])
	c := newCourt(t, contig)
	var p Pair
	c.WeighPair(&p, c.weigh(contig[1000:1100], nil, seq.Forward, 1000), c.weigh(contig[1250:1300], nil, seq.Reverse, 1250, 1310))
	// The copy is two deviations off.
	if got := c.OddsInPair(&p, 1, 0, true); !c.IsPair(&p) || p.Chosen[1] != 0 || !near(got.Rivals, math.Exp(-2), 0.2) {
		t.Errorf("hits %v have the odds %+v", p.Chosen, got)
	}
}

func TestADifferenceUnderBothMatesCountsOnce(t *testing.T) {
	s := aligntest.NewSource(5)
	unit := s.Bases(300)
	for at, shared := range map[int]bool{150: true, 50: false} {
		// Either way, the second copy differs from each read once.
		c := newCourt(t, slices.Concat(unit, s.Bases(700), aligntest.Substituted(unit, slices.Compact([]int{at, 300 - at})...)))
		var p Pair
		c.WeighPair(&p, c.weigh(unit[:200], nil, seq.Forward, 0, 1000), c.weigh(unit[100:], nil, seq.Reverse, 100, 1100))
		want := float64(c.Library.Evidence.Odds['I'])
		if !shared {
			want *= want
		}
		if got := p.Ways[1].Penalty - p.Ways[0].Penalty + 2*c.Library.Evidence.Mismatch['I']; !near(got.Likelihood(), want, 0.1) {
			t.Errorf("a difference at %d: the rival weighs %g, want %g", at, got.Likelihood(), want)
		}
	}
}

func TestOnlyGoodBasesOfTheInsertAreUnexplained(t *testing.T) {
	s := aligntest.NewSource(6)
	contig := s.Bases(5000)
	c := newCourt(t, contig)
	diverged, foreign := aligntest.Substituted(contig[1000:1060], 15, 30, 45), s.Bases(90)
	poor := slices.Concat(bytes.Repeat([]byte("#"), 90), bytes.Repeat([]byte("I"), 60))
	for name, test := range map[string]struct {
		read   *Read
		absent bool
	}{
		"before the hit":      {c.weigh(slices.Concat(foreign, diverged), nil, seq.Forward, 910), true},
		"with poor qualities": {c.weigh(slices.Concat(foreign, diverged), poor, seq.Forward, 910), false},
		"where adapter lies":  {c.weigh(slices.Concat(diverged, foreign), nil, seq.Forward, 1000), false},
	} {
		c.WeighAbsent(test.read)
		if test.read.Parts[0].Absent > 0.001 != test.absent {
			t.Errorf("%s: the odds are %g", name, test.read.Parts[0].Absent)
		}
	}
}

func TestAnAltHitJoinsThePartsOnlyIfItScoresMore(t *testing.T) {
	out := Outcome{Read: &seq.Read{Length: 200}, Parts: []Place{{Hit: &extend.Hit{QueryEnd: 100, Score: 90}}}}
	for _, c := range []struct {
		hit  extend.Hit
		want bool
	}{
		{extend.Hit{QueryEnd: 100, Score: 95, Class: ref.Alt}, true},
		{extend.Hit{QueryEnd: 100, Score: 90, Class: ref.Alt}, false},
		{extend.Hit{QueryEnd: 100, Score: 95}, false},
		{extend.Hit{QueryStart: 100, QueryEnd: 200, Score: 50, Class: ref.Alt}, true},
	} {
		if out.Admits(&c.hit) != c.want {
			t.Errorf("%+v", c)
		}
	}
}

func TestTheUnusualConversionPaysItsPenalty(t *testing.T) {
	contig := aligntest.NewSource(7).Bases(1000)
	c := newCourt(t, contig)
	r := c.weigh(contig[:100], nil, seq.Forward, 0)
	new(seq.Batch).Convert(&r.Read, seq.CToT, true)
	r.Usual, r.Unusual = seq.CToT, 30*model.Phred
	for conversion, want := range map[seq.Conversion]model.Penalty{seq.CToT: 0, seq.GToA: r.Unusual} {
		hit := &r.Hits[0]
		hit.Conversion = conversion
		c.Fit(r, hit)
		if r.Penalty(hit) != want {
			t.Errorf("conversion %d costs %d", conversion, r.Penalty(hit))
		}
	}
}

func TestARelativeNeedsNoFurtherDifferenceWhereMatesOverlap(t *testing.T) {
	own := &extend.Hit{Start: 1000, End: 1100}
	for start, want := range map[index.TextPos]float64{1000: 1, 1050: 0.02, 1100: 0.0004, 1300: 0.0004} {
		if got := besideMate(0.001, own, &extend.Hit{Start: start, End: start + 100}); !near(got, want, 0.05) {
			t.Errorf("beside a mate from %d on: got %g, want %g", start, got, want)
		}
	}
}

func TestASeedOnANeutralBaseRulesNothingOut(t *testing.T) {
	contig := aligntest.NewSource(8).Bases(1000)
	c := newCourt(t, contig)
	r := c.weigh(aligntest.Substituted(contig[:100], 70), nil, seq.Forward, 0)
	r.neutral = r.neutral.Cleared(r.Length)
	r.neutral.Or(20, 1)
	if flaws, _ := c.Flaws(r, &r.Hits[0]); !flaws.Has(20) || !flaws.Has(70) || flaws.Count(0, 100) != 2 {
		t.Errorf("the flaws are %x", flaws)
	}
}
