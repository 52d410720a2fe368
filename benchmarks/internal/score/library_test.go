package score

import (
	"fmt"
	"strings"
	"testing"
)

func TestSharesOfAllelesAndCalls(t *testing.T) {
	var text strings.Builder
	for i, r := range []struct {
		snps, flags, position, mapQ int
		tags                        string
	}{
		{0, 0, 100, 25, "XM:Z:Z.zH\tYZ:Z:Z"}, {0, 0, 100, 60, "XM:i:2"}, {1, 0, 100, 37, "XM:Z:zzx."},
		{1, 0, 100, 24, "NM:i:0"}, {1, 0, 900, 60, "NM:i:0"}, {1, 4, 100, 60, "NM:i:0"}, {1, 2048, 100, 60, "XM:Z:ZZZZ"},
	} {
		fmt.Fprintf(&text, "c_100_100_0_1_0_0_0:%d:0_0:0:0_%d\t%d\tc\t%d\t%d\t4M\t*\t0\t0\t*\t*\t%s\n", r.snps, i, r.flags, r.position, r.mapQ, r.tags)
	}
	if got, err := OtherAllele(strings.NewReader(text.String())); got != (Share{1, 3}) || err != nil {
		t.Errorf("the other allele has %v, %v", got, err)
	}
	if got, err := MethylatedCpG(strings.NewReader(text.String())); got != (Share{1, 4}) || err != nil {
		t.Errorf("the calls are %v, %v", got, err)
	}
}
