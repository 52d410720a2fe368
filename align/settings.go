package align

import (
	"cmp"
	"fmt"
	"math"

	"github.com/wavelign/wavelign/align/internal/dp"
	"github.com/wavelign/wavelign/align/internal/extend"
	"github.com/wavelign/wavelign/align/internal/judge"
	"github.com/wavelign/wavelign/align/internal/model"
	"github.com/wavelign/wavelign/align/internal/pair"
	"github.com/wavelign/wavelign/align/internal/seed"
	"github.com/wavelign/wavelign/align/internal/seq"
	"github.com/wavelign/wavelign/align/internal/short"
	"github.com/wavelign/wavelign/index"
)

// Bounds on Options, which keep a read's scores within 16 bits and its work within reason.
const (
	maxMatch     = dp.MaxScore / short.MaxLength
	maxMismatch  = 127
	maxPenalty   = 1000
	maxGapLength = 100_000
	maxInsert    = 1_000_000
)

// unknownPenalty is charged for a base against N.
const unknownPenalty = 1

// Validate reports the first option that is out of range. New calls it too.
func (o *Options) Validate() error {
	s := &o.Scoring
	for _, bound := range []struct {
		name          string
		value, lo, hi float64
	}{
		{"the strategy", float64(o.Strategy), 0, float64(Asm20)},
		{"the match score", float64(s.Match), 1, maxMatch},
		{"the mismatch penalty", float64(s.Mismatch), 1, maxMismatch},
		{"the deletion open penalty", float64(s.DeletionOpen), 0, maxPenalty},
		{"the insertion open penalty", float64(s.InsertionOpen), 0, maxPenalty},
		{"the deletion extension penalty", float64(s.DeletionExtend), 1, maxPenalty},
		{"the insertion extension penalty", float64(s.InsertionExtend), 1, maxPenalty},
		{"the 5' clipping penalty", float64(s.Clip5), 0, dp.MaxScore},
		{"the 3' clipping penalty", float64(s.Clip3), 0, dp.MaxScore},
		{"the penalty for an unpaired read pair", float64(s.Unpaired), 0, dp.MaxScore},
		{"the minimum seed length", float64(o.MinSeedLength), 0, short.MaxLength},
		{"the most occurrences of a seed", float64(o.MaxOccurrences), 1, 1e6},
		{"the longest gap", float64(o.MaxGap), 0, maxGapLength},
		{"the minimum score", float64(o.MinScore), 0, 1e9},
		{"the most rivals", float64(o.MaxRivals), 0, 1e9},
		{"the most rivals with an ALT contig", float64(o.MaxAltRivals), 0, 1e9},
		{"a close rival's share of the score", o.RivalShare, 0, math.MaxInt32},
		{"the match score of long reads", float64(o.LongScale.Match), 0, maxMatch},
		{"the mean insert size", o.Insert.Mean, 0, maxInsert},
		{"the insert size's standard deviation", o.Insert.SD, 0, maxInsert},
		{"the least insert size", float64(o.Insert.Min), 0, maxInsert},
		{"the greatest insert size", float64(o.Insert.Max), 0, maxInsert},
		{"the longest proper pair", float64(o.MaxInsert), 0, maxInsert},
		{"the number of hits", float64(o.Hits), BestHits, MaxHits},
		{"the strand", float64(o.Strand), 0, float64(ReverseStrand)},
		{"the least identity", o.MinIdentity, 0, 1},
		{"the least aligned share of a read", o.MinAligned, 0, 1},
	} {
		if !(bound.value >= bound.lo && bound.value <= bound.hi) {
			return fmt.Errorf("%s is %g; it must be from %.0f to %.0f", bound.name, bound.value, bound.lo, bound.hi)
		}
	}
	return cmp.Or(o.checkAdapters(), o.checkLibrary())
}

