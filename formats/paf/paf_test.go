package paf

import (
	"strings"
	"testing"

	hts "github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/formats/sam"
)

func TestAppendRecord(t *testing.T) {
	cigar, err := hts.ParseCigar([]byte("3H10M2I8M4D20M7H"))
	if err != nil {
		t.Fatal(err)
	}
	refs := []sam.Reference{{Name: "chr1", Length: 5_000_000_000}}
	record := sam.Record{Name: []byte("read"), Pos: 4_000_000_000, MapQ: 60, Cigar: cigar, Aux: sam.AppendComment(nil, []byte("NM:i:7\tMQ:i:60\ttp:A:I\tnn:i:2\tXS:i:31\ts2:i:9"))}
	const place, details = " chr1 5000000000 4000000000 4000000042 37 42 60 NM:i:7 nn:i:2 ", " de:f:0.0750 cg:Z:10M2I8M4D20M\n"
	for flags, want := range map[hts.Flags]string{
		hts.Supplementary:                       "read 50 3 43 +" + place + "tp:A:P s2:i:31" + details,
		hts.Read2 | hts.Reverse | hts.Secondary: "read/2 50 7 47 -" + place + "tp:A:S" + details,
		hts.Unmapped:                            "",
	} {
		record.Flags = flags
		if got := string(AppendRecord(nil, &record, refs)); got != strings.ReplaceAll(want, " ", "\t") {
			t.Errorf("flags %v: got %q", flags, got)
		}
	}
}
