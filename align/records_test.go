package align

import (
	"slices"
	"strings"
	"testing"

	hts "github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/formats/sam"
	"github.com/wavelign/wavelign/index"
)

var recordContigs = []index.Contig{{Name: "a", Description: "first\tone", Length: 1e6}, {Name: "b", Length: 1e6}}

func madeUpAlignment(contig int, start int64, reverse bool, cigar string) Alignment {
	ops, err := hts.ParseCigar([]byte(cigar))
	if err != nil {
		panic(err)
	}
	span, _ := ops.Lengths()
	return Alignment{
		Contig: contig, Start: start, End: start + int64(span), Reverse: reverse, Cigar: ops,
		MapQ: 60, Score: 7, RivalScore: 3, Edits: 1, CompatibleEdits: 1, MD: []byte("2A3"),
	}
}

func madeUpRead(role Role, comment string) Read {
	return Read{Name: []byte("r"), Seq: []byte("AACCGRTx"), Qual: []byte("ABCDEF#0"), Role: role, Aux: sam.AppendComment(nil, []byte(comment))}
}

func TestRecords(t *testing.T) {
	const (
		forward  = "AACCGRTN ABCDEF#0"
		backward = "NAYCGGTT 0#FEDCBA"
		tags     = "NM:i:1 MD:Z:2A3 AS:i:7"
	)
	whole, split := madeUpAlignment(0, 99, false, "8M"), Result{Parts: []Alignment{
		madeUpAlignment(0, 99, false, "5M3S"), madeUpAlignment(1, 9, true, "1S2M5S"),
	}}
	compatible := whole
	compatible.CompatibleEdits = 0
	rivalled := Result{Parts: []Alignment{whole}, Rivals: []Alignment{madeUpAlignment(1, 4, true, "2S6M")}}
	withAlt := Result{Parts: slices.Clone(split.Parts)}
	withAlt.Parts[0].AltScore, withAlt.Parts[1].OnAlt, withAlt.Parts[1].Rivals = 9, true, rivalled.Rivals
	altOverPrimary := Result{Parts: slices.Clone(split.Parts)}
	altOverPrimary.Parts[1].OnAlt, altOverPrimary.Parts[1].Rivals = true, split.Parts[:1]
	bothRivalled := Result{Parts: slices.Clone(split.Parts), Rivals: rivalled.Rivals}
	bothRivalled.Parts[1].Rivals = rivalled.Rivals
	single, pair := []Read{madeUpRead(Single, "")}, []Read{madeUpRead(First, ""), madeUpRead(Second, "")}
	primary := "r 0 a 100 60 5M3S * 0 0 " + forward + " " + tags + " XS:i:3 SA:Z:b,10,-,1S2M5S,60,1;"
	partTags := " " + tags + " XS:i:3 SA:Z:a,100,+,5M3S,60,1;"
	const modifications = "MM:Z:C+m,0; ML:B:C,200 MN:i:8"

	for _, c := range []struct {
		name      string
		options   RecordOptions
		readGroup string
		reads     []Read
		results   []Result
		want      []string
	}{
		{name: "empty read", reads: []Read{{}}, results: []Result{{}}, want: []string{"* 4 * 0 0 * * 0 0 * *"}},
		{name: "proper pair", readGroup: "g", reads: pair, results: []Result{
			{Parts: []Alignment{whole}, Proper: true}, {Parts: []Alignment{madeUpAlignment(0, 199, true, "1S7M")}, Proper: true},
		}, want: []string{
			"r 99 a 100 60 8M = 200 107 " + forward + " " + tags + " XS:i:3 MC:Z:1S7M MQ:i:60 ms:i:222 RG:Z:g",
			"r 147 a 200 60 1S7M = 100 -107 " + backward + " " + tags + " XS:i:3 MC:Z:8M MQ:i:60 ms:i:222 RG:Z:g",
		}},
		{name: "unmapped mate of a split read", reads: pair, results: []Result{{}, split}, want: []string{
			"r 69 a 100 0 * = 100 0 " + forward + " MC:Z:5M3S MQ:i:60 ms:i:222",
			"r 137 a 100 60 5M3S = 100 0 " + forward + " " + tags + " XS:i:3 ms:i:222 SA:Z:b,10,-,1S2M5S,60,1;",
			"r 2201 b 10 60 1H2M5H a 100 0 AY #F" + partTags,
		}},
		{name: "both unmapped", reads: pair, results: []Result{{}, {}}, want: []string{
			"r 77 * 0 0 * * 0 0 " + forward + " ms:i:222", "r 141 * 0 0 * * 0 0 " + forward + " ms:i:222",
		}},
		{name: "split as secondary", options: RecordOptions{SplitAsSecondary: true}, reads: single, results: []Result{split},
			want: []string{primary, "r 272 b 10 60 1H2M5H * 0 0 AY #F" + partTags}},
		{name: "soft clips", options: RecordOptions{SoftClipSplit: true}, reads: single, results: []Result{split},
			want: []string{primary, "r 2064 b 10 60 1S2M5S * 0 0 " + backward + partTags}},
		{name: "rivals in XA", reads: single, results: []Result{rivalled},
			want: []string{"r 0 a 100 60 8M * 0 0 " + forward + " " + tags + " XS:i:3 XA:Z:b,-5,2S6M,1;"}},
		{name: "rivals in XB", options: RecordOptions{RivalScores: true}, reads: single, results: []Result{rivalled},
			want: []string{"r 0 a 100 60 8M * 0 0 " + forward + " " + tags + " XS:i:3 XB:Z:b,-5,2S6M,1,7,0;"}},
		{name: "a better place on an ALT contig", reads: single, results: []Result{withAlt}, want: []string{
			primary + " pa:f:0.778", "r 2064 b 10 60 1S2M5S * 0 0 " + backward + partTags + " XA:Z:b,-5,2S6M,1;",
		}},
		{name: "no part again as a rival", options: RecordOptions{RivalsAsSecondary: true}, reads: single, results: []Result{altOverPrimary},
			want: []string{primary, "r 2064 b 10 60 1S2M5S * 0 0 " + backward + partTags}},
		{name: "another program's pa", reads: []Read{madeUpRead(Single, "pa:B:i,1")}, results: []Result{{Parts: withAlt.Parts[:1]}},
			want: []string{"r 0 a 100 60 5M3S * 0 0 " + forward + " " + tags + " XS:i:3 pa:B:i,1"}},
		{name: "a rival of two parts once", options: RecordOptions{RivalsAsSecondary: true}, reads: single, results: []Result{bothRivalled},
			want: []string{primary, "r 2064 b 10 60 1H2M5H * 0 0 AY #F" + partTags, "r 272 b 5 0 2H6M * 0 0 * * " + tags}},
		{name: "rivals as records", options: RecordOptions{RivalsAsSecondary: true},
			reads: []Read{madeUpRead(Single, "MM:Z:C+m,0;\tML:B:C,200\tMN:i:8\tRX:Z:AC")}, results: []Result{rivalled}, want: []string{
				"r 0 a 100 60 8M * 0 0 " + forward + " " + tags + " XS:i:3 RX:Z:AC " + modifications,
				"r 272 b 5 0 2H6M * 0 0 * * " + tags + " RX:Z:AC",
			}},
		{name: "modified bases stay whole", reads: []Read{madeUpRead(Single, "MM:Z:C+m,0;\tML:B:C,200\tMN:i:8")}, results: []Result{split},
			want: []string{primary + " " + modifications, "r 2064 b 10 60 1S2M5S * 0 0 " + backward + partTags + " " + modifications}},
		{name: "original qualities follow the bases", reads: []Read{madeUpRead(Single, "OQ:Z:12345678")}, results: []Result{split},
			want: []string{primary + " OQ:Z:12345678", "r 2064 b 10 60 1H2M5H * 0 0 AY #F" + partTags + " OQ:Z:76"}},
		{name: "second calls follow the bases", reads: []Read{madeUpRead(Single, "E2:Z:CCAATTGG\tU2:Z:12345678")}, results: []Result{split},
			want: []string{primary + " E2:Z:CCAATTGG U2:Z:12345678", "r 2064 b 10 60 1H2M5H * 0 0 AY #F" + partTags + " E2:Z:CA U2:Z:76"}},
		{name: "another program's ce", reads: []Read{madeUpRead(Single, "NM:i:3\tce:B:s,1,2")}, results: []Result{{Parts: []Alignment{compatible}}},
			want: []string{"r 0 a 100 60 8M * 0 0 " + forward + " " + tags + " XS:i:3 ce:B:s,1,2"}},
		{name: "ce of an earlier run", reads: []Read{madeUpRead(Single, "NM:i:3\tce:i:2")}, results: []Result{{Parts: []Alignment{whole}}},
			want: []string{"r 0 a 100 60 8M * 0 0 " + forward + " " + tags + " XS:i:3"}},
		{name: "no tag twice", readGroup: "g", reads: []Read{madeUpRead(Single, "RG:Z:old\tNM:i:9\tBC:Z:A\tBC:Z:C\tSA:Z:x")}, results: []Result{{}},
			want: []string{"r 4 * 0 0 * * 0 0 " + forward + " RG:Z:g BC:Z:A"}},
		{name: "the read's own group, and a tab in a field", reads: []Read{{Name: []byte("r"), Aux: []byte("RGZold\x00COZa\tb\x00")}}, results: []Result{{}},
			want: []string{`r 4 * 0 0 * * 0 0 * * RG:Z:old CO:Z:a\x09b`}},
		{name: "compatible edits and description", options: RecordOptions{ContigDescription: true}, reads: single, results: []Result{{Parts: []Alignment{compatible}}},
			want: []string{"r 0 a 100 60 8M * 0 0 " + forward + ` NM:i:1 MD:Z:2A3 ce:i:0 XR:Z:first\x09one AS:i:7 XS:i:3`}},
		{name: "compatible edits always", options: RecordOptions{AlwaysCompatibleEdits: true}, reads: single, results: []Result{{Parts: []Alignment{whole}}},
			want: []string{"r 0 a 100 60 8M * 0 0 " + forward + " NM:i:1 MD:Z:2A3 ce:i:1 AS:i:7 XS:i:3"}},
	} {
		var got []byte
		err := NewRecorder(recordContigs, c.options).Records(c.reads, c.results, c.readGroup, func(r *sam.Record) {
			got = r.AppendText(got, References(recordContigs))
		})
		if want := strings.ReplaceAll(strings.Join(c.want, "\n"), " ", "\t") + "\n"; err != nil || string(got) != want {
			t.Errorf("%s: %v\ngot\n%swant\n%s", c.name, err, got, want)
		}
	}
}

