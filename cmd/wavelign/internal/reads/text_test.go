package reads

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"slices"
	"strings"
	"testing"
)

// unendedBGZF returns one BGZF block, with no end marker after it.
func unendedBGZF(t *testing.T, text string) string {
	t.Helper()
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	w.Extra = []byte("BC\x02\x00\x00\x00")
	if _, err := w.Write([]byte(text)); err != nil || w.Close() != nil {
		t.Fatal(err)
	}
	block := out.Bytes()
	block[16], block[17] = byte(len(block)-1), byte((len(block)-1)>>8)
	return string(block)
}

// outcome returns the reads' names, the error and the warnings as one text.
func outcome(lane Lane, options Options) string {
	var warnings []string
	options.Warnf = func(format string, args ...any) { warnings = append(warnings, fmt.Sprintf(format, args...)) }
	batches, err := collect([]Lane{lane}, options, nameAndRole)
	return fmt.Sprint(slices.Concat(batches...), err, warnings)
}

func TestBGZFNeedsNoEndMarkerAfterAWholeFASTQRecord(t *testing.T) {
	const whole = "@a\nACGT\n+\nIIII\n@b\nACGT\n+\nIIII\n"
	for text, want := range map[string]string{
		whole:                "as files from bcl2fastq2 do",
		whole[:len(whole)-2]: "the last read has 3 qualities for 4 bases",
		whole + "@c":         "the last read ends before its + line",
		">a\nACGT\n":         "lacks its end marker",
		ordinaryBAM:          "lacks its end marker",
	} {
		got := outcome(Lane{Reads: write(t, unendedBGZF(t, text))}, Options{})
		if !strings.Contains(got, want) || strings.HasPrefix(got, "[a b] <nil>") != (text == whole) {
			t.Errorf("%q: got %s", text, got)
		}
	}
}

func TestCopiesAsMatesGetAWarning(t *testing.T) {
	const reads = ">a\nACGT\n>b\nAACC\n"
	for mates, want := range map[string]bool{reads: true, ">a\nACGT\n>b\nGGTT\n": false} {
		if got := outcome(Lane{Reads: write(t, reads), Mates: write(t, mates)}, Options{}); strings.Contains(got, "same bases as its mate") != want {
			t.Errorf("%q: got %s", mates, got)
		}
	}
}

func TestAsInBWAASingleReadLosesItsMateNumber(t *testing.T) {
	if got := outcome(Lane{Reads: write(t, named("a/1 b/9 c.1 d/x /1"))}, Options{AsBWA: true}); got != "[a b c.1 d/x /1] <nil> []" {
		t.Errorf("got %s", got)
	}
}
