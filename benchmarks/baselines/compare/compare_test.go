package main

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestTexts(t *testing.T) {
	fasta := []byte(">a first\nACnN\ngt\n>b\nRA\n")
	if got := string(sequenceLines(fasta)); got != "ACnNgt\nRA\n" {
		t.Errorf("lines are %q", got)
	}
	if got := string(onlyBases(fasta)); got != "ACGTA" {
		t.Errorf("bases are %q", got)
	}
	kinds := map[byte]bool{}
	for _, letter := range withCodes([]byte(strings.Repeat("ACGT", 5000))) {
		kinds[letter] = true
	}
	if len(kinds) != 16 {
		t.Errorf("the text with codes has %d kinds of symbol", len(kinds))
	}
}

func TestCacheKeepsOnlyTheCurrentVersion(t *testing.T) {
	dir, made := t.TempDir(), 0
	for _, name := range []string{"other@1", "index@1", "index@1", "index@2"} {
		err := cached(filepath.Join(dir, name), func(path string) error { made++; return os.WriteFile(path, nil, 0o600) })
		if err != nil {
			t.Fatal(err)
		}
	}
	files, err := os.ReadDir(dir)
	if err != nil || made != 3 || len(files) != 2 || files[0].Name() != "index@2" {
		t.Errorf("made %d files and kept %v (%v)", made, files, err)
	}
}

func TestAWrongAnswerStopsTheMeasurement(t *testing.T) {
	if _, err := nanosEach(0, batchLen, oneByOne(func(i int) bool { return i != 7 })); !errors.Is(err, errWrongAnswer) {
		t.Errorf("got %v", err)
	}
}

func TestReportSetsRowsAgainstTheirRivals(t *testing.T) {
	results := []textResult{{
		&text{bytes: make([]byte, 1000), work: workload{AlphabetSize: 4, Entropies: []float64{2, 1.5, 0}}},
		[]row{
			{contender{title: "ours", rival: "theirs"}, measurement{250, 125, 10, 2000, 0.5}},
			{contender{id: "theirs", title: "theirs"}, measurement{500, 0, 1234.4, 1000, 0}},
		},
	}}
	for _, want := range []string{
		"| 2.00 / 1.50 / 0 |", "| ours | 2.00 (0.500) | 1.00 | 10.0 (123×) | 2.00 (0.500×) | 0.500 |", "| theirs | 4.00 |  | 1234 | 1.00 |  |",
	} {
		if got := table(results); !strings.Contains(got, want) {
			t.Errorf("no %q in\n%s", want, got)
		}
	}
	if err := drawPlot(io.Discard, results); err != nil {
		t.Error(err)
	}
}
