// Package gunzip reads gzip (RFC 1952) and the deflate data in it (RFC 1951).
//
// With a general-purpose library, this is much of the cost of mapping a read. Deflated FASTQ is an
// unpredictable mix of short matches and lone literals, so a decoder that asks which comes next
// mispredicts all the time. Here one table entry stands for up to two literals and a match length,
// and every entry is carried out by the same instructions.
package gunzip

import (
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"
)

// ErrNoEndMarker means that BGZF data stops between two blocks.
var ErrNoEndMarker = errors.New("the BGZF end marker is missing")

var (
	errHeader   = errors.New("invalid header")
	errTrailing = errors.New("other data follows it")
	errChecksum = errors.New("wrong checksum")
	errData     = errors.New("invalid code")
)

const (
	// inputBytes and outputBytes trade fewer system calls and copies for staying in the processor's cache.
	inputBytes  = 64 << 10
	outputBytes = 128 << 10
	// historyBytes is how far back a match can reach.
	historyBytes = 32 << 10
	// stepBytes is more than the longest block header takes in, or the longest step puts out with its overshoot.
	stepBytes = 1 << 10
)

// Header flags.
const (
	hasChecksum = 2 << iota
	hasExtra
	hasName
	hasComment
	reservedFlags = 0xe0
)

// Reader decompresses one gzip member after another.
type Reader struct {
	source    io.Reader
	sourceErr error
	// in[:inEnd] is input, which zeros follow, and bit is the place in it.
	in    [inputBytes + stepBytes]byte
	inEnd int
	bit   int

	// out[floor:outEnd] is the member's recent output, of which out[served:outEnd] is yet to be read.
	out                   [historyBytes + outputBytes + stepBytes]byte
	floor, served, outEnd int

	// next is the stage that decoding goes on with.
	next func(*Reader) error
	err  error

	members     int
	checksum    uint32
	size        int64
	isBGZF      bool
	finalBlock  bool
	storedBytes int
	codes
	// portable makes tests take the portable path.
	portable bool
}

// NewReader returns a Reader of source. Input that stops early gives io.ErrUnexpectedEOF.
func NewReader(source io.Reader) *Reader {
	r := new(Reader)
	r.reset(source)
	return r
}

func (r *Reader) reset(source io.Reader) {
	r.source, r.sourceErr, r.err, r.next = source, nil, nil, (*Reader).startMember
	r.inEnd, r.bit, r.members = 0, 0, 0
	r.served, r.outEnd = historyBytes, historyBytes
}

func (r *Reader) Read(p []byte) (int, error) {
	if err := r.advance(); err != nil {
		return 0, err
	}
	n := copy(p, r.out[r.served:r.outEnd])
	r.served += n
	return n, nil
}

// advance decodes until there is output that is yet to be read.
func (r *Reader) advance() error {
	for r.served == r.outEnd {
		if r.err != nil {
			return r.err
		}
		if shift := r.outEnd - historyBytes; shift >= outputBytes {
			copy(r.out[:], r.out[shift:r.outEnd])
			r.floor, r.served, r.outEnd = max(r.floor-shift, 0), historyBytes, historyBytes
		}
		r.fill()
		r.err = r.next(r)
		if r.bit > 8*r.inEnd {
			// The stage read into the zeros, so neither its output nor its verdict counts.
			r.outEnd, r.err = r.served, r.cutShort()
		}
		r.checksum = crc32.Update(r.checksum, crc32.IEEETable, r.out[r.served:r.outEnd])
		r.size += int64(r.outEnd - r.served)
	}
	return nil
}

// fill makes stepBytes of input available, or all that is left.
func (r *Reader) fill() {
	if r.sourceErr != nil || r.inEnd-r.bit/8 >= stepBytes {
		return
	}
	r.inEnd = copy(r.in[:], r.in[r.bit/8:r.inEnd])
	r.bit %= 8
	for r.inEnd < stepBytes && r.sourceErr == nil {
		var n int
		n, r.sourceErr = r.source.Read(r.in[r.inEnd:inputBytes])
		r.inEnd += n
	}
	clear(r.in[r.inEnd:][:stepBytes])
}

func (r *Reader) cutShort() error {
	if errors.Is(r.sourceErr, io.EOF) {
		return io.ErrUnexpectedEOF
	}
	return r.sourceErr
}

// peek returns at least the next 57 bits.
func (r *Reader) peek() uint64 { return binary.LittleEndian.Uint64(r.in[r.bit>>3:]) >> (r.bit & 7) }

func (r *Reader) take(bits int) int {
	value := int(r.peek() & (1<<bits - 1))
	r.bit += bits
	return value
}

func (r *Reader) alignToByte() { r.bit = (r.bit + 7) &^ 7 }

// headerBytes appends up to n bytes of input to header, stopping early only at the input's end.
func (r *Reader) headerBytes(header []byte, n int) []byte {
	for ; n > 0 && r.bit <= 8*r.inEnd; n-- {
		r.fill()
		header = append(header, byte(r.take(8)))
	}
	return header
}

func (r *Reader) startMember() error {
	if r.members > 0 && r.in[r.bit/8] == 0 {
		return r.finish()
	}
	const fixedBytes, maxHeaderBytes = 10, 1 << 20
	if rest, magic := r.in[r.bit/8:r.inEnd], []byte("\x1f\x8b\x08"); !bytes.HasPrefix(magic, rest[:min(len(rest), len(magic))]) {
		if r.members > 0 {
			return errTrailing
		}
		return errHeader
	}
	header := r.headerBytes(make([]byte, 0, 64), fixedBytes)
	if len(header) < fixedBytes || header[3]&reservedFlags != 0 {
		return errHeader
	}
	flags := header[3]
	if flags&hasExtra != 0 {
		header = r.headerBytes(header, 2)
		header = r.headerBytes(header, int(binary.LittleEndian.Uint16(header[len(header)-2:])))
	}
	for _, flag := range []byte{hasName, hasComment} {
		for more := flags&flag != 0; more; more = header[len(header)-1] != 0 && r.bit <= 8*r.inEnd {
			header = r.headerBytes(header, 1)
			if len(header) > maxHeaderBytes {
				return errHeader
			}
		}
	}
	if flags&hasChecksum != 0 {
		r.fill()
		if r.take(16) != int(uint16(crc32.ChecksumIEEE(header))) {
			return errHeader
		}
	}
	r.members++
	r.isBGZF, r.floor, r.checksum, r.size = bgzfBlockSize(header) > 0, r.outEnd, 0, 0
	r.next = (*Reader).startBlock
	return nil
}

func (r *Reader) endMember() error {
	r.alignToByte()
	r.next = (*Reader).startMember
	if checksum, size := r.take(32), r.take(32); uint32(checksum) != r.checksum || uint32(size) != uint32(r.size) {
		return errChecksum
	}
	return nil
}

// finish allows the zeros with which tapes and some tools pad a file.
func (r *Reader) finish() error {
	for r.bit < 8*r.inEnd {
		if r.take(8) != 0 {
			return errTrailing
		}
		r.fill()
	}
	if errors.Is(r.sourceErr, io.EOF) && r.isBGZF && r.size > 0 {
		return ErrNoEndMarker
	}
	return r.sourceErr
}
