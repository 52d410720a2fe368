package stats

import (
	"encoding/json"
	"maps"
	"slices"
	"testing"

	hts "github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/formats/sam"
)

type numbers = map[string]float64

type parsedFile struct {
	Sample     string
	Data       map[string]numbers
	Histograms map[string]numbers
}

func parse(t *testing.T, report Report) (parsed []parsedFile) {
	t.Helper()
	files, err := report.Files()
	if err != nil {
		t.Fatal(err)
	}
	parsed = make([]parsedFile, len(files))
	for i, file := range files {
		if err := json.Unmarshal(file, &parsed[i]); err != nil {
			t.Fatal(err)
		}
	}
	return parsed
}

func TestReport(t *testing.T) {
	report := Report{Sample: `<b>"é'`, DuplicatesMarked: true, Summary: Summary{Duplicates: 1}}
	for _, flags := range []hts.Flags{
		hts.Paired | hts.ProperPair | hts.Read1, hts.Paired | hts.ProperPair | hts.Read2,
		hts.Paired | hts.ProperPair | hts.Read1 | hts.Supplementary, hts.Secondary, hts.Unmapped, hts.Unmapped,
	} {
		r := sam.Record{
			Flags: flags, MapQ: 60, TemplateLength: -300, Aux: sam.AppendInt(nil, hts.NewTag("NM"), 2),
			Cigar: hts.Cigar{hts.NewCigarOp(hts.CigarSoftClipped, 9), hts.NewCigarOp(hts.CigarMatch, 100)},
		}
		var details Details
		details.Count(&r, Written, false)
		report.Totals.Add(&details)
		report.Count(flags, Written)
	}
	files := parse(t, report)
	const label = "sample_b__é_"
	insertSize, mapQ := numbers{"299": 0, "300": 1}, numbers{"59": 0, "60": 2}
	for i, want := range []numbers{{
		"reads": 4, "mapped": 2, "mapped_percent": 50, "paired": 2, "properly_paired": 2, "properly_paired_percent": 100,
		"median_insert_size": 300, "duplicates": 1, "duplicates_percent": 25, "aligned_bases": 300, "error_rate": 0.02,
	}, {"000": 0, "299": 0, "300": 1, "301": 0}, {"00": 0, "59": 0, "60": 2}} {
		if !maps.Equal(files[i].Data[label], want) {
			t.Errorf("file %d holds %v, want %v", i, files[i].Data, want)
		}
	}
	if whole := files[0]; whole.Sample != report.Sample || !maps.Equal(whole.Histograms["insert_size"], insertSize) || !maps.Equal(whole.Histograms["mapq"], mapQ) {
		t.Errorf("the report is %v", whole)
	}
}

func TestReportOfNoReads(t *testing.T) {
	files := parse(t, Report{Sample: "s"})
	want := numbers{"reads": 0, "mapped": 0, "mapped_percent": 0, "paired": 0, "properly_paired": 0, "aligned_bases": 0, "error_rate": 0}
	if !maps.Equal(files[0].Data["s"], want) || len(files[1].Data)+len(files[2].Data) > 0 {
		t.Errorf("got %v", files)
	}
}

func TestPlotsSortAsText(t *testing.T) {
	var report Report
	report.mapQ.add(0, 5)
	for _, size := range []int{7, 99, 1000} {
		report.insertSize.add(size, 1)
	}
	files := parse(t, report)
	sizes := slices.Sorted(maps.Keys(files[1].Data["sample"]))
	if want := []string{"0000", "0006", "0007", "0008", "0098", "0099", "0100", "0999", "1000", "1001"}; !slices.Equal(sizes, want) {
		t.Errorf("the insert sizes are %v, want %v", sizes, want)
	}
	if want := (numbers{"00": 5, "01": 0, "60": 0}); !maps.Equal(files[2].Data["sample"], want) {
		t.Errorf("a single MAPQ gives %v, want %v", files[2].Data, want)
	}
}

func TestPaths(t *testing.T) {
	if got := slices.Concat(Paths("a.json", Ancient), Paths("d/a_mqc.json", Ordinary)); !slices.Equal(got, []string{"a.json", "d/a_mqc.json", "d/a_insert_size_mqc.json", "d/a_mapq_mqc.json"}) {
		t.Errorf("got %v", got)
	}
}
