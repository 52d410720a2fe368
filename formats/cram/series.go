package cram

import "github.com/wavelign/wavelign/formats/internal/deflate"

// series numbers the kinds of value that records are taken apart into. Each has a block of its
// own, whose ID is its number plus 1.
type series int

const (
	bamFlags series = iota
	cramFlags
	refID
	readLength
	position
	readGroup
	readName
	mateFlags
	mateRef
	matePosition
	templateSize
	recordsToMate
	tagLine
	featureCount
	featureCode
	featurePosition
	deletionLength
	otherBases
	substitution
	insertion
	skipLength
	paddingLength
	hardClipLength
	softClip
	mappingQuality
	plainBases
	qualities
	seriesCount
)

// seriesKeys holds the specification's two letters for each series.
const seriesKeys = "BFCFRIRLAPRGRNMFNSNPTSNFTLFNFCFPDLBBBSINRSPDHCSCMQBAQS"

func (s series) kind() deflate.Kind {
	if s == plainBases || s == softClip || s == insertion {
		return deflate.Bases
	}
	return deflate.Fields
}

// The encodings.
const (
	externalEncoding = 1
	huffmanEncoding  = 3
	lengthThenBytes  = 4
	bytesThenStop    = 5
)

func appendEncoding(dst []byte, encoding int, parameters []byte) []byte {
	return appendSized(appendInt(dst, encoding), parameters)
}

func appendExternalEncoding(dst []byte, id int) []byte {
	var space [8]byte
	return appendEncoding(dst, externalEncoding, appendInt(space[:0], id))
}

func appendStopEncoding(dst []byte, id int, stop byte) []byte {
	var space [8]byte
	return appendEncoding(dst, bytesThenStop, appendInt(append(space[:0], stop), id))
}

// appendSeriesEncoding follows what Encoder writes.
func appendSeriesEncoding(dst []byte, s series) []byte {
	dst = append(dst, seriesKeys[2*s:2*s+2]...)
	switch id := int(s) + 1; s {
	case readName, insertion, softClip:
		return appendStopEncoding(dst, id, 0)
	case otherBases:
		return appendArrayEncoding(dst, id, 1)
	default:
		return appendExternalEncoding(dst, id)
	}
}

// appendArrayEncoding describes arrays of one size or, if that is 0, each after its size.
func appendArrayEncoding(dst []byte, id, size int) []byte {
	var space [32]byte
	parameters := appendExternalEncoding(space[:0], id)
	if size > 0 {
		// A Huffman code of one symbol takes no bits.
		parameters = appendEncoding(space[:0], huffmanEncoding, []byte{1, byte(size), 1, 0})
	}
	return appendEncoding(dst, lengthThenBytes, appendExternalEncoding(parameters, id))
}

func appendMap(dst []byte, count int, entries []byte) []byte {
	return appendSized(dst, append(appendInt(nil, count), entries...))
}

// appendEncodings appends the block that tells readers how the series and tags were written.
func (e *Encoder) appendEncodings(dst []byte) []byte {
	entries := []byte("RN\x01RR\x01AP\x00")
	if e.sorted {
		entries[len(entries)-1] = 1
	}
	entries = append(append(entries, "SM"...), substitutionMatrix[:]...)
	const preserved = 5
	header := appendMap(nil, preserved, appendSized(append(entries, "TD"...), e.tags.dictionary))

	entries, count := entries[:0], 0
	for s := range seriesCount {
		if e.uses(s) {
			entries, count = appendSeriesEncoding(entries, s), count+1
		}
	}
	header = e.tags.appendEncodings(appendMap(header, count, entries))
	return appendBlock(dst, raw, compressionHeader, 0, header, len(header))
}

// uses reports whether a series gets a block. Readers look for bases and qualities even in an empty read.
func (e *Encoder) uses(s series) bool {
	return len(e.series[s]) > 0 || s == plainBases || s == qualities
}
