package align

import (
	"github.com/wavelign/wavelign/align/internal/dp"
	"github.com/wavelign/wavelign/align/internal/judge"
	"github.com/wavelign/wavelign/align/internal/long"
	"github.com/wavelign/wavelign/align/internal/model"
)

// longPreset is what a Strategy says of long reads. The scores and drops are those of minimap2's presets (Li 2018 and 2021).
type longPreset struct {
	match, mismatch int
	gaps            dp.Gaps
	// The others are those of long.Settings.
	drop, longestGap, longestPoor, leastIsland int
}

// An assembly has no poor stretches: where it differs that much, it is not orthologous.
var (
	noisyPreset = longPreset{2, 4, dp.Gaps{{Open: 4, Extend: 2}, {Open: 24, Extend: 1}}, 400, 20_000, 10_000, 0}
	longPresets = [...]longPreset{
		Auto: noisyPreset, Short: noisyPreset, ONT: noisyPreset,
		HiFi:  {1, 4, dp.Gaps{{Open: 6, Extend: 2}, {Open: 26, Extend: 1}}, 400, 20_000, 10_000, 0},
		Asm5:  {1, 19, dp.Gaps{{Open: 39, Extend: 3}, {Open: 81, Extend: 1}}, 200, 100_000, 0, 200},
		Asm10: {1, 9, dp.Gaps{{Open: 16, Extend: 2}, {Open: 41, Extend: 1}}, 200, 100_000, 0, 200},
		Asm20: {1, 4, dp.Gaps{{Open: 6, Extend: 2}, {Open: 26, Extend: 1}}, 200, 100_000, 0, 200},
	}
)

func longSettings(o *Options, bases int64) long.Settings {
	protocol := o.restrict(model.Untreated)
	chance, preset := judge.NewChance(&protocol, bases), longPresets[o.Strategy]
	settings := long.Settings{
		Scoring: o.Scoring.affine(), Clip: [2]int{o.Scoring.Clip5, o.Scoring.Clip3},
		Seed: seedSettings(o, chance), MinScore: o.MinScore, Chance: chance, Protocol: protocol,
		LongestGap: preset.longestGap, LongestPoor: preset.longestPoor,
	}
	if o.listsPlaces() {
		settings.Places, settings.Seed.MaxOccurrences = MaxHits, max(settings.Seed.MaxOccurrences, judge.MostOccurrences)
	} else if o.AllRivals {
		settings.Places = o.MaxOccurrences
	}
	usual := DefaultOptions().Scoring
	if o.Strategy != Short && settings.Scoring == usual.affine() {
		settings.Scoring = dp.Scoring{Match: preset.match, Mismatch: preset.mismatch, Unknown: unknownPenalty, Deletion: preset.gaps, Insertion: preset.gaps}
	}
	// SyRI refuses a record that starts with a mismatch, and a contig's end means less than a read's.
	if o.Strategy >= Asm5 && settings.Clip == [2]int{usual.Clip5, usual.Clip3} {
		settings.Clip = [2]int{}
	}
	// With the user's scores, the drop is worth as many mismatches.
	settings.Drop = preset.drop * settings.Scoring.Mismatch / preset.mismatch
	settings.LeastIsland = preset.leastIsland * settings.Scoring.Match / preset.match
	if o.LongScale.Match > 0 {
		settings.MinScore = (o.MinScore*settings.Scoring.Match + o.LongScale.Match - 1) / o.LongScale.Match
	}
	return settings
}
