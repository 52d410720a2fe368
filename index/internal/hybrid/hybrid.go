// Package hybrid is a compressed bit vector that answers ranks in batches.
//
// Bits are cut into pieces of 256, and each is stored in whichever of a few forms suits it, after
// Kärkkäinen, Kempa and Puglisi, "Hybrid compression of bitvectors for the FM-index" (2014).
// Every form fits one 32-byte register and is ranked as it lies, without a loop. A rank reads one
// cache line of the directory and then its piece, and a batch prefetches both.
package hybrid

import (
	"encoding/binary"

	"github.com/wavelign/wavelign/index/internal/mem"
)

const (
	pieceBits  = 256
	pieceBytes = pieceBits / 8
	pieceWords = pieceBits / 64
	linePieces = 32
	lineShift  = 13
	lineWords  = linePieces * pieceWords
	// superShift gives the bits that share one 64-bit place, so that a line's fits 24 bits.
	superShift = 24
	superLines = 1 << (superShift - lineShift)
	middleBits = 13

	// Batch is the most positions that Ranks takes: enough to hide memory latency, few enough that
	// their lines stay in the first-level cache.
	Batch = 128
)

// A place is the ones before a piece and the byte of the stream where the piece starts.
type place struct{ Ones, At uint64 }

// A line is the directory of 32 pieces. They make 16 pairs, and each pair has one count, of the
// ones up to its middle. Its first piece is stored back to front, so both are ranked from there.
type line struct {
	Tags [linePieces]tag
	// Counts holds the middles in 13 bits each, counted from the start of the line. Then comes
	// the place of that start, counted from its super, in twice 24 bits.
	Counts [32]byte
}

// Where the place lies in line.Counts.
const (
	onesByte = 26
	atByte   = 29
)

func (l *line) middle(pair uint64) uint64 {
	bit := pair % (linePieces / 2) * middleBits
	return uint64(binary.LittleEndian.Uint32(l.Counts[bit/8:])) >> (bit % 8) % (1 << middleBits)
}

// Vector is a compressed bit vector. It is safe for concurrent use.
type Vector struct {
	lines  []line
	supers []place
	// stream holds the pieces, and then streamPadding bytes.
	stream []byte
}

// streamPadding lets a whole register be loaded from any piece, and from behind its mask.
const streamPadding = 2 * pieceBytes

// lineCount leaves room for a rank at the very end.
func lineCount(length int64) int64  { return length>>lineShift + 1 }
func superCount(length int64) int64 { return length>>superShift + 1 }

// MostBytes returns the size of a vector of the given length if none of it can be compressed.
func MostBytes(length int64) int64 {
	return lineCount(length)*(mem.LineSize+8*lineWords) + 16*superCount(length) + streamPadding
}

func (v *Vector) start(number uint64) place {
	counts, super := &v.lines[number].Counts, v.supers[number/superLines]
	return place{
		Ones: super.Ones + uint64(binary.LittleEndian.Uint32(counts[onesByte-1:])>>8),
		At:   super.At + uint64(binary.LittleEndian.Uint32(counts[atByte-1:])>>8),
	}
}

// An Answer is the ones before a position, above the bit at it.
type Answer = uint64

// ranksPortable is Ranks without vector instructions.
func (v *Vector) ranksPortable(answers []Answer, positions []uint64) {
	var burst mem.Burst
	for _, i := range positions {
		burst.Add(mem.AddressOf(&v.lines[i>>lineShift]))
	}
	burst.Issue()
	for n, i := range positions {
		at := v.start(i>>lineShift).At + v.lines[i>>lineShift].bytesBefore(i/pieceBits%linePieces)
		burst.Add(mem.AddressOf(&v.stream[at]))
		burst.Add(mem.AddressOf(&v.stream[at+pieceBytes-1]))
		answers[n] = at
	}
	burst.Issue()
	for n, i := range positions {
		l, piece := &v.lines[i>>lineShift], i/pieceBits%linePieces
		backward := piece&1 - 1
		ones, bit := l.Tags[piece].rank((*[streamPadding]byte)(v.stream[answers[n]:]), (i^backward)%pieceBits)
		ones = (ones + bit&backward) ^ backward - backward
		answers[n] = (v.start(i>>lineShift).Ones+l.middle(piece/2)+ones)<<1 | bit
	}
}

// bytesBefore sums the sizes of the pieces before one, eight at a time.
func (l *line) bytesBefore(piece uint64) uint64 {
	const evenBytes = 0x00ff00ff00ff00ff
	var sums uint64
	for first := uint64(0); first < linePieces; first += 8 {
		tags := binary.LittleEndian.Uint64(mem.Bytes(l.Tags[first:]))
		tags &= 1<<(8*(max(piece, first)-first)) - 1
		sums += tags&(sizeMask*eachByte) + (nonZeroBytes(^tags)^highBits)>>7
	}
	return (sums&evenBytes + sums>>8&evenBytes) * 0x0001000100010001 >> 48
}
