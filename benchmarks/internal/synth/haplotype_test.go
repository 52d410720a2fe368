package synth

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestAHaplotypeHasTheVariantsOfItsTruth(t *testing.T) {
	source, path := randomBases(6_000_000, NewRandom(2)), filepath.Join(t.TempDir(), "genome.fa")
	if err := os.WriteFile(path, fmt.Appendf(nil, ">c\n%s\n", source), 0o600); err != nil {
		t.Fatal(err)
	}
	var text, truth strings.Builder
	out := NewWriter(&text)
	if err := Haplotype(out, &truth, path, NewRandom(3)); err != nil || out.Flush() != nil {
		t.Fatal(err)
	}
	_, letters, _ := strings.Cut(text.String(), "\n")
	letters = strings.ReplaceAll(letters, "\n", "")
	gained, kinds := 0, map[string]int{}
	for line := range strings.Lines(truth.String()) {
		var contig, kind, value string
		var start, length int
		if _, err := fmt.Sscan(line, &contig, &start, &kind, &value); err != nil {
			t.Fatal(err)
		}
		at := start + gained
		if letters[at-variantSpacing:at] != string(source[start-variantSpacing:start]) || kind == "snp" && (letters[at] != value[0] || source[start] == value[0]) {
			t.Fatalf("the haplotype lacks %q", line)
		}
		if _, err := fmt.Sscan(value, &length); err == nil && kind == "gap" {
			gained += length
		}
		kinds[kind]++
	}
	if len(letters) != len(source)+gained || len(kinds) != 3 {
		t.Errorf("%d bases and %v, want %d bases and three kinds", len(letters), kinds, len(source)+gained)
	}
}
