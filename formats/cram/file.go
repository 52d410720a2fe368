package cram

import (
	"crypto/md5"
	"fmt"

	"github.com/wavelign/wavelign/formats/internal/deflate"
)

// The reference of an extent that is not on one sequence.
const (
	unplaced     = -1
	severalRefs  = -2
	noEmbeddedID = -1
)

// extent is the stretch of a reference sequence that some records cover.
type extent struct {
	ref        int
	start, end int
}

// place returns the one-based start and the span, as headers and the index give them.
func (e extent) place() (start, span int) {
	if e.ref < 0 {
		return 0, 0
	}
	return e.start + 1, e.end - e.start
}

func (e extent) append(dst []byte) []byte {
	start, span := e.place()
	return appendInt(appendInt(appendInt(dst, e.ref), start), span)
}

// Container is a stretch of encoded records: one slice, and the description of its encodings. Its
// zero value is empty, and it keeps its memory from one use to the next.
type Container struct {
	extent
	// runs holds the extent of each run of records on one reference sequence.
	runs     []extent
	records  int
	bases    int64
	checksum [md5.Size]byte
	// encodings is the first block. blocks holds those of the slice, and ids names the external ones.
	encodings, blocks []byte
	ids               []int
}

type containerHeader struct {
	extent
	size, records, blocks int
	firstRecord, bases    int64
	// landmark is where the slice starts, after this header.
	landmark int
}

func appendContainerHeader(dst []byte, h containerHeader) []byte {
	start := len(dst)
	dst = appendInt(h.append(le.AppendUint32(dst, uint32(h.size))), h.records)
	dst = appendInt(appendLong(appendLong(dst, h.firstRecord), h.bases), h.blocks)
	return appendChecksum(appendInt(appendInt(dst, 1), h.landmark), start)
}

// File numbers the records of one file's containers, and indexes them if they are sorted.
type File struct {
	size, records int64
	sorted        bool
	index         []byte
}

// NewFile starts a file whose header, from MarshalHeader, has the given size in bytes.
func NewFile(headerSize int, sorted bool) *File {
	return &File{size: int64(headerSize), sorted: sorted}
}

// Append appends the file's next container. An empty one adds nothing.
func (f *File) Append(dst []byte, c *Container) []byte {
	if c.records == 0 {
		return dst
	}
	slice := appendLong(appendInt(c.append(nil), c.records), f.records)
	slice = appendInt(appendInt(slice, 1+len(c.ids)), len(c.ids))
	for _, id := range c.ids {
		slice = appendInt(slice, id)
	}
	slice = append(appendInt(slice, noEmbeddedID), c.checksum[:]...)
	slice = appendBlock(nil, raw, sliceHeader, 0, slice, len(slice))

	start, sliceSize := len(dst), len(slice)+len(c.blocks)
	const headersAndCore = 3
	dst = appendContainerHeader(dst, containerHeader{
		extent: c.extent, size: len(c.encodings) + sliceSize, records: c.records, blocks: headersAndCore + len(c.ids),
		firstRecord: f.records, bases: c.bases, landmark: len(c.encodings),
	})
	dst = append(append(append(dst, c.encodings...), slice...), c.blocks...)
	for i := 0; f.sorted && i < len(c.runs); i++ {
		first, span := c.runs[i].place()
		f.index = fmt.Appendf(f.index, "%d\t%d\t%d\t%d\t%d\t%d\n", c.runs[i].ref, first, span, f.size, len(c.encodings), sliceSize)
	}
	f.size, f.records = f.size+int64(len(dst)-start), f.records+int64(c.records)
	return dst
}

// Index returns the content of a sorted file's .crai.
func (f *File) Index() []byte { return appendGzip(nil, new(deflate.Encoder), f.index, deflate.Fields) }
