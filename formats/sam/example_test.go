package sam_test

import (
	"errors"
	"fmt"
	"log"
	"os"

	hts "github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/formats/sam"
)

func ExampleRecord_AppendText() {
	record := sam.Record{
		Name: []byte("read1"), Flags: hts.Reverse, Pos: 99, MapQ: 60, MateRef: -1, MatePos: -1,
		Cigar: hts.Cigar{hts.NewCigarOp(hts.CigarMatch, 4)},
		Aux:   sam.AppendInt(nil, hts.NewTag("NM"), 0),
	}
	record.SetBases([]byte("AACG"), []byte("II5#"))
	fmt.Printf("%s", record.AppendText(nil, []sam.Reference{{Name: "chr1", Length: 1000}}))
	// Output: read1	16	chr1	100	60	4M	*	0	0	CGTT	#5II	NM:i:0
}

func ExampleWriter() {
	writer, err := sam.NewWriter(os.Stdout, &sam.Header{References: []sam.Reference{{Name: "chr1", Length: 1000}}})
	if err != nil {
		log.Fatal(err)
	}
	err = writer.Write(&sam.Record{
		Name: []byte("read1"), Pos: 99, MapQ: 60, MateRef: -1, MatePos: -1, Seq: []byte("ACGT"),
		Cigar: hts.Cigar{hts.NewCigarOp(hts.CigarMatch, 4)},
	})
	if err := errors.Join(err, writer.Close()); err != nil {
		log.Fatal(err)
	}
	// Output:
	// @HD	VN:1.6	SO:unsorted	GO:query
	// @SQ	SN:chr1	LN:1000
	// read1	0	chr1	100	60	4M	*	0	0	ACGT	*
}
