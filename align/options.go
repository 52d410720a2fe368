package align

// Strategy selects how reads are aligned.
type Strategy uint8

// Auto chooses by the lengths and errors of the run's reads; the others apply to every read.
const (
	Auto Strategy = iota
	Short
	HiFi
	ONT
	// Asm5, Asm10 and Asm20 are for assemblies. Their alignments end where the sequences differ
	// in more than 5, 10 or 20% of bases.
	Asm5
	Asm10
	Asm20
)

// Bisulfite says which strands a library of bisulfite or EM-seq reads holds.
type Bisulfite uint8

// A single or first read of a Directional library is an original strand, with C read as T, and its
// mate is the complement, with G read as A. PBAT is the other way round, and NonDirectional has both.
const (
	NotBisulfite Bisulfite = iota
	Directional
	PBAT
	NonDirectional
)

// Strand is the strand of the reference that a stranded library's single or first reads lie on.
type Strand uint8

// A second read lies on the other one.
const (
	BothStrands Strand = iota
	ForwardStrand
	ReverseStrand
)

// Scoring holds the match reward and the penalties, all as positive numbers.
// A gap of n bases costs open + n*extend.
type Scoring struct {
	Match, Mismatch                int
	DeletionOpen, DeletionExtend   int
	InsertionOpen, InsertionExtend int
	// Clip5 and Clip3 are charged for clipping a read's 5' and 3' end. They steer the choice of
	// alignment and are not part of its score.
	Clip5, Clip3 int
	// Unpaired is charged for placing two mates apart.
	Unpaired int
}

// InsertSize describes a library's fragment lengths.
type InsertSize struct {
	Mean, SD float64
	// Min and Max bound a proper pair. Zero derives the bound from Mean and SD.
	Min, Max int
}

// Options tune a Mapper. Start from DefaultOptions.
type Options struct {
	Strategy Strategy
	Scoring  Scoring
	// LongScale, unless it is zero, is the scale on which the scores of long reads are reported and
	// held against MinScore. Otherwise a default Scoring gives them one of their own.
	LongScale Scoring
	// MinSeedLength promises that a rare exact match of this many bases is found. Zero derives it
	// from the reference's size; a greater value than that changes nothing for short reads.
	MinSeedLength int
	// MaxOccurrences is the most places that are looked up for one seed.
	MaxOccurrences int
	// MaxGap is the longest gap looked for within a short read's alignment.
	MaxGap int
	// MinScore is the lowest score reported, except for a read that its mate vouches for. Zero
	// reports what chance would not give in a reference of this size.
	MinScore int
	// Insert fixes the insert-size model. With a zero Mean, it is learnt for each read group.
	Insert InsertSize
	// SkipRescue turns off the search for a read beside its mate.
	SkipRescue bool
	// SkipPairing places each mate on its own merits; rescue still runs unless SkipRescue is set.
	SkipPairing bool
	// PrimaryAt5Prime makes a split read's 5'-most part the primary one, not its best part.
	PrimaryAt5Prime bool
	// KeepSupplementaryMapQ lets a supplementary part have a higher MAPQ than the primary one.
	KeepSupplementaryMapQ bool
	// MaxRivals and AllRivals select what Result.Rivals holds.
	MaxRivals int
	AllRivals bool
	// RivalsOfProperPairs has AllRivals list those of a read in a proper pair too, which bwa does not,
	// and look for every place that is as good as the best.
	RivalsOfProperPairs bool
	// Hits, unless it is zero, has Result.Rivals list the other places of a read or of a proper pair: with
	// BestHits all that score as well as the primary one, and otherwise the best, to make so many in all.
	// With EndToEnd, a pair that is not proper is left unmapped.
	Hits int
	// Sources asks for Result.Sources.
	Sources bool
	// MaxAltRivals takes the place of MaxRivals when a rival is on an ALT contig.
	MaxAltRivals int
	// RivalShare is the share of a part's score from which a rival is close. Zero means 0.8.
	RivalShare float64
	// CodesAsUnknown treats every IUPAC ambiguity code as N.
	CodesAsUnknown bool
	// EQX writes = and X in place of M.
	EQX bool
	// Trim soft-clips adapters and tails of G in short reads. Adapters holds any to look for beside
	// those that are recognised, with commas between them.
	Trim     bool
	Adapters string
	// Cut5 and Cut3 soft-clip so many bases at the 5' and the 3' end of what Trim leaves of a read, or of
	// all of it. Each has the number for single and first reads, then that for second ones.
	Cut5, Cut3 [2]int
	// DropTails leaves what is trimmed and cut out of CIGARs and records, unless the read has an MM
	// field, which is true only beside all its bases.
	DropTails bool
	// Bisulfite, unless it is NotBisulfite, needs an index that was built for such reads.
	Bisulfite Bisulfite
	// Ancient expects short, damaged reads, and aligns them from end to end.
	Ancient bool
	// EndToEnd aligns reads whole or not at all, whatever Scoring says of clipping. A read of 16 bases
	// or more is placed where it has one mismatch, even if chance could give that.
	EndToEnd bool
	Strand   Strand
	// MaxInsert, unless it is zero, makes every inward pair up to this length proper, and no longer
	// pair. It takes the place of Insert's Min and Max.
	MaxInsert int
	// A read is left unmapped if under MinIdentity of its alignment's columns are matches, or if under
	// MinAligned of the bases that trimming leaves are aligned. The parts of a split read count together.
	MinIdentity, MinAligned float64
}

// DefaultOptions returns the settings of `wavelign map`.
func DefaultOptions() Options {
	return Options{
		Scoring: Scoring{
			Match: 1, Mismatch: 4,
			DeletionOpen: 6, DeletionExtend: 1,
			InsertionOpen: 6, InsertionExtend: 1,
			Clip5: 5, Clip3: 5,
			Unpaired: 17,
		},
		MaxOccurrences: 500,
		MaxGap:         100,
		MaxRivals:      5,
		MaxAltRivals:   200,
	}
}