// protocol returns what the options say of the library.
func (o *Options) protocol() model.Protocol {
	if o.Ancient {
		return o.restrict(model.Ancient)
	}
	return o.restrict([...]model.Protocol{NotBisulfite: model.Untreated, Directional: model.Directional, PBAT: model.PBAT, NonDirectional: model.NonDirectional}[o.Bisulfite])
}

// restrict returns a kind of library's protocol with the strands and the clipping that the options allow.
func (o *Options) restrict(protocol model.Protocol) model.Protocol {
	protocol.Strands = [...]seq.Strands{ForwardStrand: seq.OnlyForward, ReverseStrand: seq.OnlyReverse}[o.Strand]
	if o.EndToEnd {
		return protocol.Unclipped()
	}
	return protocol
}

// clips returns the penalties for clipping the 5' and the 3' end of a short read.
func (o *Options) clips() [2]int {
	if o.EndToEnd {
		// A clipped end is carried on without gaps, so clipping must be dearer than any gap near an end.
		const mismatches = 5
		dear := mismatches * (o.Scoring.Match + o.Scoring.Mismatch)
		return [2]int{dear, dear}
	}
	return [2]int{o.Scoring.Clip5, o.Scoring.Clip3}
}

// strategy keeps treated and ancient reads on the short path, the only one that knows their changed bases.
func (o *Options) strategy() Strategy {
	if o.Ancient || o.Bisulfite != NotBisulfite {
		return Short
	}
	return o.Strategy
}

// shortSearcher returns the Searcher that finds the seeds of short reads.
func (o *Options) shortSearcher(ix *index.Index) (*index.Searcher, error) {
	if o.Bisulfite != NotBisulfite {
		return ix.NewBisulfiteSearcher(!o.CodesAsUnknown)
	}
	return ix.NewSearcher(!o.CodesAsUnknown)
}

func (o *Options) rivalShare() float64 {
	const usual = 0.8
	return cmp.Or(o.RivalShare, usual)
}

func seedSettings(o *Options, chance judge.Chance) seed.Settings {
	return seed.Settings{RareLength: chance.Length(judge.Significant), MinLength: o.MinSeedLength, MaxOccurrences: int64(o.MaxOccurrences)}
}

func (s *Scoring) affine() dp.Scoring {
	deletion, insertion := dp.Gap{Open: s.DeletionOpen, Extend: s.DeletionExtend}, dp.Gap{Open: s.InsertionOpen, Extend: s.InsertionExtend}
	return dp.Scoring{
		Match: s.Match, Mismatch: s.Mismatch, Unknown: unknownPenalty,
		Deletion: dp.Gaps{deletion, deletion}, Insertion: dp.Gaps{insertion, insertion},
	}
}

func shortSettings(o *Options, bases int64, hasCodes bool) short.Settings {
	protocol := o.protocol()
	chance := judge.NewChance(&protocol, bases)
	seeds := seedSettings(o, chance)
	if o.listsPlaces() {
		// Sweeps start from the best place that the usual passes have found.
		seeds.MaxOccurrences = max(seeds.MaxOccurrences, int64(DefaultOptions().MaxOccurrences))
	}
	return short.Settings{
		Extend: extend.Settings{Scoring: o.Scoring.affine(), Clip: o.clips(), MaxGap: o.MaxGap, EndToEnd: protocol.EndToEnd, Whole: protocol.Whole},
		Seed:   seeds,
		Judge: judge.Settings{
			Protocol: protocol, Chance: chance, MinScore: o.MinScore, SureScore: o.Scoring.Match * seeds.SureLength(),
			Unpaired: o.Scoring.Unpaired, HasCodes: hasCodes && !o.CodesAsUnknown,
		},
		SkipRescue: o.SkipRescue, SkipPairing: o.SkipPairing, AllRivals: o.AllRivals || o.Hits != 0,
		Listing: o.listing(),
	}
}

// model returns nil if the sizes are to be learnt.
func (in InsertSize) model() *pair.Model {
	if in.Mean == 0 {
		return nil
	}
	return new(pair.Inward(model.NormalInserts(in.Mean, in.SD, int64(in.Min), int64(in.Max))))
}
