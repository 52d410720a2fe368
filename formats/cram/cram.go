// Package cram writes CRAM 3.0 and its index.
//
// Most programs need only a [Writer]. An [Encoder] turns BAM records into a [Container] and does no I/O, so
// goroutines can encode the parts of one file side by side. [Writer.WriteEncoded] then puts the containers in order.
//
// Readers get back every field and tag. Bases are stored as differences from the reference, which
// readers therefore need. An MD tag that follows from those is left for them to make again, and
// htslib puts it and RG after the other tags. It also makes MD and NM for records that had none.
package cram

import (
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"math"
	"math/bits"

	"github.com/wavelign/wavelign/formats/internal/deflate"
	"github.com/wavelign/wavelign/formats/sam"
)

var le, be = binary.LittleEndian, binary.BigEndian

// EndMarker is the empty container that tells a whole file from one cut short.
const EndMarker = "\x0f\x00\x00\x00\xff\xff\xff\xff\x0f\xe0EOF\x00\x00\x00\x00\x01\x00\x05\xbd\xd9\x4f" +
	"\x00\x01\x00\x06\x06\x01\x00\x01\x00\x01\x00\xee\x63\x01\x4b"

// MarshalHeader returns all that comes before the first container of records. Each reference needs
// its MD5, by which readers find and check it.
func MarshalHeader(h *sam.Header) ([]byte, error) {
	text, err := h.MarshalText()
	if err != nil {
		return nil, err
	}
	if len(text) > math.MaxInt32-1024 {
		return nil, errors.New("the header is over CRAM's limit of 2 GiB; write SAM or PAF")
	}
	for _, ref := range h.References {
		if ref.MD5 == "" {
			return nil, fmt.Errorf("contig %q has no MD5, which CRAM needs", ref.Name)
		}
	}
	text = append(le.AppendUint32(nil, uint32(len(text))), text...)
	block := appendBlock(nil, gzipped, fileHeader, 0, appendGzip(nil, new(deflate.Encoder), text, deflate.Fields), len(text))
	const fileIDSize = 20
	file := append([]byte("CRAM\x03\x00"), make([]byte, fileIDSize)...)
	file = appendContainerHeader(file, containerHeader{size: len(block), blocks: 1})
	return append(file, block...), nil
}

// appendInt appends ITF-8: the leading ones of the first byte count the bytes that follow.
func appendInt(dst []byte, value int) []byte {
	if uint(value) < 1<<7 {
		return append(dst, byte(value))
	}
	return appendWideInt(dst, uint32(value))
}

func appendWideInt(dst []byte, v uint32) []byte {
	switch {
	case v < 1<<14:
		return append(dst, 0x80|byte(v>>8), byte(v))
	case v < 1<<21:
		return append(dst, 0xc0|byte(v>>16), byte(v>>8), byte(v))
	case v < 1<<28:
		return be.AppendUint32(dst, 0xe0<<24|v)
	}
	return append(be.AppendUint32(dst, 0xf0<<24|v>>4), byte(v&15))
}

// appendLong appends LTF-8, the like of ITF-8 for counts of up to 56 bits.
func appendLong(dst []byte, value int64) []byte {
	more := max(bits.Len64(uint64(value))-1, 0) / 7
	dst = append(dst, ^(byte(0xff)>>more)|byte(value>>(8*more)))
	for more--; more >= 0; more-- {
		dst = append(dst, byte(value>>(8*more)))
	}
	return dst
}

// appendSized appends data after its length.
func appendSized(dst, data []byte) []byte { return append(appendInt(dst, len(data)), data...) }

// appendChecksum appends the CRC of all from start on.
func appendChecksum(dst []byte, start int) []byte {
	return le.AppendUint32(dst, crc32.ChecksumIEEE(dst[start:]))
}
