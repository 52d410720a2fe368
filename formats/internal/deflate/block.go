package deflate

import "math/bits"

const (
	endOfBlock      = 256
	literalSymbols  = 286
	distanceSymbols = 30
	// maxWidth is less than the format allows, so that four codes go out in one word.
	maxWidth = 13
	// outSize holds any input at the widest codes, with the headers of all its blocks.
	outSize = 1 << 18
	// copyStep is the most bytes that are copied without a look at their number.
	copyStep = 16
)

// bitWriter is the end of the stream. It is passed by value, which keeps it in registers.
type bitWriter struct {
	// pending holds the latest bits at its top. The codes' widths litter its lowest four bits.
	pending code
	// count holds the number of unwritten bits in its lowest six bits.
	count code
	// size counts the whole bytes written.
	size uint
}

// put adds a code of under 16 bits, as zstd's Huffman coder does. At most 53 bits may be added
// between flushes.
func (w bitWriter) put(c code) bitWriter {
	return bitWriter{w.pending>>(c&63) | c, w.count + c, w.size}
}

func (w bitWriter) flush(out *[outSize + 8]byte) bitWriter {
	at := w.size % outSize
	le.PutUint64(out[at:at+8], uint64(w.pending>>(-w.count&63)))
	return bitWriter{w.pending, w.count & 7, w.size + uint(w.count>>3&7)}
}

// coder writes tokens as blocks with Huffman codes of their own.
type coder struct {
	out [outSize + 8]byte
	end bitWriter
	// gathered holds the literal bytes of the block.
	gathered  [1<<16 + copyStep]byte
	literals  [literalSymbols]code
	distances [distanceSymbols]code
}

func (c *coder) reset() { c.end = bitWriter{} }

func (c *coder) stream() []byte { return c.out[:c.end.size+(c.end.count.width()+7)/8] }

// lengths gives the symbol and the extra bits of each match length, from minLength on.
var lengths = func() (table [maxLength - minLength + 1]struct {
	symbol int
	extra  code
}) {
	for n := range table {
		extraBits := bits.Len(uint(n)|4) - 3
		table[n].symbol, table[n].extra = endOfBlock+1+4*extraBits+n>>extraBits, newCode(n, extraBits)
	}
	table[maxLength-minLength].symbol, table[maxLength-minLength].extra = literalSymbols-1, 0
	return table
}()

func distanceSymbol(distance int) uint8 {
	extraBits := bits.Len(uint(distance-1)|2) - 2
	return uint8(2*extraBits + (distance-1)>>(extraBits&15))
}

// writeBlock codes the tokens of data, which must go on for copyStep bytes after them.
func (c *coder) writeBlock(data []byte, tokens []token, last bool) {
	c.chooseCodes(data, tokens)
	w := c.writeHeader(c.end, last)
	c.end = c.writeTokens(w, tokens).put(c.literals[endOfBlock]).flush(&c.out)
}

// keepFirst masks four codes to the first so many.
var keepFirst = [5][4]code{1: {all}, 2: {all, all}, 3: {all, all, all}, 4: {all, all, all, all}}

const all = ^code(0)

func (c *coder) writeTokens(w bitWriter, tokens []token) bitWriter {
	at := 0
	for i := range tokens {
		t := &tokens[i]
		end := at + int(t.literals)
		for ; at+4 < end; at += 4 {
			b := c.gatheredAt(at)
			w = w.put(c.literals[b[0]]).put(c.literals[b[1]]).put(c.literals[b[2]]).put(c.literals[b[3]]).flush(&c.out)
		}
		// Most runs are short and of unforeseeable length, so the last step masks rather than branch.
		b, keep := c.gatheredAt(at), &keepFirst[end-at]
		w = w.put(c.literals[b[0]] & keep[0]).put(c.literals[b[1]] & keep[1])
		w = w.put(c.literals[b[2]] & keep[2]).put(c.literals[b[3]] & keep[3]).flush(&c.out)
		at = end
		if t.length > 0 {
			length := &lengths[uint8(t.length-minLength)]
			symbol := int(t.distanceSymbol)
			w = w.put(c.literals[length.symbol]).put(length.extra)
			w = w.put(c.distances[symbol]).put(newCode(int(t.distance-1), max(symbol>>1-1, 0))).flush(&c.out)
		}
	}
	return w
}

