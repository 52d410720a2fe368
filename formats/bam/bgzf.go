package bam

import (
	"hash/crc32"

	"github.com/wavelign/wavelign/formats/internal/deflate"
)

// BlockSize is the number of bytes of data in a full BGZF block.
const BlockSize = deflate.MaxSize

// EndMarker is the empty block that tells a whole file from one cut short.
const EndMarker = blockHeader + "\x1b\x00\x03\x00\x00\x00\x00\x00\x00\x00\x00\x00"

// blockHeader is a gzip header up to the two bytes that give the block's size.
const blockHeader = "\x1f\x8b\x08\x04\x00\x00\x00\x00\x00\xff\x06\x00BC\x02\x00"

// Compressor makes BGZF blocks. It does no I/O, so goroutines can compress the parts of one file,
// each with a Compressor of its own. The zero value is ready, and the output depends on the
// input alone.
type Compressor struct {
	encoder *deflate.Encoder
	regions []deflate.Region
	// pending is the data that is not in a block yet; the regions count from its start.
	pending []byte
}

// Append appends whole records as blocks, all of them full but the last.
func (c *Compressor) Append(dst, records []byte) []byte {
	c.pending = records
	for at := 0; at < len(records); {
		r := records[at:]
		seqLength := int(le.Uint32(r[atSeqLength:]))
		bases := at + fixedSize + int(r[atNameLength]) + 4*int(le.Uint16(r[atCigarLength:]))
		qualities := bases + (seqLength+1)/2
		dst = c.addRegion(dst, len(records)-bases, deflate.Fields)
		dst = c.addRegion(dst, len(records)-qualities, deflate.Bases)
		dst = c.addRegion(dst, len(records)-qualities-seqLength, deflate.Qualities)
		at += Record(r).Size()
	}
	return c.addRegion(dst, 0, deflate.Fields)
}

// compress returns data that is not records as blocks.
func compress(data []byte) []byte {
	c := Compressor{pending: data}
	return c.addRegion(nil, 0, deflate.Fields)
}

// addRegion gives a kind to all but the last rest bytes, and appends the blocks that this completes.
func (c *Compressor) addRegion(dst []byte, rest int, kind deflate.Kind) []byte {
	for len(c.pending) > 0 {
		end := min(len(c.pending)-rest, BlockSize)
		c.regions = append(c.regions, deflate.Region{End: end, Kind: kind})
		if end < min(len(c.pending), BlockSize) {
			break
		}
		dst = c.appendBlock(dst, c.pending[:end])
		c.pending, c.regions = c.pending[end:], c.regions[:0]
	}
	return dst
}

func (c *Compressor) appendBlock(dst, data []byte) []byte {
	if c.encoder == nil {
		c.encoder = new(deflate.Encoder)
	}
	start := len(dst)
	dst = c.encoder.Append(append(dst, blockHeader+"\x00\x00"...), data, c.regions)
	dst = le.AppendUint32(le.AppendUint32(dst, crc32.ChecksumIEEE(data)), uint32(len(data)))
	le.PutUint16(dst[start+len(blockHeader):], uint16(len(dst)-start-1))
	return dst
}

// compressedSize returns the size of the block that blocks starts with.
func compressedSize(blocks []byte) int { return int(le.Uint16(blocks[len(blockHeader):])) + 1 }
