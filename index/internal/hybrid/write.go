package hybrid

import (
	"encoding/binary"
	"math/bits"

	"github.com/wavelign/wavelign/index/internal/mem"
)

// leastSaving is the bytes that a form must save to be chosen: plain pieces rank fastest,
// above all when they follow one another.
const leastSaving = 2

type piece [pieceWords]uint64

// Compress returns the vector of the first length bits of words. Any bits after them must be zero.
func Compress(words []uint64, length int64) *Vector {
	v := &Vector{lines: mem.Make[line](int(lineCount(length))), supers: make([]place, superCount(length))}
	describe := func(number int) (tag, uint64) {
		p := pieceOf(words, number)
		return p.bestTag(), p.weight()
	}
	var end place
	for number := range v.lines {
		if number%superLines == 0 {
			v.supers[number/superLines] = end
		}
		v.lines[number] = newLine(v.supers[number/superLines], &end, number*linePieces, describe)
	}
	v.stream = mem.Make[byte](int(end.At) + streamPadding)
	written := v.stream[:0]
	for number := range len(v.lines) * linePieces {
		p := pieceOf(words, number)
		written = p.appendAs(written, v.lines[number/linePieces].Tags[number%linePieces])
	}
	return v
}

// newLine returns the line of the pieces from first on, which start at next, and moves that past them.
func newLine(super place, next *place, first int, describe func(number int) (tag, uint64)) (l line) {
	start := *next
	put := func(bit int, value uint64) {
		for value <<= bit % 8; value != 0; value, bit = value>>8, bit+8 {
			l.Counts[bit/8] |= byte(value)
		}
	}
	put(8*onesByte, start.Ones-super.Ones)
	put(8*atByte, start.At-super.At)
	for i := range l.Tags {
		if i%2 == 1 {
			put(i/2*middleBits, next.Ones-start.Ones)
		}
		t, ones := describe(first + i)
		l.Tags[i] = t
		next.Ones, next.At = next.Ones+ones, next.At+t.size()
	}
	return l
}

// pieceOf returns a piece as it is stored: back to front if it is the first of its pair.
func pieceOf(words []uint64, number int) (p piece) {
	copy(p[:], words[min(number*pieceWords, len(words)):])
	if number%2 == 0 {
		return piece{bits.Reverse64(p[3]), bits.Reverse64(p[2]), bits.Reverse64(p[1]), bits.Reverse64(p[0])}
	}
	return p
}

func (p *piece) weight() (ones uint64) {
	for _, word := range p {
		ones += uint64(bits.OnesCount64(word))
	}
	return ones
}

// marked returns the bits that a form has to tell of.
func (p *piece) marked(t tag) (marks piece) {
	before := t.background()
	for i, word := range p {
		if t&changes == 0 {
			marks[i] = word ^ -t.background()
		} else {
			marks[i], before = word^(word<<1|before), word>>63
		}
	}
	return marks
}

// bestTag returns the smallest form, and of equals the one that is quickest to rank.
func (p *piece) bestTag() tag {
	best, least := plain, uint64(pieceBytes-leastSaving+1)
	commoner, first := tag(p.weight()/(pieceBits/2+1))<<backgroundBit, tag(p[0]&1)<<backgroundBit
	for _, t := range [...]tag{exceptions | commoner, changes | first, islands | commoner, edges | first} {
		marks := p.marked(t)
		size := marks.weight()
		if t >= islands {
			size = maskBytes
			for _, word := range marks {
				size += uint64(bits.OnesCount64(nonZeroBytes(word)))
			}
		}
		if size < least {
			best, least = t|tag(size), size
		}
	}
	return best
}

func (p *piece) appendAs(code []byte, t tag) []byte {
	if t == plain {
		return append(code, mem.Bytes(p[:])...)
	}
	marks := p.marked(t)
	if t < islands {
		for i, word := range marks {
			for ; word != 0; word &= word - 1 {
				code = append(code, byte(64*i+bits.TrailingZeros64(word)))
			}
		}
		return code
	}
	start, mask := len(code), uint32(0)
	code = append(code, make([]byte, maskBytes)...)
	for i, marked := range mem.Bytes(marks[:]) {
		if marked != 0 {
			code, mask = append(code, mem.Bytes(p[:])[i]), mask|1<<i
		}
	}
	binary.LittleEndian.PutUint32(code[start:], mask)
	return code
}