func TestRecordsRefuseWhatSAMCannotHold(t *testing.T) {
	for cause, read := range map[string]Read{
		"a name in SAM":        {Name: []byte("two words")},
		"a quality is outside": {Seq: []byte("A"), Qual: []byte("\t")},
		"have 2 qualities":     {Seq: []byte("A"), Qual: []byte("II")},
		"mate is not beside":   {Role: First},
		"cut short":            {Aux: []byte("RXZACGT")},
	} {
		err := NewRecorder(recordContigs, RecordOptions{}).Records([]Read{read}, []Result{{}}, "", func(*sam.Record) {})
		if err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want %q", err, cause)
		}
	}
}

func TestLongCigarsAreSummedUpInTags(t *testing.T) {
	a := madeUpAlignment(0, 0, false, "3S"+strings.Repeat("5M2D5M1I", 20)+"1M4S")
	if got := string(appendSpan(nil, a.Cigar)); got != "3S221M20D4S" {
		t.Errorf("got %s", got)
	}
}

func madeUpPair() ([]Read, []Result) {
	read := Read{Name: []byte("A00123:45:HXXXXXXXX:1:1101:12345:6789"), Seq: []byte(strings.Repeat("ACGTT", 30)), Qual: []byte(strings.Repeat("FFF:F", 30))}
	reads := []Read{read, read}
	reads[0].Role, reads[1].Role = First, Second
	return reads, []Result{
		{Parts: []Alignment{madeUpAlignment(0, 123456, false, "150M")}, Proper: true},
		{Parts: []Alignment{madeUpAlignment(0, 123789, true, "150M")}, Proper: true},
	}
}

func TestRecordsDoNotAllocate(t *testing.T) {
	reads, results := madeUpPair()
	reads[0].Aux = []byte("RXZACGT\x00")
	recorder, refs := NewRecorder(recordContigs, RecordOptions{}), References(recordContigs)
	var text []byte
	allocations := testing.AllocsPerRun(10, func() {
		if err := recorder.Records(reads, results, "lane", func(r *sam.Record) { text = r.AppendText(text[:0], refs) }); err != nil {
			t.Fatal(err)
		}
	})
	if allocations > 0 {
		t.Errorf("%v allocations for a pair", allocations)
	}
}

func BenchmarkRecordsOfAPair(b *testing.B) {
	reads, results := madeUpPair()
	recorder, refs := NewRecorder(recordContigs, RecordOptions{}), References(recordContigs)
	var text []byte
	for b.Loop() {
		if err := recorder.Records(reads, results, "", func(r *sam.Record) { text = r.AppendText(text[:0], refs) }); err != nil {
			b.Fatal(err)
		}
	}
}
