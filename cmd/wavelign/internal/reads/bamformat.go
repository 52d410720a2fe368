package reads

import (
	"io"

	"github.com/wavelign/wavelign/formats/bam"
)

// bamFormat gives the reads of a BAM file whose header has been read.
type bamFormat struct{ reader bamReader }

// A record starts with its size, and then has fields of a fixed size.
const bamSizeBytes, bamFixedBytes = 4, 32

// guessStart looks for fixed fields that add up, and a name that ends where they say.
func (f *bamFormat) guessStart(content []byte, after int) int {
	for at := after + 1; at+bamSizeBytes+bamFixedBytes < len(content); at++ {
		size, data := int64(le.Uint32(content[at:])), content[at+bamSizeBytes:]
		if size > int64(len(data)) {
			continue
		}
		nameEnd, length := bamFixedBytes+int64(data[8]), int64(le.Uint32(data[16:]))
		if data[8] > 1 && nameEnd+4*int64(le.Uint16(data[12:]))+(length+1)/2+length <= size &&
			data[nameEnd-1] == 0 && data[nameEnd-2] > ' ' && data[bamFixedBytes] > ' ' {
			return at
		}
	}
	return -1
}

func (f *bamFormat) split(b *block, content []byte) (size int, records int64) {
	r := f.reader
	b.emptyForBAM()
	for rest := content; len(rest) >= bamSizeBytes; rest = content[size:] {
		record := bam.Record(rest)
		if record.Decode(&b.decoded) != nil {
			break
		}
		r.records++
		if r.addDecoded(b) != nil {
			break
		}
		size, records = size+record.Size(), r.records
	}
	return size, records
}

func (f *bamFormat) readRest(rest io.Reader, recordsBefore int64) func(*block) error {
	r := f.reader
	r.in, r.records = bam.NewReaderAfter(rest, r.name, recordsBefore), recordsBefore
	return r.readBlock
}

func (f *bamFormat) review(*block) {}
