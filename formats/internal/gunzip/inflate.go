package gunzip

import "encoding/binary"

const (
	storedBlock = iota
	fixedBlock
	dynamicBlock
)

const (
	endOfBlock       = 256
	maxLiteralCodes  = 286
	maxDistanceCodes = 30
	// marginBytes of input keep the quick loop, which loads whole words ahead, within what has been read.
	marginBytes = 32
)

func (r *Reader) startBlock() error {
	r.finalBlock = r.take(1) == 1
	r.next = (*Reader).decodeBlock
	switch r.take(2) {
	case storedBlock:
		r.alignToByte()
		r.storedBytes, r.next = r.take(16), (*Reader).copyStored
		if r.take(16) == r.storedBytes^0xffff {
			return nil
		}
	case fixedBlock:
		if r.setCodes(fixedLengths[:288], fixedLengths[288:]) {
			return nil
		}
	case dynamicBlock:
		if r.readCodes() {
			return nil
		}
	}
	return errData
}

// fixedLengths holds the lengths of the 288 literal and length codes, then of the 32 distance codes.
var fixedLengths = func() (lengths []uint8) {
	for _, run := range [][2]int{{144, 8}, {112, 9}, {24, 7}, {8, 8}, {32, 5}} {
		for range run[0] {
			lengths = append(lengths, uint8(run[1]))
		}
	}
	return lengths
}()

// readCodes reads the header of a dynamic block and reports whether it is valid.
func (r *Reader) readCodes() bool {
	literals, distances, described := 257+r.take(5), 1+r.take(5), 4+r.take(4)
	var lengths [maxLiteralCodes + maxDistanceCodes]uint8
	order := [...]uint8{16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15}
	for _, symbol := range order[:described] {
		lengths[symbol] = uint8(r.take(3))
	}
	var lengthCode huffman
	if literals > maxLiteralCodes || distances > maxDistanceCodes || !lengthCode.set(lengths[:len(order)]) {
		return false
	}
	for at := 0; at < literals+distances; {
		length, repeats := 0, 1
		switch symbol := r.decode(&lengthCode); {
		case symbol < 0, symbol == 16 && at == 0:
			return false
		case symbol < 16:
			length = symbol
		case symbol == 16:
			length, repeats = int(lengths[at-1]), 3+r.take(2)
		case symbol == 17:
			repeats = 3 + r.take(3)
		default:
			repeats = 11 + r.take(7)
		}
		if at+repeats > literals+distances {
			return false
		}
		for range repeats {
			lengths[at] = uint8(length)
			at++
		}
	}
	return r.setCodes(lengths[:literals], lengths[literals:literals+distances])
}

func (r *Reader) endBlock() {
	r.next = (*Reader).startBlock
	if r.finalBlock {
		r.next = (*Reader).endMember
	}
}

func (r *Reader) copyStored() error {
	available := r.in[r.bit/8 : r.inEnd]
	if r.storedBytes > 0 && len(available) == 0 {
		return r.cutShort()
	}
	n := copy(r.out[r.outEnd:], available[:min(len(available), r.storedBytes)])
	r.outEnd, r.bit, r.storedBytes = r.outEnd+n, r.bit+8*n, r.storedBytes-n
	if r.storedBytes == 0 {
		r.endBlock()
	}
	return nil
}

// decodeBlock goes on until the block ends, the output is full or more input is needed.
func (r *Reader) decodeBlock() error {
	const outLimit = historyBytes + outputBytes
	for r.outEnd < outLimit && r.bit <= 8*r.inEnd {
		if inLimit := r.inEnd - marginBytes; r.bit/8 < inLimit {
			r.decodeQuickly(inLimit, outLimit)
		} else if r.sourceErr == nil {
			break
		}
		// The quick loop leaves all that is rare or wrong to this plain step, and input enough for it.
		switch symbol := r.decode(&r.literals); {
		case symbol < 0 || symbol >= maxLiteralCodes:
			return errData
		case symbol < endOfBlock:
			r.out[r.outEnd] = byte(symbol)
			r.outEnd++
		case symbol == endOfBlock:
			r.endBlock()
			return nil
		default:
			if !r.decodeMatch(symbol) {
				return errData
			}
		}
	}
	return nil
}

func (r *Reader) decode(code *huffman) int {
	symbol, bits := code.decode(r.peek())
	r.bit += bits
	return symbol
}

func (r *Reader) decodeMatch(lengthSymbol int) bool {
	length, extra := lengthOf(lengthSymbol)
	length += r.take(extra)
	symbol := r.decode(&r.distances)
	if symbol < 0 || symbol >= maxDistanceCodes {
		return false
	}
	distance, extra := distanceOf(symbol)
	distance += r.take(extra)
	if distance > r.outEnd-r.floor {
		return false
	}
	r.outEnd = r.repeat(r.outEnd, distance, length)
	return true
}

// repeat writes a match at out[at:] and returns its end. Each copy doubles what the next can take.
func (r *Reader) repeat(at, distance, length int) int {
	from, end := at-distance, at+length
	for at < end {
		at += copy(r.out[at:end], r.out[from:at])
	}
	return end
}

// decodePortably takes the steps that the tables hold, until it meets another or passes a limit.
func (r *Reader) decodePortably(inLimit, outLimit int) {
	le := binary.LittleEndian
	bit, at := r.bit, r.outEnd
	for bit>>3 < inLimit && at < outLimit {
		bits := le.Uint64(r.in[bit>>3:]) >> (bit & 7)
		step := r.steps[bits&(1<<stepBits-1)]
		if step == 0 {
			break
		}
		le.PutUint16(r.out[at:], uint16(step>>16))
		length, to := int(step>>8&0xff), at+int(step>>6&3)
		if length == 0 {
			bit, at = bit+int(step&63), to
			continue
		}
		bits >>= step & 63
		reach := r.reaches[bits&(1<<reachBits-1)]
		distance := int(reach>>16) + int(bits&(1<<(reach&63)-1)>>(reach>>8&63))
		if reach == 0 || to-distance < r.floor {
			break
		}
		if length <= 16 && length <= distance {
			*(*[16]byte)(r.out[to:]) = [16]byte(r.out[to-distance:])
		} else {
			r.repeat(to, distance, length)
		}
		bit, at = bit+int(step&63)+int(reach&63), to+length
	}
	r.bit, r.outEnd = bit, at
}
