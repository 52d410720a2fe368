package cram

import (
	"errors"
	"math/bits"
	"slices"
	"strings"

	hts "github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/formats/internal/decimal"
)

// pairsOf returns the two letters that each byte of BAM's bases stands for.
func pairsOf(letters string) (pairs [256]uint16) {
	for i := range pairs {
		pairs[i] = uint16(letters[i>>4]) | uint16(letters[i&15])<<8
	}
	return pairs
}

var (
	plainLetters = pairsOf("=ACMGRSVTWYHKDBN")
	// In comparedLetters only A, C, G and T can equal the reference, as in SAM's NM and MD.
	comparedLetters = pairsOf("\x00ACmGrsvTwyhkdbn")
)

// appendBases appends the first n letters of packed bases.
func appendBases(dst, packed []byte, n int, letters *[256]uint16) []byte {
	dst = slices.Grow(dst, 2*len(packed))
	out := dst[len(dst):][:2*len(packed)]
	for ; len(packed) >= 4 && len(out) >= 8; packed, out = packed[4:], out[8:] {
		le.PutUint64(out, uint64(letters[packed[0]])|uint64(letters[packed[1]])<<16|uint64(letters[packed[2]])<<32|uint64(letters[packed[3]])<<48)
	}
	for i, pair := range packed {
		le.PutUint16(out[2*i:], letters[pair])
	}
	return dst[:len(dst)+n]
}

// substitutes lists, for the reference's A, C, G, T and N, the read's bases in the order of their
// codes. Transitions, the commonest, all get the code 0.
var substitutes = [5]string{"GCTN", "TAGN", "ATCN", "CGAN", "ACGT"}

// substitutionMatrix holds the codes for each reference base, in the order of the read's bases.
var substitutionMatrix = func() (matrix [5]byte) {
	for i, row := range substitutes {
		for _, base := range "ACGTN" {
			if code := strings.IndexRune(row, base); code >= 0 {
				matrix[i] = matrix[i]<<2 | byte(code)
			}
		}
	}
	return matrix
}()

// features is the state of the record whose differences from the reference are being written.
type features struct {
	read []byte
	// last is the one-based place in the read of the last feature.
	count, last int
	// md is the tag as readers will make it, and matches the bases that it has yet to count.
	md      []byte
	matches int
}

// putFeature starts a feature before the base at the given offset.
func (e *Encoder) putFeature(code byte, at int) {
	e.putBytes(featureCode, code)
	e.putInt(featurePosition, at+1-e.last)
	e.count, e.last = e.count+1, at+1
}

// endMatches makes room in md for an edit.
func (e *Encoder) endMatches() { e.md, e.matches = decimal.Append(e.md, int64(e.matches)), 0 }

var errCigar = errors.New("its CIGAR does not fit its bases")

// putFeatures writes a mapped read, and returns its length. One without bases gets the features
// that spell its CIGAR.
func (e *Encoder) putFeatures(r *record) (length int, err error) {
	known := len(r.qualities) > 0
	exon := r.exon(0, r.start)
	reference, err := e.reference.under(exon)
	if err != nil {
		return 0, err
	}
	e.read = appendBases(e.read[:0], r.bases, len(r.qualities), &comparedLetters)
	e.count, e.last, e.matches = 0, 0, 0
	at := 0
	for i := range len(r.cigar) / 4 {
		kind, n := r.op(i).Type(), r.op(i).Len()
		if known && at+n > len(e.read) && (kind == hts.CigarMatch || kind == hts.CigarInsertion || kind == hts.CigarSoftClipped) {
			return 0, errCigar
		}
		switch kind {
		case hts.CigarMatch:
			if known {
				e.putMismatches(r, reference[:n], at)
			}
			at, reference = at+n, reference[n:]
		case hts.CigarInsertion:
			e.putStretch('I', insertion, r, at, n)
			at += n
		case hts.CigarSoftClipped:
			e.putStretch('S', softClip, r, at, n)
			at += n
		case hts.CigarDeletion:
			e.putGap('D', deletionLength, at, n)
			e.endMatches()
			e.md, reference = append(append(e.md, '^'), reference[:n]...), reference[n:]
		case hts.CigarSkipped:
			e.putGap('N', skipLength, at, n)
			exon = r.exon(i+1, exon.end+n)
			if reference, err = e.reference.under(exon); err != nil {
				return 0, err
			}
		case hts.CigarHardClipped:
			e.putGap('H', hardClipLength, at, n)
		case hts.CigarPadded:
			e.putGap('P', paddingLength, at, n)
		default:
			return 0, errors.New("CRAM holds M in a CIGAR, not = or X")
		}
	}
	if known && at != len(e.read) {
		return 0, errCigar
	}
	e.endMatches()
	if !known {
		e.md = e.md[:0]
	}
	e.putInt(featureCount, e.count)
	return at, nil
}

