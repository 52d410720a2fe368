package cram_test

import (
	"bytes"
	"crypto/md5"
	"errors"
	"fmt"
	"log"

	hts "github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/formats/cram"
	"github.com/wavelign/wavelign/formats/sam"
)

// With an index of the reference, align.References gives the header's references, and Index.Extract the bases.
func Example() {
	const sequence = "GATTACAGATTACA"
	header := &sam.Header{Sorted: true, References: []sam.Reference{
		{Name: "c", Length: int64(len(sequence)), MD5: fmt.Sprintf("%x", md5.Sum([]byte(sequence)))},
	}}
	bases := func(dst []byte, _ int, start, end int64) ([]byte, error) {
		return append(dst, sequence[start:end]...), nil
	}
	var file, index bytes.Buffer
	writer, err := cram.NewWriter(&file, header, bases)
	if err != nil {
		log.Fatal(err)
	}
	err = writer.Write(&sam.Record{
		Name: []byte("r"), Pos: 3, MateRef: -1, MatePos: -1, Seq: []byte("TACCG"), Cigar: hts.Cigar{hts.NewCigarOp(hts.CigarMatch, 5)},
	})
	if err := errors.Join(err, writer.WriteIndex(&index), writer.Close()); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%q, with an index: %v\n", file.Bytes()[:6], index.Len() > 0)
	// Output: "CRAM\x03\x00", with an index: true
}
