package cram_test

import (
	"crypto/md5"
	"fmt"
	"log"

	hts "github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/formats/bam"
	"github.com/wavelign/wavelign/formats/cram"
	"github.com/wavelign/wavelign/formats/sam"
)

func Example() {
	const sequence = "GATTACAGATTACA"
	header := &sam.Header{Sorted: true, References: []sam.Reference{
		{Name: "c", Length: int64(len(sequence)), MD5: fmt.Sprintf("%x", md5.Sum([]byte(sequence)))},
	}}
	out, err := cram.MarshalHeader(header)
	if err != nil {
		log.Fatal(err)
	}
	file := cram.NewFile(len(out), header.Sorted)
	encoder := cram.NewEncoder(header, func(dst []byte, _ int, start, end int64) ([]byte, error) {
		return append(dst, sequence[start:end]...), nil
	})

	records := bam.AppendRecord(nil, &sam.Record{
		Name: []byte("r"), Pos: 3, MateRef: -1, MatePos: -1, Seq: []byte("TACCG"), Cigar: hts.Cigar{hts.NewCigarOp(hts.CigarMatch, 5)},
	})
	var container cram.Container
	if err := encoder.Encode(&container, records); err != nil {
		log.Fatal(err)
	}
	out = append(file.Append(out, &container), cram.EndMarker...)
	fmt.Printf("%q, with an index: %v\n", out[:6], len(file.Index()) > 0)
	// Output: "CRAM\x03\x00", with an index: true
}
