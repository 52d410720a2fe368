// Package rans is an encoder of CRAM's "rANS 4x8": static range coding by asymmetric numeral
// systems (Duda 2013), with four interleaved states (Giesen 2014) that put out single bytes.
package rans

import (
	"encoding/binary"
	"math"
	"slices"
)

const (
	// Frequencies are shares of 1<<precision. The format has them add up to one less.
	precision = 12
	total     = 1<<precision - 1
	// A state stays from lowest up to 256 times that.
	lowestBits = 23
	lowest     = 1 << lowestBits
	// reciprocalBits makes a product with a reciprocal exact for every state and frequency.
	reciprocalBits = 31 + precision

	states = 4
	// overhead is the size of the order, the two lengths and the final states.
	overhead = 9 + 4*states
)

var le, be = binary.LittleEndian, binary.BigEndian

// counts holds how often each byte occurs in one context.
type counts [256]uint32

// step holds what it takes to encode one byte in one context.
type step struct {
	reciprocal uint64
	// limit is the lowest state that must shed a byte first.
	limit uint32
	// start is the sum of the lower bytes' frequencies, and others that of all other slots.
	start, others uint16
}

// Encoder holds scratch space. Its zero value is ready, and what it writes depends on its input alone.
type Encoder struct {
	// pairs counts the bytes after each byte, and is all zero between calls. spare takes half of
	// the counting, so that a run of one byte does not wait on one counter.
	pairs, spare [256]counts
	contexts     []byte
	steps        [256 * 256]step
	tables       [2][]byte
	out          []byte

	data  []byte
	order byte
}

// Plan chooses between order 0, which codes each byte alone, and order 1, which codes it given the
// one before. It returns the size that Append will about add. data must not be empty.
func (e *Encoder) Plan(data []byte) int {
	e.data = data
	e.count()
	var alone counts
	bits := 0.0
	e.tables[1] = e.tables[1][:0]
	for i, context := range e.contexts {
		row := &e.pairs[context]
		for symbol, n := range row {
			alone[symbol] += n
		}
		e.tables[1] = appendListed(e.tables[1], e.contexts, i)
		var rowBits float64
		e.tables[1], rowBits = appendTable(e.tables[1], row, e.stepsAfter(context))
		bits += rowBits
		*row = counts{}
	}
	e.tables[1] = append(e.tables[1], 0)
	size1 := overhead + len(e.tables[1]) + int(bits/8)

	var steps [256]step
	e.tables[0], bits = appendTable(e.tables[0][:0], &alone, &steps)
	if size0 := overhead + len(e.tables[0]) + int(bits/8); size0 <= size1 || len(data) < 2*states {
		e.order, *e.stepsAfter(0) = 0, steps
		return size0
	}
	e.order = 1
	return size1
}

func (e *Encoder) stepsAfter(context byte) *[256]step {
	return (*[256]step)(e.steps[int(context)<<8:])
}

// count fills pairs and contexts. In order 1 each state takes a quarter of the data, whose first
// byte has the context 0.
func (e *Encoder) count() {
	data := e.data
	e.pairs[0][data[0]]++
	for ; len(data) > 4; data = data[4:] {
		e.pairs[data[0]][data[1]]++
		e.spare[data[1]][data[2]]++
		e.pairs[data[2]][data[3]]++
		e.spare[data[3]][data[4]]++
	}
	for ; len(data) > 1; data = data[1:] {
		e.pairs[data[0]][data[1]]++
	}
	e.contexts = e.contexts[:0]
	var none counts
	for context := range e.spare {
		if spare := &e.spare[context]; *spare != none {
			for symbol, n := range spare {
				e.pairs[context][symbol] += n
			}
			*spare = none
		}
	}
	for quarter, i := len(e.data)/states, 1; quarter > 0 && i < states; i++ {
		e.pairs[e.data[i*quarter-1]][e.data[i*quarter]]--
		e.pairs[0][e.data[i*quarter]]++
	}
	for context := range e.pairs {
		if e.pairs[context] != none {
			e.contexts = append(e.contexts, byte(context))
		}
	}
}

