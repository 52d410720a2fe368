package align

import (
	"strings"
	"testing"

	"github.com/wavelign/wavelign/formats/sam"
)

func TestBisulfiteTags(t *testing.T) {
	converted := func(conversion Conversion, reverse bool, cigar, calls string) Alignment {
		a := madeUpAlignment(0, 99, reverse, cigar)
		a.Conversion, a.Calls = conversion, []byte(calls)
		return a
	}
	alone := func(conversion Conversion, reverse bool) Result {
		return Result{Parts: []Alignment{converted(conversion, reverse, "1S5M2S", "Z..h.")}}
	}
	split := Result{
		Parts:  []Alignment{converted(CToT, false, "5M3S", "..Zx."), converted(GToA, true, "1S2M5S", "h.")},
		Rivals: []Alignment{converted(GToA, false, "8M", "")},
	}
	const (
		stale   = "XM:Z:zzzzzzzz\tXG:Z:GA\tXR:Z:GA\tYD:A:r"
		top     = "XR:Z:CT XG:Z:CT YD:A:f XM:Z:.Z..h..."
		primary = "XR:Z:CT XG:Z:CT YD:A:f XM:Z:..Zx...."
	)
	for name, c := range map[string]struct {
		options RecordOptions
		comment string
		result  Result
		want    string
	}{
		"original top":          {result: alone(CToT, false), want: top},
		"its complement":        {result: alone(CToT, true), want: "XR:Z:GA XG:Z:CT YD:A:f XM:Z:.Z..h..."},
		"original bottom":       {result: alone(GToA, true), want: "XR:Z:CT XG:Z:GA YD:A:r XM:Z:.Z..h..."},
		"and its complement":    {result: alone(GToA, false), want: "XR:Z:GA XG:Z:GA YD:A:r XM:Z:.Z..h..."},
		"no second XR":          {options: RecordOptions{ContigDescription: true}, result: alone(CToT, false), want: top},
		"stale tags":            {comment: stale, result: alone(CToT, false), want: top},
		"stale tags, unmapped":  {comment: stale},
		"another XM":            {comment: "XM:Z:ACGT", result: alone(CToT, false), want: top},
		"another XM, unchanged": {comment: "XM:Z:ACGT", result: Result{Parts: []Alignment{madeUpAlignment(0, 9, false, "8M")}}, want: "XM:Z:ACGT"},
		"hard clips and a rival": {
			options: RecordOptions{RivalsAsSecondary: true}, result: split,
			want: primary + "|XR:Z:CT XG:Z:GA YD:A:r XM:Z:h.|XR:Z:GA XG:Z:GA YD:A:r",
		},
		"soft clips": {options: RecordOptions{SoftClipSplit: true}, result: split, want: primary + "|XR:Z:CT XG:Z:GA YD:A:r XM:Z:.h......"},
	} {
		var got []string
		err := NewRecorder(recordContigs, c.options).Records([]Read{madeUpRead(Single, c.comment)}, []Result{c.result}, "", func(r *sam.Record) {
			var fields []string
			for field := range strings.FieldsSeq(string(sam.AppendAuxText(nil, r.Aux))) {
				if strings.Contains("XG: XR: XM: YD:", field[:3]) {
					fields = append(fields, field)
				}
			}
			got = append(got, strings.Join(fields, " "))
		})
		if got := strings.Join(got, "|"); err != nil || got != c.want {
			t.Errorf("%s: got %q, %v; want %q", name, got, err, c.want)
		}
	}
}