func (c *coder) gatheredAt(at int) *[copyStep]byte {
	i := int(uint16(at))
	return (*[copyStep]byte)(c.gathered[i : i+copyStep])
}

// chooseCodes also gathers the literal bytes.
func (c *coder) chooseCodes(data []byte, tokens []token) {
	// Counting in four tables keeps equal neighbours from waiting for each other.
	var literals [4][literalSymbols]uint32
	var distances [distanceSymbols]uint32
	size := 0
	for _, t := range tokens {
		if t.literals <= copyStep {
			*c.gatheredAt(size) = [copyStep]byte(data)
		} else {
			copy(c.gathered[size:], data[:t.literals])
		}
		size += int(t.literals)
		data = data[int(t.literals)+int(t.length):]
		if t.length > 0 {
			literals[0][lengths[uint8(t.length-minLength)].symbol]++
			distances[t.distanceSymbol]++
		}
	}
	for at := 0; at < size&^7; at += 8 {
		word := le.Uint64(c.gatheredAt(at)[:])
		literals[0][byte(word)]++
		literals[1][byte(word>>8)]++
		literals[2][byte(word>>16)]++
		literals[3][byte(word>>24)]++
		literals[0][byte(word>>32)]++
		literals[1][byte(word>>40)]++
		literals[2][byte(word>>48)]++
		literals[3][byte(word>>56)]++
	}
	for _, b := range c.gathered[size&^7 : size] {
		literals[0][b]++
	}
	for b := range 256 {
		literals[0][b] += literals[1][b] + literals[2][b] + literals[3][b]
	}
	literals[0][endOfBlock] = 1
	buildCodes(c.literals[:], literals[0][:], maxWidth)
	buildCodes(c.distances[:], distances[:], maxWidth)
}

// The symbols in which a header spells the widths of the codes, beside the widths themselves.
const (
	repeatWidth = 16 + iota
	fewZeros
	manyZeros
	widthSymbols
)

var widthOrder = [widthSymbols]uint8{16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15}

func (c *coder) writeHeader(w bitWriter, last bool) bitWriter {
	widths := make([]uint8, 0, literalSymbols+distanceSymbols)
	for _, codes := range [][]code{c.literals[:], c.distances[:]} {
		for _, each := range codes {
			widths = append(widths, uint8(each.width()))
		}
	}
	spelled := spellWidths(make([]spelling, 0, literalSymbols+distanceSymbols), widths)
	var counts [widthSymbols]uint32
	for _, s := range spelled {
		counts[s.symbol]++
	}
	var codes [widthSymbols]code
	buildCodes(codes[:], counts[:], 7)

	const ownCodes = 2
	start := ownCodes << 1
	if last {
		start |= 1
	}
	w = w.put(newCode(start, 3)).put(newCode(literalSymbols-257, 5))
	w = w.put(newCode(distanceSymbols-1, 5)).put(newCode(widthSymbols-4, 4))
	for _, symbol := range widthOrder {
		w = w.put(newCode(int(codes[symbol].width()), 3)).flush(&c.out)
	}
	for _, s := range spelled {
		w = w.put(codes[s.symbol]).put(newCode(int(s.extra), int(s.extraBits))).flush(&c.out)
	}
	return w
}

type spelling struct{ symbol, extra, extraBits uint8 }

// spellWidths appends the run-length code of widths.
func spellWidths(spelled []spelling, widths []uint8) []spelling {
	for i := 0; i < len(widths); {
		run := 1
		for i+run < len(widths) && widths[i+run] == widths[i] && run < 138 {
			run++
		}
		switch {
		case widths[i] == 0 && run >= 11:
			spelled = append(spelled, spelling{manyZeros, uint8(run - 11), 7})
		case widths[i] == 0 && run >= 3:
			spelled = append(spelled, spelling{fewZeros, uint8(run - 3), 3})
		case i > 0 && widths[i-1] == widths[i] && run >= 3:
			run = min(run, 6)
			spelled = append(spelled, spelling{repeatWidth, uint8(run - 3), 2})
		default:
			run = 1
			spelled = append(spelled, spelling{symbol: widths[i]})
		}
		i += run
	}
	return spelled
}
