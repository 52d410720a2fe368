package align

import (
	"github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/align/internal/path"
)

// Role says how a read relates to its neighbours in a batch.
type Role uint8

// A First read must be followed directly by its Second.
const (
	Single Role = iota
	First
	Second
)

// Read is one sequenced read.
type Read struct {
	// Name is copied to the read's records. A hash of it chooses among equally good places.
	Name []byte
	// UMI, unless it is empty, chooses among those places instead, so that all reads of one molecule go to the same.
	UMI []byte
	// Seq holds upper-case IUPAC letters. Any other byte counts as N.
	Seq []byte
	// Qual holds Phred+33 qualities, one a base, or nothing.
	Qual []byte
	// Aux holds optional fields in BAM encoding, to be copied to the read's records.
	Aux  []byte
	Role Role
	// FailedQC says that the sequencer rejected the read. It is copied to the flags of its records.
	FailedQC bool
}

// Conversion is the change that bisulfite made, as the reference's forward strand shows it.
type Conversion uint8

// CToT marks a read of the original top strand or of its complement, and GToA one of the bottom
// strand or of its complement.
const (
	Unconverted Conversion = iota
	CToT
	GToA
)

// Alignment places a read, or a part of it, on the reference.
type Alignment struct {
	// Contig is an index into the reference's contigs.
	Contig int
	// Start and End are zero-based and half-open on the contig.
	Start, End int64
	Reverse    bool
	// Conversion is Unconverted unless Options.Bisulfite is set. Converted bases count in Edits and
	// MD, which describe the plain reference, but not in Score.
	Conversion Conversion
	// Cigar runs along the reference and covers the whole read, but for dropped tails: unaligned ends are soft clips.
	Cigar sam.Cigar
	// MapQ is -10 log10 of the chance that the place is wrong, at most 60.
	MapQ int
	// Score is the alignment's score and RivalScore that of the best other place seen, or 0.
	Score, RivalScore int
	// Edits is the edit distance as SAM's NM defines it: only equal A, C, G or T match.
	Edits int
	// CompatibleEdits is the edit distance when a base matches every code that stands for it.
	CompatibleEdits int
	// MD is the value of SAM's MD tag.
	MD []byte
	// intronEnds holds the first two and the last two letters of each intron in Cigar, which MD leaves out.
	intronEnds []byte
	// Calls has a letter of Bismark's XM tag for each base that Cigar does not clip: Z, X, H and U for
	// a methylated cytosine in CpG, CHG, CHH or an unknown context, z, x, h and u for a converted one,
	// and a dot for any other base. Only the Parts of a bisulfite read have them.
	Calls []byte
	// Rivals holds, for each of Result.Parts, what Result.Rivals does for the first.
	Rivals []Alignment
	// OnAlt says that the contig is one of those given to Mapper.WithAlt. Otherwise AltScore is the
	// score of a better place for the same bases on such a contig, or 0.
	OnAlt    bool
	AltScore int
	// isLong says that the read was taken as long. unsure then counts the columns with a letter other than A, C, G and T.
	isLong bool
	unsure int32
}

// Result is what became of one read.
type Result struct {
	// Parts holds the primary alignment, then the supplementary ones of a split read.
	// It is empty when the read is unmapped.
	Parts []Alignment
	// Rivals holds other places for the primary part, best first: all that were seen when
	// Options.AllRivals is set, otherwise the close ones if there are at most Options.MaxRivals.
	Rivals []Alignment
	// HitsListed says that Rivals holds what Options.Hits asks for instead. Those of a proper pair's reads
	// then go together, one by one. HitsCut says that a place as good as the primary one may be missing.
	HitsListed, HitsCut bool
	// Sources holds the primary part's place, and then the others that were weighed, if Options.Sources
	// is set. Those of a proper pair's reads go together, one by one.
	Sources []Source
	// Proper reports that the read and its mate lie as the library's fragments do.
	Proper bool
	// TailsDropped says that the CIGARs cover only the bases that Kept returns, as Options.DropTails asks.
	TailsDropped bool
	// Cut5 and Cut3 count the bases that the options of those names kept out of all alignments.
	Cut5, Cut3 uint16
	// Trimmed is the number of bases at the read's 3' end that Options.Trim kept out of all alignments.
	Trimmed int
}

// isSame reports whether two alignments put mostly the same bases of a read at one place, though one end
// may be clipped otherwise.
func (a *Alignment) isSame(b *Alignment) bool {
	if a.Contig != b.Contig || a.Reverse != b.Reverse || a.Start != b.Start && a.End != b.End {
		return false
	}
	_, length := a.Cigar.Lengths()
	aBefore, aAfter := path.Clips(a.Cigar)
	bBefore, bAfter := path.Clips(b.Cigar)
	shared := length - max(aBefore, bBefore) - max(aAfter, bAfter)
	return 2*shared >= length-max(aBefore+aAfter, bBefore+bAfter)
}
