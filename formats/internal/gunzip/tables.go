package gunzip

import "math/bits"

const (
	maxCodeBits = 15
	// stepBits and reachBits trade cache and the time to build the tables for fewer steps.
	stepBits  = 11
	reachBits = 10
)

// huffman is a canonical prefix code.
type huffman struct {
	// The codes of n bits count up from first[n] and stand for symbols[start[n]:start[n+1]].
	first   [maxCodeBits + 1]int
	start   [maxCodeBits + 2]int
	symbols [288]uint16
}

// set reports whether lengths give a complete code, a lone code of one bit, or no code at all.
func (h *huffman) set(lengths []uint8) bool {
	var counts [maxCodeBits + 1]int
	for _, n := range lengths {
		counts[n]++
	}
	code := 0
	for n := 1; n <= maxCodeBits; n++ {
		h.first[n], h.start[n+1] = 2*code, h.start[n]+counts[n]
		code = 2*code + counts[n]
	}
	next := h.start
	for symbol, n := range lengths {
		if n > 0 {
			h.symbols[next[n]] = uint16(symbol)
			next[n]++
		}
	}
	used := len(lengths) - counts[0]
	return code == 1<<maxCodeBits || used == 0 || used == 1 && counts[1] == 1
}

// decode returns the symbol that input begins with and the length of its code, or -1.
func (h *huffman) decode(input uint64) (symbol, length int) {
	leading := int(bits.Reverse16(uint16(input)))
	for n := 1; n <= maxCodeBits; n++ {
		if at := h.start[n] + leading>>(16-n) - h.first[n]; at < h.start[n+1] {
			return int(h.symbols[at]), n
		}
	}
	return -1, 1
}

// ofLength yields each symbol whose code has n bits, with that code as the input holds it.
func (h *huffman) ofLength(n int) func(yield func(symbol int, code uint32) bool) {
	return func(yield func(int, uint32) bool) {
		for i, symbol := range h.symbols[h.start[n]:h.start[n+1]] {
			if !yield(int(symbol), uint32(bits.Reverse16(uint16(h.first[n]+i))>>(16-n))) {
				return
			}
		}
	}
}

// lengthOf returns the shortest match that a symbol stands for, and the number of bits that add to it.
func lengthOf(symbol int) (base, extraBits int) {
	switch n := symbol - (endOfBlock + 1); {
	case n < 8:
		return 3 + n, 0
	case n == 28:
		return 258, 0
	default:
		return 3 + (4+n%4)<<(n/4-1), n/4 - 1
	}
}

func distanceOf(symbol int) (base, extraBits int) {
	if symbol < 4 {
		return 1 + symbol, 0
	}
	return 1 + (2+symbol%2)<<(symbol/2-1), symbol/2 - 1
}

// codes holds the codes of a block. Its tables are looked up by the next bits of input, and hold 0
// for whatever does not fit in them.
type codes struct {
	// A step has the bits that it consumes in bits 0-5, its number of literals in 6-7, the length of
	// the match after them, or 0, in 8-15, and the literals in 16-31.
	steps [1 << stepBits]uint32
	// A reach has the bits that a distance consumes in bits 0-7, those of its code alone in 8-15,
	// and the least distance in 16-31.
	reaches [1 << reachBits]uint32

	literals, distances huffman
	// Scratch space for setSteps, by the number of bits.
	oneLiteral, twoLiterals, matches [stepBits + 1][]phrase
}

// phrase is a step and the input that stands for it.
type phrase struct{ code, step uint32 }

func (c *codes) setCodes(literalLengths, distanceLengths []uint8) bool {
	if !c.literals.set(literalLengths) || !c.distances.set(distanceLengths) {
		return false
	}
	c.setSteps()
	c.reaches[0] = 0
	for n := 1; n <= reachBits; n++ {
		copy(c.reaches[1<<(n-1):1<<n], c.reaches[:])
		for symbol, code := range c.distances.ofLength(n) {
			if base, extra := distanceOf(symbol); symbol < maxDistanceCodes {
				c.reaches[code] = uint32(base<<16 | n<<8 | (n + extra))
			}
		}
	}
	return true
}

// setSteps grows the table a bit at a time: it doubles it, then enters the phrases of just that
// many bits over the shorter ones that they begin with.
func (c *codes) setSteps() {
	for n := range c.matches {
		c.oneLiteral[n], c.twoLiterals[n], c.matches[n] = c.oneLiteral[n][:0], c.twoLiterals[n][:0], c.matches[n][:0]
	}
	c.steps[0] = 0
	for n := 1; n <= stepBits; n++ {
		copy(c.steps[1<<(n-1):1<<n], c.steps[:])
		c.listSymbols(n)
		for head := 1; head < n; head++ {
			for _, first := range c.oneLiteral[head] {
				for _, second := range c.oneLiteral[n-head] {
					step := first.step + second.step&0xff + second.step>>16<<24
					c.twoLiterals[n] = append(c.twoLiterals[n], phrase{first.code | second.code<<head, step})
				}
			}
			for _, match := range c.matches[n-head] {
				for _, literals := range [...][]phrase{c.oneLiteral[head], c.twoLiterals[head]} {
					for _, first := range literals {
						c.steps[first.code|match.code<<head] = first.step + match.step
					}
				}
			}
		}
		for _, phrases := range [...][]phrase{c.oneLiteral[n], c.twoLiterals[n], c.matches[n]} {
			for _, p := range phrases {
				c.steps[p.code] = p.step
			}
		}
	}
}

// listSymbols adds the phrases of the symbols whose codes have n bits.
func (c *codes) listSymbols(n int) {
	for symbol, code := range c.literals.ofLength(n) {
		if symbol < endOfBlock {
			c.oneLiteral[n] = append(c.oneLiteral[n], phrase{code, uint32(symbol<<16 | 1<<6 | n)})
		} else if symbol > endOfBlock && symbol < maxLiteralCodes {
			base, extra := lengthOf(symbol)
			for more := 0; n+extra <= stepBits && more < 1<<extra && base+more <= 0xff; more++ {
				c.matches[n+extra] = append(c.matches[n+extra], phrase{code | uint32(more<<n), uint32((base+more)<<8 | (n + extra))})
			}
		}
	}
}