// appendListed appends the i-th of a list of rising bytes. Of a run of consecutive ones the format
// spells out the first two, and counts the rest.
func appendListed(dst, list []byte, i int) []byte {
	follows := func(i int) bool { return i > 0 && i < len(list) && list[i] == list[i-1]+1 }
	switch {
	case !follows(i):
		return append(dst, list[i])
	case follows(i - 1):
		return dst
	}
	rest := 0
	for follows(i + 1 + rest) {
		rest++
	}
	return append(dst, list[i], byte(rest))
}

// costs holds the bits that a byte of each frequency takes.
var costs = func() (costs [total + 1]float32) {
	for frequency := range costs {
		// Rounding keeps the choice of order the same on every processor.
		costs[frequency] = float32(math.Round(4096*(precision-math.Log2(float64(max(frequency, 1))))) / 4096)
	}
	return costs
}()

// appendTable appends the frequencies for one context and fills in their steps. It also returns
// the bits that the counted bytes will take.
func appendTable(dst []byte, row *counts, steps *[256]step) (table []byte, bits float64) {
	var space [256]byte
	symbols := space[:0]
	for symbol, n := range row {
		if n > 0 {
			symbols = append(symbols, byte(symbol))
		}
	}
	frequencies, start := normalize(row, symbols), uint32(0)
	for i, symbol := range symbols {
		f := frequencies[symbol]
		dst = appendListed(dst, symbols, i)
		if f < 0x80 {
			dst = append(dst, byte(f))
		} else {
			dst = be.AppendUint16(dst, 0x8000|uint16(f))
		}
		steps[symbol] = step{
			reciprocal: (1<<reciprocalBits + uint64(f) - 1) / uint64(f),
			limit:      f << (lowestBits + 8 - precision), start: uint16(start), others: uint16(1<<precision - f),
		}
		start += f
		bits += float64(float64(row[symbol]) * float64(costs[f]))
	}
	return append(dst, 0), bits
}

// normalize scales counts so that they add up to total and none drops to 0.
func normalize(row *counts, symbols []byte) (frequencies counts) {
	var sum, rareSum, rare uint64
	commonest := symbols[0]
	for _, symbol := range symbols {
		sum += uint64(row[symbol])
		if row[symbol] > row[commonest] {
			commonest = symbol
		}
	}
	for _, symbol := range symbols {
		if n := uint64(row[symbol]); n*total < sum {
			rare, rareSum = rare+1, rareSum+n
		}
	}
	left := total
	for _, symbol := range symbols {
		frequencies[symbol] = uint32(max(1, (uint64(row[symbol])*(total-rare)+(sum-rareSum)/2)/(sum-rareSum)))
		left -= int(frequencies[symbol])
	}
	if -left < int(frequencies[commonest])/4 {
		frequencies[commonest] = uint32(int(frequencies[commonest]) + left)
		return frequencies
	}
	for i := 0; left < 0; i++ {
		if f := &frequencies[symbols[i%len(symbols)]]; *f > 1 {
			*f--
			left++
		}
	}
	return frequencies
}

// Append appends the stream for the data of the last Plan, which must not have changed.
func (e *Encoder) Append(dst []byte) []byte {
	// A byte takes at most 12 bits, and each step writes one byte ahead.
	size := len(e.data)*3/2 + 4*states + 16
	e.out = slices.Grow(e.out[:0], size)[:size]
	c := coder{x: [states]uint32{lowest, lowest, lowest, lowest}, at: size}
	if e.order == 0 {
		c.order0(e.out, e.data, e.stepsAfter(0))
	} else {
		c.order1(e.out, e.data, &e.steps)
	}
	table, body := e.tables[e.order], e.out[c.at:]
	dst = le.AppendUint32(append(dst, e.order), uint32(len(table)+4*states+len(body)))
	dst = append(le.AppendUint32(dst, uint32(len(e.data))), table...)
	for _, x := range c.x {
		dst = le.AppendUint32(dst, x)
	}
	return append(dst, body...)
}
