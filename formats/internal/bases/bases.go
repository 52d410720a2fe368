// Package bases holds the per-base loops of the record encoders. Each has a plain version here,
// which also serves inputs too short for the vector version.
package bases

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
}

func newTable(to string) *table {
	const from = "ACMGRSVTWYHKDBN"
	t := &table{other: to[len(to)-1]}
	for i := range len(from) {
		t.entries[from[i]-'@'] = to[i] ^ t.other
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
	letters     = newTable("ACMGRSVTWYHKDBN")
	complements = newTable("TGKCYSBAWRDMHVN")
	nibbles     = newTable("\x01\x02\x03\x04\x05\x06\x07\x08\x09\x0a\x0b\x0c\x0d\x0e\x0f")
)

// Clean copies src to dst, with N for all that is not an upper-case IUPAC letter.
func Clean(dst, src []byte) {
	if dst = dst[:len(src)]; vectorFor(src) {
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
	if dst = dst[:len(src)]; vectorFor(src) {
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
	if dst = dst[:len(src)]; vectorFor(src) {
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
	if dst = dst[:(len(src)+1)/2]; vectorFor(src) {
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
	if dst = dst[:len(src)]; vectorFor(src) {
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
