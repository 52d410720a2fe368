package main

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/wavelign/wavelign/benchmarks/internal/dataset"
	"github.com/wavelign/wavelign/benchmarks/internal/score"
)

func TestTablesShowMediansRatiosLostReadsAndOverconfidence(t *testing.T) {
	fast := result{Mapper: "fast", Reads: 1000, Runs: []cost{{9, 1, 10}, {2, 1, 30}, {1, 1, 20}}}
	fast.Accuracy = score.Accuracy{Reads: 1000, Bins: [6]score.Bin{0: {Mapped: 100, Wrong: 50}, 5: {Mapped: 900, Wrong: 1}}}
	lossy := result{Mapper: "lossy", Reads: 1000, Runs: []cost{{4, 3, 5}, {6, 3, 5}}}
	lossy.Accuracy = score.Accuracy{Reads: 500, Bins: [6]score.Bin{4: {Mapped: 500, Wrong: 10}}}
	var out strings.Builder
	if err := printResults(&out, []result{fast, lossy}); err != nil {
		t.Fatal(err)
	}
	got := strings.ReplaceAll(out.String(), " ", "")
	for _, want := range []string{
		"|fast|3|2.00|1.00|2000.0|1.00|1.00|30|", "|lossy|2|5.00|2.50|5000.0|3.00|3.00|5|",
		"|fast|100.000|94.900|89.900|1|", "|lossy|50.000|49.000|49.000|10|",
		"|1/900|", "|10/500(!)|", "lossywrote500primaryrecordsfor1000reads",
	} {
		if !strings.Contains(got, want) {
			t.Errorf("%s is not in\n%s", want, out.String())
		}
	}
}

func TestARealRunShowsProperPairsAndTheFirstMapperBesideItsPeers(t *testing.T) {
	const first, second = "r\t67\tc\t1\t60\t4M\t*\t0\t0\t*\t*\tNM:i:0\n", "r\t131\tc\t9\t60\t4M\t*\t0\t0\t*\t*\tNM:i:0\n"
	var results []result
	var paths []string
	for _, m := range [][2]string{{"ours", first + "r\t133\t*\t0\t0\t*\t*\t0\t0\t*\t*\n"}, {"theirs", first + second}} {
		r, path := result{Mapper: m[0], Reads: 2, Truth: dataset.Unknown}, filepath.Join(t.TempDir(), "out.sam")
		if err := errors.Join(os.WriteFile(path, []byte(m[1]), 0o666), r.judge(dataset.Set{Truth: r.Truth}, path)); err != nil {
			t.Fatal(err)
		}
		results, paths = append(results, r), append(paths, path)
	}
	var out strings.Builder
	if err := errors.Join(compareWithPeers(dataset.Set{Truth: dataset.Unknown}, results, paths), printResults(&out, results)); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{"|ours|50.000|50.000|50.000|", "|theirs|100.000|100.000|100.000|", "|ours|theirs|1|0|0|0|"} {
		if !strings.Contains(strings.ReplaceAll(out.String(), " ", ""), want) {
			t.Errorf("%s is not in\n%s", want, out.String())
		}
	}
}
