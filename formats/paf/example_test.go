package paf_test

import (
	"fmt"
	"strings"

	hts "github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/formats/paf"
	"github.com/wavelign/wavelign/formats/sam"
)

func ExampleAppendRecord() {
	record := sam.Record{
		Name: []byte("read1"), Pos: 100, MapQ: 60, Seq: []byte("TTACGTAC"),
		Cigar: hts.Cigar{hts.NewCigarOp(hts.CigarSoftClipped, 2), hts.NewCigarOp(hts.CigarMatch, 6)},
		Aux:   sam.AppendInt(nil, hts.NewTag("NM"), 1),
	}
	line := paf.AppendRecord(nil, &record, []sam.Reference{{Name: "chr1", Length: 1000}})
	fmt.Println(strings.Fields(string(line))[:12])
	// Output: [read1 8 2 8 + chr1 1000 100 106 5 6 60]
}
