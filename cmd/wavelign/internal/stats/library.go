package stats

import (
	"fmt"
)

// Library says what is counted beside what every run has.
type Library uint8

// Bisulfite adds methylation, and Ancient adds damage.
const (
	Ordinary Library = iota
	Bisulfite
	Ancient
)

// curve is a share at each position, counted from 1.
type curve struct {
	name, title string
	part, whole []int64
}

// curvePlot is a section with several curves for each sample.
type curvePlot struct {
	id, title, description, xLabel, yLabel string
	curves                                 func(*Totals) []curve
}

var libraryPlots = map[Library][]curvePlot{
	Bisulfite: {{
		"methylation", "Methylation by position", "The level at each base of the reads. Where it bends, leave the bases out of the calls.",
		"Position in the read", "Methylated (%)", func(t *Totals) []curve { return t.methylation.curves() },
	}},
	Ancient: {damagePlot(fivePrime), damagePlot(threePrime)},
}

func damagePlot(end int) curvePlot {
	names := endNames[end]
	return curvePlot{
		"damage_" + names.name, "Damage at the " + names.title + " end", "The share of the reference's C read as T, and of its G read as A.",
		"Position from the " + names.title + " end", "Changed (%)", func(t *Totals) []curve { return t.damage.curves(end) },
	}
}

func (r *Report) curveSection(plot curvePlot) object {
	lines := object{}
	for _, c := range plot.curves(&r.Totals) {
		var points object
		for i := range c.whole {
			if c.whole[i] > 0 {
				// One width, as in histogram.plot.
				points = append(points, member{fmt.Sprintf("%0*d", len(fmt.Sprint(len(c.whole))), i+1), ratio(100*c.part[i], c.whole[i])})
			}
		}
		if len(points) > 0 {
			lines = append(lines, member{label(r.Sample) + " " + c.title, points})
		}
	}
	return section(plot.id, plot.title, plot.description, "linegraph", object{{"xlab", plot.xLabel}, {"ylab", plot.yLabel}, {"ymin", 0}}, lines)
}

// curveCounts returns the member of the whole report that holds the numbers behind the curves, if there are any.
func (r *Report) curveCounts() object {
	counts := object{}
	for _, plot := range libraryPlots[r.Library] {
		for _, c := range plot.curves(&r.Totals) {
			counts = append(counts, member{c.name, object{{"count", c.part}, {"out_of", c.whole}}})
		}
	}
	if r.Library == Ordinary {
		return nil
	}
	return object{{"by_position", counts}}
}
