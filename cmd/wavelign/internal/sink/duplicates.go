package sink

import (
	"bytes"
	"strconv"

	hts "github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/cmd/wavelign/internal/markdup"
	"github.com/wavelign/wavelign/formats/bam"
)

// duplicateTypes holds the values of samtools' dt tag: a copy from the library, or from the sequencer.
var duplicateTypes = [...]string{markdup.Duplicate: "LB", markdup.OpticalDuplicate: "SQ"}

const duplicateTypeTag = "dt"

// appendJudged appends a record of the output's format with its verdict.
func (c *Config) appendJudged(dst, record []byte, verdict markdup.Verdict) []byte {
	if verdict == markdup.Original {
		return append(dst, record...)
	}
	kind := ""
	if c.Duplicates.OpticalDistance > 0 {
		kind = duplicateTypes[verdict]
	}
	if c.Format == SAM {
		return appendDuplicateLine(dst, record, kind)
	}
	return appendDuplicateRecord(dst, record, kind)
}

// appendDuplicateLine appends a line of SAM with the duplicate flag, and its kind if that is not empty.
func appendDuplicateLine(dst, line []byte, kind string) []byte {
	start := bytes.IndexByte(line, '\t') + 1
	end := start + bytes.IndexByte(line[start:], '\t')
	flags, _ := strconv.Atoi(string(line[start:end])) // an Encoder wrote the number
	dst = strconv.AppendInt(append(dst, line[:start]...), int64(flags|int(hts.Duplicate)), 10)
	dst = append(dst, line[end:len(line)-1]...)
	if kind != "" {
		dst = append(append(dst, "\t"+duplicateTypeTag+":Z:"...), kind...)
	}
	return append(dst, '\n')
}

// appendDuplicateRecord is appendDuplicateLine for BAM.
func appendDuplicateRecord(dst, record []byte, kind string) []byte {
	start := len(dst)
	dst = append(dst, record...)
	if kind != "" {
		dst = append(append(append(dst, duplicateTypeTag+"Z"...), kind...), 0)
	}
	added := bam.Record(dst[start:])
	added.SetFlags(added.Flags() | hts.Duplicate)
	le.PutUint32(added, uint32(len(added)-4)) // a record starts with the size of its rest
	return dst
}
