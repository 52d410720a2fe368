package judge

import "github.com/wavelign/wavelign/align/internal/model"

// clustered halves what differences tell between two places: a long read's errors come in clusters,
// and at the same homopolymers in every read.
const clustered = model.Quiet / 2

// Contest is what is known of the places for some bases of a long read. Evidence is by how much a place
// beats random sequence, in the unit of a model.Penalty.
type Contest struct {
	// Own holds the differences of the best alignment, and Rates the errors that they show.
	Own   model.Counts
	Rates *model.Rates
	// Evidence is the best alignment's, and Significance by how much it beats being foreign.
	Evidence     int64
	Significance model.Penalty
	Rivals       []Rival
	// Unaligned holds, for each chain that was not aligned, how many more seeds the best alignment has.
	Unaligned []int
	// Support counts the best alignment's disjoint seeds whose occurrences were all located. Copies is
	// how many places it stands for among those of its rarest seed that was only sampled, or 1.
	Support, Copies int
}

// Rival is another alignment of the same bases.
type Rival struct {
	Evidence int64
	// Behind is how many matches it scores less than the best.
	Behind float64
}

// Penalty returns that of a rival against the best alignment.
func (c *Contest) Penalty(rival Rival) model.Penalty {
	// Alignments of one score may spell the same errors differently, so the lead in score bounds the evidence.
	lead := int64(rival.Behind * float64(c.Rates.Mismatch[model.NoQuality]))
	return clustered.Scale(model.Bounded(min(c.Evidence-rival.Evidence, lead)))
}

// Weigh returns the odds against the best alignment, but for Absent. It also reports whether that is one of a
// family: whether it has a rival that is at most twice as far from the read, and nearer to it than to random sequence.
func (c *Contest) Weigh() (odds Odds, inFamily bool) {
	mismatch := c.Rates.Mismatch[model.NoQuality]
	shortfall := int64(c.Own.Bases)*int64(model.RandomBase) - c.Rates.OverRandom(c.Own)
	inFamily = c.Copies > 1
	for _, rival := range c.Rivals {
		odds.Rivals += c.Penalty(rival).Likelihood()
		inFamily = inFamily || c.Evidence-rival.Evidence <= min(shortfall, c.Evidence/2)
	}
	// A place differs from the read at least once more in each seed that it lacks.
	lacking := func(seeds int) float64 {
		return clustered.Scale(model.Penalty(min(max(seeds, 0), MaxMapQ)) * mismatch).Likelihood()
	}
	for _, lead := range c.Unaligned {
		odds.Unseen += lacking(lead)
	}
	unseen := relatives
	if inFamily {
		unseen = float64(c.Copies)
	}
	odds.Unseen += float64(unseen * lacking(c.Support))
	odds.Foreign = c.Significance.Likelihood()
	return odds, inFamily
}
