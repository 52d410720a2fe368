package cram

import (
	"hash/crc32"

	"github.com/wavelign/wavelign/formats/internal/deflate"
	"github.com/wavelign/wavelign/formats/internal/rans"
)

// The methods of compression.
const (
	raw       = 0
	gzipped   = 1
	rANSCoded = 4
)

// The kinds of block.
const (
	fileHeader        = 0
	compressionHeader = 1
	sliceHeader       = 2
	external          = 4
	core              = 5
)

func appendBlock(dst []byte, method, kind byte, id int, data []byte, rawSize int) []byte {
	start := len(dst)
	dst = appendInt(appendInt(appendInt(append(dst, method, kind), id), len(data)), rawSize)
	return appendChecksum(append(dst, data...), start)
}

func appendGzip(dst []byte, e *deflate.Encoder, data []byte, kind deflate.Kind) []byte {
	const header = "\x1f\x8b\x08\x00\x00\x00\x00\x00\x00\xff"
	dst = e.AppendColumn(append(dst, header...), data, kind)
	return le.AppendUint32(le.AppendUint32(dst, crc32.ChecksumIEEE(data)), uint32(len(data)))
}

const (
	// minGzipSize is the least, in bytes, that rANS must leave for gzip to be worth a trial.
	minGzipSize = 100
	// sampleSize is how many bytes of a block show whether it has repeats for gzip to find.
	sampleSize = 16 << 10
	// samplePercent is how near gzip must come to rANS on it.
	samplePercent = 115
)

// compressor gives each block the method that makes it smallest. rANS suits numbers and qualities,
// and gzip text that repeats, such as names.
type compressor struct {
	rans    rans.Encoder
	deflate deflate.Encoder
	packed  []byte
}

func (c *compressor) appendExternal(dst []byte, id int, data []byte, kind deflate.Kind) []byte {
	method, size := byte(raw), len(data)
	if size > 0 {
		if planned := c.rans.Plan(data); planned < size {
			method, size = rANSCoded, planned
		}
	}
	if size >= minGzipSize && c.hasRepeats(data, kind, size) {
		c.packed = appendGzip(c.packed[:0], &c.deflate, data, kind)
		if len(c.packed) < size {
			return appendBlock(dst, gzipped, external, id, c.packed, len(data))
		}
	}
	if method == raw {
		return appendBlock(dst, raw, external, id, data, len(data))
	}
	c.packed = c.rans.Append(c.packed[:0])
	return appendBlock(dst, rANSCoded, external, id, c.packed, len(data))
}

// hasRepeats reports whether gzip comes near the size to beat on a sample, which gives it less to
// find than the whole block would.
func (c *compressor) hasRepeats(data []byte, kind deflate.Kind, toBeat int) bool {
	if len(data) <= 2*sampleSize {
		return true
	}
	c.packed = c.deflate.AppendColumn(c.packed[:0], data[(len(data)-sampleSize)/2:][:sampleSize], kind)
	return len(c.packed)*len(data)*100 < toBeat*sampleSize*samplePercent
}
