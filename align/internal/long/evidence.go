package long

import (
	"slices"

	"github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/align/internal/model"
)

// differences counts those of a stretch of an alignment.
type differences struct {
	// bases are the read's, and paired those of them that are not inserted.
	bases, paired    int
	mismatches, gaps int
	// lengths is what the gaps cost in the model beyond their opening.
	lengths model.Penalty
}

func (d *differences) count() int { return d.mismatches + d.gaps }

// rate returns the differences for each paired base, as if 50 more bases had one more.
func (d *differences) rate() float64 { return min(0.5, float64(d.count()+1)/float64(d.paired+50)) }

// freeOpening prices gaps by their length alone.
var freeOpening model.Evidence

// differences counts those within a stretch of the strand.
func (a *alignment) differences(s stretch) (d differences) {
	first := a.runAt(s.start)
	for _, r := range a.runs[first:] {
		if int(r.query) >= s.end {
			break
		}
		d.mismatches -= r.bases().shared(s)
	}
	query := int(a.runs[first].query - a.runs[first].within)
	for _, op := range a.Cigar[a.runs[first].op:] {
		if query >= s.end {
			break
		}
		n := op.Len()
		inside := stretch{query, query + n}.shared(s)
		switch op.Type() {
		case sam.CigarMatch:
			d.bases, d.paired, query = d.bases+inside, d.paired+inside, query+n
		case sam.CigarInsertion:
			if inside > 0 {
				d.bases, d.gaps, d.lengths = d.bases+inside, d.gaps+1, d.lengths+freeOpening.Gap(inside, true)
			}
			query += n
		default:
			if query >= s.start {
				d.gaps, d.lengths = d.gaps+1, d.lengths+freeOpening.Gap(n, false)
			}
		}
	}
	d.mismatches += d.paired
	return d
}

// errorRates price the differences of one read. Long reads differ too much from each other for
// the run's rates to serve, and each has enough bases to show its own.
type errorRates struct {
	model.Evidence
	// gapless is the penalty of a base's opening no gap.
	gapless model.Penalty
}

// rateStep is the resolution of the rates, which lets reads share their tables.
const rateStep = model.Phred

// ratesOf returns the error rates that some differences show.
func (m *Mapper) ratesOf(d differences) *errorRates {
	// tallied bases are enough to outweigh the model's prior, which is that of short reads.
	const priorBases, tallied = 100, 1 << 20
	var key [2]model.Penalty
	for i, n := range [2]int{d.mismatches, d.gaps} {
		key[i] = (model.PenaltyOf(min(0.25, float64(n+1)/float64(d.paired+priorBases))) + rateStep/2) / rateStep * rateStep
	}
	if m.rates[key] == nil {
		var tally model.Tally
		tally.Bases[model.NoQuality], tally.Reads = tallied, 1
		tally.Mismatches[model.NoQuality], tally.Gaps = float32(tallied*key[0].Likelihood()), float32(tallied*key[1].Likelihood())
		m.rates[key] = &errorRates{tally.Evidence(), model.PenaltyOf(1 - key[1].Likelihood())}
	}
	return m.rates[key]
}

// overRandom returns by how much a place with these differences beats random sequence. That can
// outgrow a Penalty, whose unit it has.
func (r *errorRates) overRandom(d differences) int64 {
	return int64(d.bases)*int64(model.RandomBase) - int64(d.paired)*int64(model.RandomBase-r.Random[model.NoQuality]+r.gapless) -
		int64(d.mismatches)*int64(r.Mismatch[model.NoQuality]) - int64(d.gaps)*int64(r.GapOpen) - int64(d.lengths)
}

func bounded(penalty int64) model.Penalty {
	return model.Penalty(min(max(penalty, -int64(model.Impossible)), int64(model.Impossible)))
}

const (
	// evidenceWindow is how many bases are weighed at a time.
	evidenceWindow = 128
	// beyondDoubt is the margin over Nowhere from which more evidence changes nothing.
	beyondDoubt = (model.MaxQuality + 20) * model.Phred
)

// significance is by how much an alignment's best stretch beats coming from nowhere.
type significance struct {
	// overRandom takes nowhere for random sequence. overBackground allows it to be a tandem repeat.
	overRandom, overBackground model.Penalty
}

// significance weighs an alignment for only as long as there is doubt.
func (m *Mapper) significance(a *alignment, rates *errorRates) significance {
	whole, base := a.bases(), m.nowhere
	if whole.start > 0 {
		base -= model.ClipOpen
	}
	if whole.end < m.read.Length {
		base -= model.ClipOpen
	}
	best := significance{base, base}
	sum := best
	for start, left := whole.start, (whole.length()+evidenceWindow-1)/evidenceWindow; left > 0 && best.overBackground < beyondDoubt; left-- {
		// A short last window could not show that it is a repeat.
		window := stretch{start, start + (whole.end-start)/left}
		start = window.end
		gain := bounded(rates.overRandom(a.differences(window)))
		sum.overRandom = min(beyondDoubt, max(base, sum.overRandom+gain))
		if surplus, isTandem := m.overConsensus(a, window); isTandem {
			// The consensus is itself estimated, so only half of the surplus counts.
			gain = min(gain, model.Penalty(surplus)*model.RandomBase/model.Penalty(2*m.Scoring.Match))
		} else {
			bases := m.reads.Bases[int(m.read.Offset[a.Strand])+window.start:][:window.length()]
			m.background = m.background.Of(bases, noQualities, &rates.Evidence)
			gain -= model.Penalty(len(bases))*rates.Random[model.NoQuality] - m.background.Stretch(0, len(bases))
		}
		sum.overBackground = max(base, sum.overBackground+gain)
		best = significance{max(best.overRandom, sum.overRandom), max(best.overBackground, sum.overBackground)}
	}
	return best
}

var noQualities = slices.Repeat([]byte{model.NoQuality}, evidenceWindow)
