package design

import (
	"bytes"
	"slices"
)

const (
	// bucketLen, in symbols, trades the size of the counts against the symbols that a rank decodes.
	bucketLen = 1024
	// superbucketBuckets is as large as 16-bit counts within a superbucket allow.
	superbucketBuckets = 64
)

// Buckets is the BWT as the first FM-index stored it (Ferragina and Manzini 2001): cut into buckets
// that are each coded with move-to-front and Huffman, under two levels of counts.
type Buckets struct {
	Len, Symbols int
	SuperCounts  []uint32 // for each superbucket and symbol, the occurrences before it
	Counts       []uint16 // for each bucket and symbol, the occurrences since its superbucket began
	Offsets      []int    // bit at which each bucket starts
	Code         Huffman
	Data         Bits
}

// NewOriginalIndex builds the original FM-index: compressed buckets, marked rows in packed B-trees.
func NewOriginalIndex(s *SuffixArray, t BWT, sampleRate int) *FMIndex {
	return newFMIndex(s, t, sampleRate, newBuckets(t), markInPackedTrees)
}

func newBuckets(t BWT) *Buckets {
	b := &Buckets{Len: len(t.Last), Symbols: len(t.Alphabet.Letters)}
	var depths [][]byte
	total := make([]uint32, b.Symbols)
	for start := 0; start <= b.Len; start += bucketLen {
		if len(depths)%superbucketBuckets == 0 {
			b.SuperCounts = append(b.SuperCounts, total...)
		}
		for code, before := range b.SuperCounts[len(b.SuperCounts)-b.Symbols:] {
			b.Counts = append(b.Counts, uint16(total[code]-before))
		}
		bucket := t.Last[start:min(start+bucketLen, b.Len)]
		for _, code := range bucket {
			total[code]++
		}
		depths = append(depths, moveToFront(bucket))
	}
	b.Code = newHuffman(slices.Concat(depths...))
	encode := b.Code.encoder(&b.Data)
	for _, bucket := range depths {
		b.Offsets = append(b.Offsets, b.Data.Len)
		encode(bucket)
	}
	return b
}

// rankAfter counts code up to the end of head, the decoded start of a bucket.
func (b *Buckets) rankAfter(code byte, bucket int, head []byte) int {
	return int(b.SuperCounts[bucket/superbucketBuckets*b.Symbols+int(code)]) +
		int(b.Counts[bucket*b.Symbols+int(code)]) + bytes.Count(head, []byte{code})
}

func (b *Buckets) rank(code byte, i int) int {
	var buffer [bucketLen]byte
	head := buffer[:i%bucketLen]
	b.Code.decode(head, &b.Data, b.Offsets[i/bucketLen])
	return b.rankAfter(code, i/bucketLen, head)
}

func (b *Buckets) access(i int) (code byte, rank int) {
	var buffer [bucketLen]byte
	offset := i % bucketLen
	b.Code.decode(buffer[:offset+1], &b.Data, b.Offsets[i/bucketLen])
	return buffer[offset], b.rankAfter(buffer[offset], i/bucketLen, buffer[:offset])
}

func (b *Buckets) size() int {
	return 4*len(b.SuperCounts) + 2*len(b.Counts) + 8*len(b.Offsets) + b.Code.size() + b.Data.size()
}