// exon returns what the CIGAR covers from the given operation, which lies at start, up to the next N.
// An intron may be thousands of times as long as the read, and its letters are not needed.
func (r *record) exon(first, start int) extent {
	exon := extent{r.ref, start, start}
	for i := first; i < len(r.cigar)/4 && r.op(i).Type() != hts.CigarSkipped; i++ {
		if op := r.op(i); op.Type() == hts.CigarMatch || op.Type() == hts.CigarDeletion {
			exon.end += op.Len()
		}
	}
	return exon
}

func (e *Encoder) putGap(code byte, s series, at, n int) {
	e.putFeature(code, at)
	e.putInt(s, n)
}

// letter returns a base of the read, or N if the record holds none.
func (r *record) letter(at int) byte {
	if len(r.bases) == 0 {
		return 'N'
	}
	return byte(plainLetters[r.bases[at/2]] >> (at % 2 * 8))
}

func (e *Encoder) putStretch(code byte, s series, r *record, at, n int) {
	e.putFeature(code, at)
	out := e.series[s]
	for i := range n {
		out = append(out, r.letter(at+i))
	}
	e.series[s] = append(out, 0)
}

// putMismatches compares the read, from the given offset on, with a stretch of the reference.
func (e *Encoder) putMismatches(r *record, reference []byte, offset int) {
	read := e.read[offset:][:len(reference)]
	for at := 0; ; at++ {
		same := commonPrefix(read[at:], reference[at:])
		e.matches, at = e.matches+same, at+same
		if at == len(read) {
			return
		}
		e.endMatches()
		e.md = append(e.md, reference[at])
		base := r.letter(offset + at)
		if code := substitutionCode(reference[at], base); code >= 0 {
			e.putFeature('X', offset+at)
			e.putBytes(substitution, byte(code))
		} else {
			e.putFeature('b', offset+at)
			e.putBytes(otherBases, base)
		}
	}
}

// substitutionCodes holds the code plus 1 for the low five bits of two letters. Readers take any
// letter of the reference but A, C, G and T for N.
var substitutionCodes = func() (codes [32][32]int8) {
	for reference := range codes {
		row := strings.IndexByte("ACGT", '@'+byte(reference))
		if row < 0 {
			row = len("ACGT")
		}
		for code, base := range substitutes[row] {
			codes[reference][base%32] = int8(code) + 1
		}
	}
	return codes
}()

// substitutionCode returns -1 if the base has no code.
func substitutionCode(reference, base byte) int {
	return int(substitutionCodes[reference%32][base%32]) - 1
}

// commonPrefix takes slices of one length.
func commonPrefix(a, b []byte) int {
	n := 0
	for b = b[:len(a)]; n+8 <= len(a); n += 8 {
		if differing := le.Uint64(a[n:n+8]) ^ le.Uint64(b[n:n+8]); differing != 0 {
			return n + bits.TrailingZeros64(differing)/8
		}
	}
	for n < len(a) && a[n] == b[n] {
		n++
	}
	return n
}
