package model

// Evidence says what a difference between a read and a place tells against that place. Its tables
// go by a base's quality as FASTQ spells it; a read without qualities has NoQuality throughout.
type Evidence struct {
	// Mismatch is the penalty of a mismatch, against a match.
	Mismatch [256]Penalty
	// Random is the penalty of a base that is taken for random sequence, against a match.
	Random [256]Penalty
	// Odds is the likelihood of a mismatch, against a match.
	Odds [256]float32
	// GapOpen is the penalty of a gap of one base.
	GapOpen Penalty
	// UsualMismatch is the penalty of a mismatch at the run's mean error rate.
	UsualMismatch Penalty
	// Variant is the penalty of a mismatch that is in the molecule, and no error of the sequencer.
	Variant Penalty
	// RandomBase is the penalty of a base of random sequence in this kind of library.
	RandomBase Penalty
	// Foreign is about the share of the run that is not from the reference.
	Foreign float64
	// Damage is nil unless the library is ancient.
	Damage *Damage
	// shape is that of the gamma distribution of single reads' error rates about that mean.
	shape float64
}

const (
	// NoQuality stands for a quality that is not known.
	NoQuality = 0
	// ClipOpen is the penalty of a read's leaving the reference at a given base, as at an adapter
	// or a junction: about one read in five may, at any of a hundred bases.
	ClipOpen = 27 * Phred
	// RandomBase is the penalty of one base of random sequence. A genome has about 1.9 bits a base.
	RandomBase = 23 * Phred / 4
	// Code is the penalty of matching an ambiguity code, whose other alleles are as likely.
	Code = 3 * Phred
)

// Gap returns the penalty of a gap of n bases. Lengths fall off with their square, and inserted
// bases are random sequence.
func (e *Evidence) Gap(n int, inserted bool) Penalty {
	penalty := e.GapOpen
	if n > 1 {
		penalty -= PenaltyOf(float64(n * n))
	}
	if inserted {
		penalty += Penalty(n) * e.RandomBase
	}
	return penalty
}

// Noise scales the penalty of errors for one read, in 1/256: a read that shows more errors than
// its qualities promise is likely to have yet another.
type Noise int32

// Quiet is the Noise of a read with no more errors than expected.
const Quiet Noise = 256

// Scale returns what errors cost such a read.
func (n Noise) Scale(errors Penalty) Penalty { return errors * Penalty(n) >> 8 }

// Noise returns the Noise of a read whose best place differs from it so often, in bases of these qualities.
func (e *Evidence) Noise(differences int, qualities []byte) Noise {
	mean := e.MeanOdds(qualities)
	expected := float64(float64(3*len(qualities)) * mean)
	if float64(differences) <= expected {
		return Quiet
	}
	usual := max(4*RandomBase, PenaltyOf(mean))
	relief := PenaltyOf((e.shape + expected) / (e.shape + float64(differences)))
	return max(Quiet/2, Noise(256*(usual-relief)/usual))
}

// Expected returns the penalty of the number of errors that bases of these qualities have, rounded down.
func (e *Evidence) Expected(qualities []byte) Penalty {
	odds := e.MeanOdds(qualities)
	return Penalty(float64(3*len(qualities))*odds/(1+float64(3*odds))) * PenaltyOf(odds)
}

// MeanOdds returns the mean Odds of bases of these qualities.
func (e *Evidence) MeanOdds(qualities []byte) float64 {
	n := len(qualities)
	var a, b, c, d float32
	for ; len(qualities) >= 8; qualities = qualities[8:] {
		q := (*[8]byte)(qualities)
		a, b = a+(e.Odds[q[0]]+e.Odds[q[1]]), b+(e.Odds[q[2]]+e.Odds[q[3]])
		c, d = c+(e.Odds[q[4]]+e.Odds[q[5]]), d+(e.Odds[q[6]]+e.Odds[q[7]])
	}
	for _, q := range qualities {
		a += e.Odds[q]
	}
	return float64(((a + b) + (c + d)) / float32(n))
}
