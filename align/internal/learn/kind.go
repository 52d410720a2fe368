package learn

import "cmp"

// A single read is judged by the company that it keeps: one of 300 bases is an Illumina read in
// one run, and a scrap of a nanopore read in another.

const (
	// MaxShortLength is the longest read, in bases, that can be mapped as a short one.
	MaxShortLength = 1000
	// longestIllumina is the length, in bases, that no Illumina read exceeds, even two merged mates,
	// and longestCycles that of the longest that are all alike.
	longestIllumina = 600
	longestCycles   = 301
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

// census describes the single reads of a run so far.
type census struct {
	// Of all bases, overIllumina are in reads over longestIllumina, and overMax in those over MaxShortLength.
	bases, overIllumina, overMax float32
	// Of the short reads that were tried and found a place, gapped had a gap and some were noisy.
	placed, gapped, noisy float32
	// cycles is a length that many reads share, as those of a sequencer that runs in cycles do, or 0.
	cycles int
}

// after adds an earlier census at three quarters of its weight, so that a file of one kind after
// another is followed.
func (c census) after(earlier census) census {
	add := func(own, old float32) float32 { return own + float32(old*0.75) }
	return census{
		add(c.bases, earlier.bases), add(c.overIllumina, earlier.overIllumina), add(c.overMax, earlier.overMax),
		add(c.placed, earlier.placed), add(c.gapped, earlier.gapped), add(c.noisy, earlier.noisy), cmp.Or(c.cycles, earlier.cycles),
	}
}

func (c census) longestShort() int {
	hasLongReads := longShare*c.overMax > c.bases || 2*c.overIllumina > c.bases
	mostlyNoisy := 2*c.noisy > c.placed && (c.placed > 1 || hasLongReads)
	switch {
	case mostlyNoisy, hasLongReads && 2*c.gapped > c.placed:
		return shortestLongRead - 1
	case hasLongReads:
		// Both kinds are mixed, and what is longer than the short kind is a scrap of the long one.
		return cmp.Or(c.cycles, longestIllumina)
	}
	return MaxShortLength
}

// Probe aligns a read as a long one, and returns the bases and the gaps of its best part.
type Probe func(letters []byte) (bases, gaps int)

// LongestShort returns the length above which a single read is long, going by the lane up to and with
// these single reads.
func (t Turn) LongestShort(reads [][]byte, probe Probe) int {
	c := takeCensus(reads, probe)
	t.take(kindOfReads, func() {
		c = c.after(t.lane.census)
		t.lane.census = c
	})
	return c.longestShort()
}

func takeCensus(reads [][]byte, probe Probe) (c census) {
	var ofLength [longestCycles + 1]int
	longest, doubtful := 0, 0
	for _, read := range reads {
		length := len(read)
		longest = max(longest, length)
		c.bases += float32(length)
		if length > MaxShortLength {
			c.overMax += float32(length)
		}
		if length > longestIllumina {
			c.overIllumina += float32(length)
		}
		if length <= longestCycles {
			ofLength[length]++
		}
		if isDoubtful(read) {
			doubtful++
		}
	}
	for length, count := range ofLength {
		if count > max(1, doubtful/8) {
			c.cycles = length
		}
	}
	if c.cycles < longest {
		c.tryReads(reads, doubtful, probe)
	} else {
		// A sequencer that runs in cycles gives itself away, and its reads need no trying.
		c.placed = float32(min(probes, len(reads)))
	}
	return c
}

// isDoubtful reports whether a read could be of either kind, and is long enough to show which.
func isDoubtful(read []byte) bool { return minProbe <= len(read) && len(read) <= longestIllumina }

// tryReads probes a few of the doubtful reads, evenly spread.
func (c *census) tryReads(reads [][]byte, doubtful int, probe Probe) {
	wanted, tried, seen := min(probes, doubtful), 0, 0
	for _, read := range reads {
		if !isDoubtful(read) {
			continue
		}
		if seen == tried*doubtful/wanted {
			c.count(probe(read))
			tried++
		}
		seen++
	}
}

func (c *census) count(bases, gaps int) {
	if bases == 0 {
		return
	}
	c.placed++
	if gaps > 0 {
		c.gapped++
	}
	if gaps >= noisyGapCount && gaps*noisySpacing >= bases {
		c.noisy++
	}
}
