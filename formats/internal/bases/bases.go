// Package bases holds the per-base loops of the record encoders. Each has a plain version here,
// which also serves inputs too short for the vector version.
package bases

import "github.com/biogo/biogo/alphabet"

const (
	// PhredOffset is what SAM and FASTQ add to a quality to make it a letter.
	PhredOffset = 33
	// minScoredQuality is the lowest base quality that samtools counts towards a read's score.
	minScoredQuality = 15
)

// A table translates the 32 bytes from '@' on. Entries are stored XORed with the result for all
// other bytes, so that a vector look-up, which gives zero out of range, needs no blend.
type table struct {
	entries [32]byte
	other   byte
	// whole gives the result for every byte, to code that takes one at a time.
	whole [256]byte
}

// newTable translates the upper-case IUPAC letters, and takes all else for N.
func newTable(translate func(alphabet.Letter) byte) *table {
	t := &table{other: translate('N')}
	for letter := alphabet.Letter('A'); letter <= 'Z'; letter++ {
		if alphabet.DNAredundant.IsValid(letter) {
			t.entries[letter-'@'] = translate(letter) ^ t.other
		}
	}
	for letter := range t.whole {
		t.whole[letter] = t.of(byte(letter))
	}
	return t
}

func (t *table) of(letter byte) byte {
	if i := letter - '@'; i < 32 {
		return t.entries[i] ^ t.other
	}
	return t.other
}

var (
	letters     = newTable(func(l alphabet.Letter) byte { return byte(l) })
	complements = newTable(func(l alphabet.Letter) byte {
		paired, _ := alphabet.DNAredundant.Complement(l)
		return byte(paired)
	})
	// biogo numbers the letters as BAM does.
	nibbles = newTable(func(l alphabet.Letter) byte { return byte(alphabet.DNAredundant.IndexOf(l)) })
)

// Clean copies src to dst, with N for all that is not an upper-case IUPAC letter.
func Clean(dst, src []byte) {
	dst = dst[:len(src)]
	if vectorFor(src) {
		translateVector(dst, src, letters)
		return
	}
	cleanPlain(dst, src)
}

func cleanPlain(dst, src []byte) {
	for i, letter := range src {
		dst[i] = letters.of(letter)
	}
}

// ReverseComplement writes the other strand of src to dst, cleaned as by Clean.
func ReverseComplement(dst, src []byte) {
	dst = dst[:len(src)]
	if vectorFor(src) {
		translateReversedVector(dst, src, complements)
		return
	}
	reverseComplementPlain(dst, src)
}

func reverseComplementPlain(dst, src []byte) {
	for i, letter := range src {
		dst[len(src)-1-i] = complements.of(letter)
	}
}

// Reverse writes src backwards to dst.
func Reverse(dst, src []byte) {
	dst = dst[:len(src)]
	if vectorFor(src) {
		reverseVector(dst, src)
		return
	}
	reversePlain(dst, src)
}

func reversePlain(dst, src []byte) {
	for i, b := range src {
		dst[len(src)-1-i] = b
	}
}

// Pack writes src to dst in BAM's code of two bases a byte.
func Pack(dst, src []byte) {
	dst = dst[:(len(src)+1)/2]
	if vectorFor(src) {
		even := len(src) &^ 1
		packVector(dst, src[:even], nibbles)
		dst, src = dst[even/2:], src[even:]
	}
	packPlain(dst, src)
}

func packPlain(dst, src []byte) {
	for i, letter := range src {
		if i%2 == 0 {
			dst[i/2] = nibbles.of(letter) << 4
		} else {
			dst[i/2] |= nibbles.of(letter)
		}
	}
}

// Phred writes the values of the quality letters in src to dst.
func Phred(dst, src []byte) {
	dst = dst[:len(src)]
	if vectorFor(src) {
		phredVector(dst, src)
		return
	}
	phredPlain(dst, src)
}

func phredPlain(dst, src []byte) {
	for i, letter := range src {
		dst[i] = letter - PhredOffset
	}
}

// Score sums the qualities of 15 and more. It returns -1 if a byte is not a quality letter.
func Score(qual []byte) int {
	if vectorFor(qual) {
		return scoreVector(qual)
	}
	return scorePlain(qual)
}

func scorePlain(qual []byte) int {
	sum := 0
	for _, letter := range qual {
		if letter < '!' || letter > '~' {
			return -1
		}
		if q := int(letter - PhredOffset); q >= minScoredQuality {
			sum += q
		}
	}
	return sum
}
