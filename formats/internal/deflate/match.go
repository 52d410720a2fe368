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
	window [1<<16 + copyStep]byte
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
	clear(m.window[m.end:][:8])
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

// search adds the tokens for the matches that pass through a place in [at, end).
func (m *matcher) search(at, end int, e *effort) {
	if e.stride == 0 {
		end = min(end, at+1)
	}
	unused := uint(64-8*e.keyBytes) & 63
	m.link(at, end, 0x9e3779b97f4a7c15<<unused)
	for {
		if at = m.nextRepeat(max(at, m.covered), end, max(e.stride, 1), ^uint64(0)>>unused); at >= end {
			return
		}
		best := m.bestThrough(at, e)
		if at++; best.gain <= 0 {
			continue
		}
		if e.lazy && at < end {
			if next := m.bestThrough(at, e); next.gain > best.gain {
				best = next
			}
		}
		m.tokens = append(m.tokens, token{uint16(best.start - m.covered), uint16(best.length), uint16(best.distance), distanceSymbol(best.distance)})
		m.covered = best.start + best.length
	}
}

// link chains each place to the last with the same hash. The multiplier has its low bits zero,
// which makes it blind to the bytes after the key.
//
//go:noinline
func (m *matcher) link(at, end int, multiplier uint64) {
	for ; at < end; at++ {
		slot := &m.latest[m.word(at)*multiplier>>(64-hashBits)]
		*slot, m.earlier[uint16(at)] = uint16(at), *slot
	}
}

// nextRepeat returns the first place tried whose key has been seen before, or one past end.
//
//go:noinline
func (m *matcher) nextRepeat(at, end, stride int, keyMask uint64) int {
	for at < end && (m.word(int(m.earlier[uint16(at)]))^m.word(at))&keyMask != 0 {
		at += stride
	}
	return at
}

type match struct {
	start, length, distance int
	// gain estimates what the match saves, in quarter bits.
	gain int
}

func (m *matcher) bestThrough(at int, e *effort) match {
	// The fields of the best match are packed below its gain, so that choosing needs no branch.
	best, candidate := 0, at
	for range e.depth {
		if candidate = int(m.earlier[uint16(candidate)]); candidate < max(origin, at-maxDistance) {
			break
		}
		before := min(bits.LeadingZeros64(m.word(at-8)^m.word(candidate-8))>>3, at-m.covered, candidate-origin)
		length := before + m.common(at, candidate, min(maxLength-before, m.end-at))
		gain := length*e.literalCost - matchCost - 4*bits.Len(uint(at-candidate)|1)
		best = max(best, gain<<32|candidate<<16|length<<4|before)
	}
	length := best >> 4 & 0xfff
	if length < minLength {
		return match{}
	}
	return match{start: at - best&15, length: length, distance: at - best>>16&0xffff, gain: best >> 32}
}

// common counts the equal bytes from two places on, up to a limit.
func (m *matcher) common(a, b, limit int) int {
	for n := 0; n < limit; n += 8 {
		if differing := m.word(a+n) ^ m.word(b+n); differing != 0 {
			return min(n+bits.TrailingZeros64(differing)>>3, limit)
		}
	}
	return limit
}
