package align

import (
	"slices"

	"github.com/wavelign/wavelign/align/internal/short"
)

// The Auto strategy judges single reads by the company that they keep: one of 300 bases is an
// Illumina read in one run, and a scrap of a nanopore read in another.

const (
	// longestShortRead is the length, in bases, that no Illumina read exceeds, even two merged mates,
	// and longestCycles that of the longest that are all alike.
	longestShortRead = 600
	longestCycles    = 301
	// shortestLongRead is the length, in bases, below which only the short reads' seeds find enough.
	shortestLongRead = 50
	// Each batch tries up to probes of its short reads as long ones, from minProbe bases on.
	probes   = 12
	minProbe = 100
	// A read is noisy if it has noisyGapCount gaps, and one in noisySpacing bases. 454 and Ion Torrent
	// reads have fewer.
	noisyGapCount, noisySpacing = 2, 40
	// A run has long reads if they hold one in longShare of its bases.
	longShare = 100
)

// runKind says which of a run's single reads are taken as long.
type runKind uint8

const (
	// shortRun takes only those that are too long to be short.
	shortRun runKind = iota
	// mixedRun takes those over longestShortRead, and any shorter one that turns out noisy.
	mixedRun
	// longRun takes all from shortestLongRead on.
	longRun
)

// longestShort returns the length above which a single read is long.
func (k runKind) longestShort() int {
	return [...]int{shortRun: short.MaxLength, mixedRun: longestShortRead, longRun: shortestLongRead - 1}[k]
}

// census describes the single reads of a run so far.
type census struct {
	// Of all bases, overShort are in reads over longestShortRead, and overMax in those over short.MaxLength.
	bases, overShort, overMax float32
	// Of the short reads that were tried and found a place, gapped had a gap and some were noisy.
	placed, gapped, noisy float32
}

// after adds an earlier census at three quarters of its weight, so that a file of one kind after
// another is followed.
func (c census) after(earlier census) census {
	add := func(own, old float32) float32 { return own + float32(old*0.75) }
	return census{
		add(c.bases, earlier.bases), add(c.overShort, earlier.overShort), add(c.overMax, earlier.overMax),
		add(c.placed, earlier.placed), add(c.gapped, earlier.gapped), add(c.noisy, earlier.noisy),
	}
}

func (c census) hasLongReads() bool { return longShare*c.overMax > c.bases || 2*c.overShort > c.bases }

func (c census) kind() runKind {
	switch {
	case 2*c.noisy > c.placed && (c.placed > 1 || c.hasLongReads()), c.hasLongReads() && 2*c.gapped > c.placed:
		return longRun
	case c.hasLongReads():
		return mixedRun
	}
	return shortRun
}

// censusTurn hands the census from batch to batch. A nil channel stands for none.
type censusTurn struct{ before, own chan census }

// judgeRun returns the kind of the run up to and with this batch.
func (w *Worker) judgeRun(turn censusTurn, reads []Read) runKind {
	var c census
	func() {
		// Even a panic must not leave later batches waiting.
		defer func() {
			if turn.before != nil {
				c = c.after(<-turn.before)
			}
			if turn.own != nil {
				turn.own <- c
			}
		}()
		if w.strategy == Auto {
			c = w.takeCensus(reads)
		}
	}()
	return c.kind()
}

func (w *Worker) takeCensus(reads []Read) (c census) {
	w.probed = w.probed[:0]
	longest, ofLongest := 0, 0
	for i := range reads {
		length := len(reads[i].Seq)
		if reads[i].Role != Single {
			continue
		}
		if c.bases += float32(length); length > short.MaxLength {
			c.overMax += float32(length)
		}
		if length > longestShortRead {
			c.overShort += float32(length)
		} else if length >= minProbe {
			w.probed = append(w.probed, i)
		}
		if length > longest {
			longest, ofLongest = length, 0
		}
		if length == longest {
			ofLongest++
		}
	}
	// A sequencer that runs in cycles gives itself away, and its reads need no trying.
	if longest <= longestCycles && ofLongest > max(1, len(w.probed)/8) {
		return c
	}
	for n, tried := 0, min(probes, len(w.probed)); n < tried; n++ {
		if bases, gaps := w.long.Probe(reads[w.probed[n*len(w.probed)/tried]].Seq); bases > 0 {
			c.placed, c.gapped = c.placed+1, c.gapped+float32(min(gaps, 1))
			if gaps >= noisyGapCount && gaps*noisySpacing >= bases {
				c.noisy++
			}
		}
	}
	return c
}

// retryNoisy maps as long reads those single reads of a mixed run that fared badly as short ones,
// if that joins more of their bases across several gaps.
func (w *Worker) retryNoisy(reads []Read) {
	for group, fragments := range w.groups.fragments {
		w.groups.fragments[group] = slices.DeleteFunc(fragments, func(f short.Fragment) bool {
			read, joined := &reads[f.Number], 0
			if parts := w.collector.results[f.Number].Parts; len(parts) > 0 {
				start, end := parts[0].onRead()
				joined = end - start
			}
			if f.Paired || len(read.Seq) < shortestLongRead || 10*joined >= 9*len(read.Seq) {
				return false
			}
			if bases, gaps := w.long.Probe(read.Seq); gaps < noisyGapCount || 9*bases < 10*joined {
				return false
			}
			w.longReads = append(w.longReads, f.Number)
			w.long.Map(f.Number, read.Name, read.Seq)
			return true
		})
	}
}
