package seq

import (
	"encoding/binary"
	"math/bits"
)

const eachByte = 0x0101010101010101

// encodePortable reads the letters that padded holds between 64 zeros at either end. It fills
// the planes of both strands for A, C, G and T, and the two halves of bases likewise, and returns
// how many such letters there are.
func encodePortable(padded, bases []byte, forward, reverse []Planes) (count int) {
	for word := range forward {
		ahead, behind := (*[64]byte)(padded[64+64*word:]), (*[64]byte)(padded[len(padded)-128-64*word:])
		forward[word] = encodeWord((*[64]byte)(bases[64*word:]), ahead, Forward)
		reverse[word] = encodeWord((*[64]byte)(bases[len(bases)/2+64*word:]), behind, Reverse)
		count += bits.OnesCount64(Known(&forward[word]))
	}
	return count
}

// encodeWord encodes one strand of 64 letters, eight at a time.
func encodeWord(bases, letters *[64]byte, strand Strand) Planes {
	var low, high, known uint64
	for at := 0; at < 64; at += 8 {
		eight := binary.LittleEndian.Uint64(letters[at:])
		if strand == Reverse {
			eight = binary.BigEndian.Uint64(letters[56-at:])
		}
		// Bits 1 to 3 tell the four letters apart. Any other byte differs from the letter that it is taken for.
		l, h := (eight>>1^eight>>2)&eachByte, (eight>>2^eight>>3)&eachByte
		other := eight ^ ('A'*eachByte + ('C'-'A')*l + ('G'-'A')*h + ('T'+'A'-'C'-'G')*(l&h))
		plain := ^(other&(0x7f*eachByte) + 0x7f*eachByte | other) >> 7 & eachByte
		if strand == Reverse {
			l, h = ^l, ^h
		}
		l, h = l&plain, h&plain
		binary.LittleEndian.PutUint64(bases[at:], l+2*h)
		low, high, known = low>>8|gather(l), high>>8|gather(h), known>>8|gather(plain)
	}
	return Planes{known &^ (low | high), low &^ high, high &^ low, low & high}
}

// gather moves the bottom bits of eight bytes into the top byte.
func gather(flags uint64) uint64 { return flags * 0x0102040810204080 & (0xff << 56) }

// spread moves each bit of a byte to a byte of its own, as Unpack writes each of the four bases.
var spread = func() (tables [4][256]uint64) {
	for base := range tables {
		for value := range tables[base] {
			for bit := range 8 {
				tables[base][value] |= uint64(value>>bit&1) * (2<<base | 1) << (8 * bit)
			}
		}
	}
	return tables
}()

// unpackPortable fills dst from all but the last of planes, starting at the given bit.
func unpackPortable(dst []byte, planes []Planes, shift int) {
	for word := range planes[1:] {
		p, to := At(planes, 64*word+shift), (*[64]byte)(dst[64*word:])
		a, c, g, t := p[0], p[1], p[2], p[3]
		for at := 0; at < 64; at += 8 {
			binary.LittleEndian.PutUint64(to[at:], spread[0][uint8(a)]|spread[1][uint8(c)]|spread[2][uint8(g)]|spread[3][uint8(t)])
			a, c, g, t = a>>8, c>>8, g>>8, t>>8
		}
	}
}
