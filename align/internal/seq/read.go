package seq

import (
	"math/bits"
	"slices"
)

// Strand selects a read as sequenced or its reverse complement.
type Strand uint8

// The two strands.
const (
	Forward Strand = 0
	Reverse Strand = 1
)

// Input is a read as it was sequenced. Qualities count only if there is one for each letter.
type Input struct {
	Name, UMI, Letters, Qualities []byte
	// Second is set for the second read of a pair, even without its mate.
	Second bool
}

// Read is a read in the forms that seeding and alignment need.
type Read struct {
	Length int
	// Planes holds each strand as it is scored, and Sequenced as it was read. They differ where a base
	// may have been changed from another, which Planes then allows too.
	Planes, Sequenced [2][]Planes
	// Offset is where each strand starts in the batch's Bases.
	Offset [2]int32
	// Plain is set when every letter is A, C, G or T.
	Plain bool
	// Second is set for the second read of a pair.
	Second bool
	// Conversion is the one that Planes has now. If EitherConversion is set, the read may have its opposite.
	Conversion       Conversion
	EitherConversion bool
	// Strands are those that may align.
	Strands Strands
	// Unknown counts the N.
	Unknown int
	// Name and UMI serve only to break ties.
	Name, UMI []byte
}

// Flip converts a range of one strand to the same bases on the other.
func (r *Read) Flip(start, end int) (int, int) { return r.Length - end, r.Length - start }

// On converts a range of the read as it was sequenced to the same bases on a strand, or back.
func (r *Read) On(strand Strand, start, end int) (int, int) {
	if strand == Reverse {
		return r.Flip(start, end)
	}
	return start, end
}

// Hash returns a number that breaks ties. It mixes the read's bases and name, so that identical reads
// spread over identical copies. With a UMI it takes that alone, so that the reads of one molecule stay together.
func (r *Read) Hash() uint64 {
	if len(r.UMI) > 0 {
		return mixLetters(0, r.UMI)
	}
	hash := uint64(r.Length)
	for i := range r.Sequenced[Forward] {
		p := &r.Sequenced[Forward][i]
		hash = Mix(Mix(hash^p[0]^p[1]) ^ p[0] ^ p[2])
	}
	return mixLetters(hash, r.Name)
}

func mixLetters(hash uint64, letters []byte) uint64 {
	for _, letter := range letters {
		hash = hash*131 + uint64(letter)
	}
	return Mix(hash)
}

