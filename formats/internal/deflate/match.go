package deflate

import "math/bits"

const (
	minLength   = 3
	maxLength   = 258
	maxDistance = 32768
	// hashBits trades missed matches against cache misses and the time to clear the table.
	hashBits = 15
	// origin is where the input starts in the window. A word can be read before any place in it.
	origin = 8
)

// A token is some literal bytes and then a match. The last of a block has a length of 0.
type token struct {
	literals, length, distance uint16
	distanceSymbol             uint8
}

// matcher turns the input into tokens. It counts places from the start of its window.
type matcher struct {
	// window holds the input, with room to read ahead from any 16-bit place.
	window [1<<16 + 32]byte
	end    int
	// latest holds the last place of each hash, and earlier the one before each place; 0 is none.
	latest  [1 << hashBits]uint16
	earlier [1 << 16]uint16
	tokens  []token
	// covered is where the tokens stop.
	covered int
}

func (m *matcher) reset(data []byte) {
	m.end, m.covered, m.tokens = origin+copy(m.window[origin:][:MaxSize], data), origin, m.tokens[:0]
	clear(m.window[m.end:][:32])
	clear(m.latest[:])
}

// take returns the tokens up to end that have not been taken yet.
func (m *matcher) take(end int) []token {
	tokens := append(m.tokens, token{literals: uint16(end - m.covered)})
	m.tokens, m.covered = tokens[:0], end
	return tokens
}

func (m *matcher) word(at int) uint64 {
	i := int(uint16(at))
	return le.Uint64(m.window[i : i+8])
}

// multiplier hashes a word. With its low bits zero, it is blind to the bytes after the key.
func (e *effort) multiplier() uint64 { return 0x9e3779b97f4a7c15 << (uint(64-8*e.keyBytes) & 63) }

// search adds the tokens for the matches that pass through a place in [at, end).
func (m *matcher) search(at, end int, e *effort) {
	unused := uint(64-8*e.keyBytes) & 63
	m.link(at, end, e.multiplier())
	for {
		var best match
		at, best = m.nextMatch(max(at, m.covered), end, ^uint64(0)>>unused, e)
		if at >= end {
			return
		}
		at++
		if best.gain() > 0 && best.length() >= minLength {
			m.tokens = append(m.tokens, token{
				uint16(best.start() - m.covered), uint16(best.length()), uint16(best.distance()), distanceSymbol(best.distance()),
			})
			m.covered = best.start() + best.length()
		}
	}
}

// link chains each place to the last with the same hash. Inlined, it would run out of registers.
//
//go:noinline
func (m *matcher) link(at, end int, multiplier uint64) {
	for ; at < end; at++ {
		slot := &m.latest[m.word(at)*multiplier>>(64-hashBits)]
		*slot, m.earlier[uint16(at)] = uint16(at), *slot
	}
}

// A match packs four 16-bit numbers, so that choosing the better of two needs no branch. From the
// top: an estimate of what it saves, in quarter bits; its length; its distance; its start.
type match int64

func (m match) gain() int     { return int(m >> 48) }
func (m match) length() int   { return int(uint16(m >> 32)) }
func (m match) distance() int { return int(uint16(m >> 16)) }
func (m match) start() int    { return int(uint16(m)) }

// nextMatchPlain finds the first place tried whose key has been seen before, and the best match
// through it. The place is end or beyond if there is none.
func (m *matcher) nextMatchPlain(at, end int, keyMask uint64, e *effort) (found int, best match) {
	for at < end && (m.word(int(m.earlier[uint16(at)]))^m.word(at))&keyMask != 0 {
		at += e.stride
	}
	for place := at; place < end && (place == at || e.lazy && place == at+1); place++ {
		candidate := place
		for range e.depth {
			candidate = int(m.earlier[uint16(candidate)])
			if candidate < max(origin, place-maxDistance) {
				break
			}
			before := min(bits.LeadingZeros64(m.word(place-8)^m.word(candidate-8))/8, place-m.covered, candidate-origin)
			length := min(before+m.common(place, candidate), before+m.end-place, maxLength)
			gain := length*e.literalCost - matchCost - 4*bits.Len(uint(place-candidate))
			best = max(best, match(gain)<<48|match(length)<<32|match(place-candidate)<<16|match(place-before))
		}
	}
	return at, best
}

// common counts the equal bytes from two places on, until there are enough for any match.
func (m *matcher) common(place, candidate int) int {
	n := 0
	for ; n < maxLength && place+n < m.end; n += 8 {
		if differing := m.word(place+n) ^ m.word(candidate+n); differing != 0 {
			return n + bits.TrailingZeros64(differing)/8
		}
	}
	return n
}
