// Package bgzf compresses data into the blocks of BAM's container. It does no I/O, so that many
// goroutines can compress the parts of one file, each with a Compressor of its own.
package bgzf

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"

	"github.com/klauspost/compress/flate"
)

// BlockSize is the number of bytes of data in a full block.
const BlockSize = 0xff00

// EndMarker is the empty block that tells a whole file from one cut short.
const EndMarker = blockHeader + "\x1b\x00\x03\x00\x00\x00\x00\x00\x00\x00\x00\x00"

// blockHeader is a gzip header up to the two bytes that give the block's size.
const blockHeader = "\x1f\x8b\x08\x04\x00\x00\x00\x00\x00\xff\x06\x00BC\x02\x00"

// Compressor makes blocks. Its zero value is ready for use, and its output depends on the data alone.
type Compressor struct {
	deflate *flate.Writer
	buffer  bytes.Buffer
}

// Append appends data as blocks, all of them full but the last.
func (c *Compressor) Append(dst, data []byte) []byte {
	if c.deflate == nil {
		c.deflate, _ = flate.NewWriter(nil, 6)
	}
	for len(data) > 0 {
		block := data[:min(len(data), BlockSize)]
		data = data[len(block):]
		start := len(dst)
		dst = append(dst, blockHeader+"\x00\x00"...)
		c.buffer.Reset()
		c.deflate.Reset(&c.buffer)
		_, _ = c.deflate.Write(block)
		_ = c.deflate.Close()
		dst = append(dst, c.buffer.Bytes()...)
		dst = binary.LittleEndian.AppendUint32(dst, crc32.ChecksumIEEE(block))
		dst = binary.LittleEndian.AppendUint32(dst, uint32(len(block)))
		binary.LittleEndian.PutUint16(dst[start+len(blockHeader):], uint16(len(dst)-start-1))
	}
	return dst
}

// CompressedSize returns the size of the block that blocks starts with.
func CompressedSize(blocks []byte) int {
	return int(binary.LittleEndian.Uint16(blocks[len(blockHeader):])) + 1
}
