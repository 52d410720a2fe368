package stats

import (
	"encoding/json"
	"fmt"
	"maps"
	"strings"
	"testing"

	hts "github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/formats/sam"
)

// reportOn takes records written as "FLAGS CONTIG POSITION CIGAR BASES TAGS...". One that ends with ! is left out of the output.
func reportOn(t *testing.T, library Library, records ...string) Report {
	t.Helper()
	report := Report{Sample: "s", Library: library, Contigs: []sam.Reference{{Name: "a", Length: 100}, {Name: "control", Length: 100}}}
	var details Details
	// The second round shows whether a batch leaves anything behind.
	for range 2 {
		details.Reset(library)
		for _, text := range records {
			fate, words := Written, strings.Fields(strings.TrimSuffix(text, "!"))
			if strings.HasSuffix(text, "!") {
				fate = LeftOut
			}
			r := sam.Record{Seq: []byte(words[4]), Aux: sam.AppendComment(nil, []byte(strings.Join(words[5:], "\t")))}
			_, err := fmt.Sscan(text, &r.Flags, &r.Ref, &r.Pos)
			if err == nil {
				r.Cigar, err = hts.ParseCigar([]byte(words[3]))
			}
			if err != nil {
				t.Fatal(err)
			}
			details.Count(&r, fate, false)
		}
	}
	report.Totals.Add(&details)
	if got, want := len(parse(t, report)), len(Paths("s_mqc.json", library)); got != want {
		t.Fatalf("%d files have %d paths", got, want)
	}
	return report
}

func wantNumbers(t *testing.T, what string, got, want numbers) {
	t.Helper()
	for name, value := range want {
		if found, ok := got[name]; !ok || found != value {
			t.Errorf("%s: %s is %v in %v, want %v", what, name, found, got, value)
		}
	}
}

func TestOverlappingMatesCountOnce(t *testing.T) {
	const first = "65 0 10 6M NNNNNN XG:Z:CT XM:Z:Z.Z..Z"
	for rule, c := range map[string]struct {
		records []string
		calls   float64
	}{
		"apart":                 {[]string{first, "145 0 16 3M NNN XG:Z:CT XM:Z:zzz"}, 6},
		"overlapping":           {[]string{first, "145 0 14 3M NNN XG:Z:CT XM:Z:zzz"}, 4},
		"with clips and a gap":  {[]string{first, "145 0 13 2S1M2D2M NNNNN XG:Z:CT XM:Z:..zzz"}, 5},
		"on the other strand":   {[]string{first, "145 0 14 3M NNN XG:Z:GA XM:Z:zzz"}, 6},
		"in the first's intron": {[]string{"65 0 10 2M20N2M NNNN XG:Z:CT XM:Z:ZZZZ", "145 0 30 3M NNN XG:Z:CT XM:Z:zzz"}, 6},
		"on another contig":     {[]string{first, "145 1 14 3M NNN XG:Z:CT XM:Z:zzz"}, 6},
		"the first left out":    {[]string{first + "!", "145 0 14 3M NNN XG:Z:CT XM:Z:zzz"}, 3},
		"of the next pair":      {[]string{first, "69 0 14 * NNN", "137 0 14 3M NNN XG:Z:CT XM:Z:zzz"}, 6},
		"a further part":        {[]string{first, "2113 0 50 6H2M NN XG:Z:CT XM:Z:Z.", "145 0 49 3M NNN XG:Z:CT XM:Z:zzz"}, 5},
	} {
		wantNumbers(t, rule, parse(t, reportOn(t, Bisulfite, c.records...))[0].Data["s"], numbers{"cpg_calls": c.calls})
	}
}

func TestMethylation(t *testing.T) {
	report := reportOn(t, Bisulfite,
		"65 0 10 1S5M NNNNNN XG:Z:CT XM:Z:.ZxhhU", "145 0 50 4M NNNN XG:Z:CT XM:Z:Z.Hz",
		"2193 0 80 2M9H NN XG:Z:CT XM:Z:Z.", "16 1 10 4M NNNN XG:Z:GA XM:Z:hhzh", "512 0 10 1M N XG:Z:CT XM:Z:Z")
	files := parse(t, report)
	wantNumbers(t, "summary", files[0].Data["s"], numbers{
		"cpg_calls": 5, "cpg_methylated_percent": 60, "chg_methylated_percent": 0, "chh_calls": 6,
		"chh_methylated_percent": 16.666667, "conversion_percent": 85.714286,
	})
	want := map[string]numbers{
		"s CpG read 1": {"2": 50}, "s CHG read 1": {"3": 0}, "s CHH read 1": {"1": 0, "3": 0, "4": 0, "5": 0},
		"s CpG read 2": {"01": 0, "04": 100, "11": 100}, "s CHH read 2": {"02": 100},
	}
	if !maps.EqualFunc(files[3].Data, want, maps.Equal) {
		t.Errorf("the plot has %v, want %v", files[3].Data, want)
	}
	if got, _ := json.Marshal(report.contigs()[1]); !strings.HasSuffix(string(got), `"cpg_methylated_percent":0,"conversion_percent":100}`) {
		t.Errorf("the control is %s", got)
	}
}

func TestDamage(t *testing.T) {
	files := parse(t, reportOn(t, Ancient,
		"0 0 10 2S5M TTTCAGA MD:Z:0C3G0",
		// As sequenced, this is C-TNA over CCCCG.
		"16 0 10 3M1D1M TNAG MD:Z:0C0G0G0^G1",
		// Here an insertion moves the first C to the fourth position from the 3' end.
		"0 0 10 1M1I2M CAGT MD:Z:2C0",
		"2048 0 10 1M T MD:Z:0C0", "0 0 10 1M T MD:Z:0C0!"))
	wantNumbers(t, "summary", files[0].Data["s"], numbers{"c_to_t_5p_percent": 33.333333, "g_to_a_3p_percent": 100, "c_to_t_3p_percent": 100})
	for i, want := range []map[string]numbers{
		{"s C to T": {"01": 33.333333, "02": 0, "03": 100, "04": 100}, "s G to A": {"03": 0, "04": 0, "05": 100}},
		{"s C to T": {"01": 100, "03": 100, "04": 0, "05": 50}, "s G to A": {"01": 100, "02": 0}},
	} {
		if got := files[3+i].Data; !maps.EqualFunc(got, want, maps.Equal) {
			t.Errorf("plot %d has %v, want %v", i, got, want)
		}
	}
}
