package trim

import (
	"math/bits"
	"slices"
)

const (
	// probeLength is the number of letters that are compared at every place of a read.
	probeLength = 16
	// blockPlaces is how many places the kernel takes at once. One block covers a read of 150 bases.
	blockPlaces = 160
)

// probe holds letters, then bytes that match nothing.
type probe [probeLength]byte

// places has a bit for each place of a block.
type places [blockPlaces / 32]uint32

// scanner finds where a probe nearly matches one read.
type scanner struct {
	// text is the read, then zeros to the end of the last block's reach.
	text   []byte
	length int
	found  []int
}

func (s *scanner) load(letters []byte) {
	size := (len(letters)+blockPlaces-1)/blockPlaces*blockPlaces + probeLength
	s.text, s.length = slices.Grow(s.text[:0], size)[:size], len(letters)
	clear(s.text[copy(s.text, letters):])
}

// scan returns the rising places at which at least need letters match. They are valid until the next call.
func (s *scanner) scan(p *probe, need int) []int {
	s.found = s.found[:0]
	for start := 0; start < s.length; start += blockPlaces {
		var hits places
		scanBlock(&hits, (*[blockPlaces + probeLength]byte)(s.text[start:]), p, need)
		for i, word := range &hits {
			for ; word != 0; word &= word - 1 {
				s.found = append(s.found, start+32*i+bits.TrailingZeros32(word))
			}
		}
	}
	return s.found
}

const ones, low7, tops = 0x0101010101010101, 0x7f7f7f7f7f7f7f7f, 0x8080808080808080

// equalBytes has a 1 in each byte in which two words agree.
func equalBytes(a, b uint64) uint64 {
	differing := a ^ b
	return ^(differing&low7 + low7 | differing) & tops >> 7
}

// scanBlockPlain counts for eight places at a time, one in each byte of a word.
func scanBlockPlain(hits *places, text *[blockPlaces + probeLength]byte, p *probe, need int) {
	*hits = places{}
	for at := 0; at < blockPlaces; at += 8 {
		counts := uint64(0x80-need) * ones
		for i, letter := range p {
			counts += equalBytes(le.Uint64(text[at+i:]), uint64(letter)*ones)
		}
		for enough := counts & tops; enough != 0; enough &= enough - 1 {
			hits[at/32] |= 1 << (at%32 + bits.TrailingZeros64(enough)/8)
		}
	}
}