// Mix scrambles x so that each bit of it affects all; the constants are SplitMix64's.
func Mix(x uint64) uint64 {
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// maxPeriod is the longest unit, in bases, of the tandem repeats that Novelty discounts.
const maxPeriod = 6

// Novelty returns about how many bases of random sequence a stretch of the read is worth: its
// length, unless it is a short tandem repeat.
func (r *Read) Novelty(start, end int) int {
	const stride = 64 - maxPeriod
	var differences [maxPeriod + 1]int
	for at := start; at < end; at += stride {
		here := At(r.Planes[Forward], at)
		a, c, g, t := here[0], here[1], here[2], here[3]
		for period := 1; period <= min(maxPeriod, end-at); period++ {
			shift := uint(period) & 63
			same := a&(a>>shift) | c&(c>>shift) | g&(g>>shift) | t&(t>>shift)
			differences[period] += bits.OnesCount64(^same & LowBits(min(stride, end-period-at)))
		}
	}
	least := end - start
	for period := 1; period <= maxPeriod; period++ {
		// Three in four random bases differ from any other.
		least = min(least, period+differences[period]*4/3)
	}
	return least
}

// IsSimple reports whether a stretch of the read is mostly a short tandem repeat.
func (r *Read) IsSimple(start, end int) bool { return 2*r.Novelty(start, end) < end-start }

// Unsure returns in mask the positions of a strand that are not A, C, G or T.
func (r *Read) Unsure(mask Mask, strand Strand) Mask {
	mask = mask.Cleared(r.Length)
	for i := range mask {
		p := &r.Sequenced[strand][i]
		mask[i] = ^Known(p) | Ambiguous(p)
	}
	return mask
}

// Batch holds the space of many Reads.
type Batch struct {
	// Bases holds both strands of every read, a byte from 0 to 3 for each base; any other
	// letter is 0.
	Bases []byte
	// CodesAsUnknown reads ambiguity codes as N.
	CodesAsUnknown bool

	planes []Planes
	padded []byte
}

// Reset empties the batch, which ends the life of its Reads.
func (b *Batch) Reset() { b.Bases, b.planes = b.Bases[:0], b.planes[:0] }

// Add encodes letters into r.
func (b *Batch) Add(r *Read, letters []byte) {
	n, words := len(letters), Words(len(letters))
	r.Length, r.Unknown, r.EitherConversion, r.Conversion = n, 0, false, Unconverted
	// The encoder works in whole words, so it reads and writes beyond the letters.
	span := 64 * (words - 1)
	b.padded = slices.Grow(b.padded[:0], n+128)[:n+128]
	*(*[64]byte)(b.padded) = [64]byte{}
	*(*[64]byte)(b.padded[64+n:]) = [64]byte{}
	copy(b.padded[64:], letters)

	first, firstWord := len(b.Bases), len(b.planes)
	b.Bases = slices.Grow(b.Bases, 2*span)[:first+2*span]
	b.planes = slices.Grow(b.planes, 2*words)[:firstWord+2*words]
	r.Offset = [2]int32{int32(first), int32(first + span)}
	r.Planes = [2][]Planes{b.planes[firstWord:][:words], b.planes[firstWord+words:][:words]}
	r.Sequenced = r.Planes
	r.Planes[Forward][words-1], r.Planes[Reverse][words-1] = Planes{}, Planes{}
	bases := encode(b.padded, b.Bases[first:], r.Planes[Forward][:words-1], r.Planes[Reverse][:words-1])
	r.Plain = bases == n
	if !r.Plain {
		b.addCodes(r, letters)
	}
}

// Spread encodes letters into Planes of the read's own, a piece at a time. That takes a quarter of the space of
// [Batch.Add], but the read has no Bases, and so cannot be seeded.
func (r *Read) Spread(letters []byte, codesAsUnknown bool) {
	const pieceLength = 1 << 16
	n := len(letters)
	*r = Read{Length: n, Name: r.Name, UMI: r.UMI}
	batch := Batch{CodesAsUnknown: codesAsUnknown}
	for strand := range Strand(2) {
		r.Planes[strand] = make([]Planes, Words(n))
		for at := 0; at < n; at += pieceLength {
			var piece Read
			start, end := r.On(strand, at, min(at+pieceLength, n))
			batch.Reset()
			batch.Add(&piece, letters[start:end])
			copy(r.Planes[strand][at>>6:], piece.Planes[strand])
		}
	}
	r.Sequenced = r.Planes
}

// allelesOf gives the bases that each letter stands for; zero for N and any other byte.
var allelesOf = func() (table [256]uint8) {
	for alleles := 1; alleles < 15; alleles++ {
		table[letters[alleles]] = uint8(alleles)
	}
	return table
}()

func (b *Batch) addCodes(r *Read, letters []byte) {
	for i, letter := range letters {
		alleles := allelesOf[letter]
		if bits.OnesCount8(alleles) == 1 {
			continue
		}
		if alleles == 0 || b.CodesAsUnknown {
			r.Unknown++
			continue
		}
		j := r.Length - 1 - i
		for base := range 4 {
			r.Planes[Forward][i>>6][base] |= uint64(alleles>>base&1) << (i & 63)
			r.Planes[Reverse][j>>6][3-base] |= uint64(alleles>>base&1) << (j & 63)
		}
	}
}

// MostlyIn reports whether over half of the bases from from to to lie between start and end.
func MostlyIn(from, to, start, end int) bool { return 2*(min(to, end)-max(from, start)) > to-from }
