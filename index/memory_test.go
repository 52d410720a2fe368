package index

import (
	"math/rand/v2"
	"os"
	"strings"
	"testing"

	"github.com/wavelign/wavelign/index/internal/dna"
	"github.com/wavelign/wavelign/index/internal/file"
)

// The plans are those of genomes that no test can build, with as many short gaps as a draft of wheat has.
func TestLayoutsAreChosenByMemory(t *testing.T) {
	for _, c := range []struct {
		length, memory int64
		want           Layout
		rate           int
	}{
		{126e6, 1 << 30, Fast, 4}, {126e6, 300 << 20, Compact, 24},
		{31e8, 8 << 30, Fast, 4}, {31e8, 5 << 30, Compact, 24},
		{14e9, 64 << 30, Fast, 4}, {14e9, 20 << 30, Compact, 24},
	} {
		var warned string
		limit, text := memoryLimit{bytes: c.memory}, dna.Census{Length: c.length, Rare: c.length / 100, RareWords: c.length / 3000, Codes: 100}
		options := BuildOptions{CompactIfNeeded: true, Warn: func(message string) { warned = message }}
		got, err := limit.chooseLayout(options, text, baseBytes)
		if err != nil || got.Layout != c.want || got.SampleRate != c.rate || strings.Contains(warned, "compact") != (c.want == Compact) {
			t.Errorf("%+v: got %v at rate %d, warning %q, error %v", c, got.Layout, got.SampleRate, warned, err)
		}
		if c.want == Compact {
			_, err = limit.chooseLayout(BuildOptions{}, text, baseBytes)
			wantError(t, err, "are free", "--layout compact needs")
			_, err = memoryLimit{bytes: c.length * 4 / 3, chosen: true}.chooseLayout(options, text, 0)
			wantError(t, err, "over the cap")
		}
	}
}

func TestAHumanGenomeIsIndexedForBisulfiteWithin16GiB(t *testing.T) {
	text := dna.Census{Length: 31e8, Rare: 1e5, RareWords: 1e4, Codes: 100}
	for gibibytes, want := range map[int64]Layout{16: Fast, 12: Compact} {
		options := BuildOptions{Bisulfite: true, CompactIfNeeded: true, Warn: func(string) {}}
		if got, err := (memoryLimit{bytes: gibibytes << 30}).chooseLayout(options, text, baseBytes); err != nil || got.Layout != want {
			t.Errorf("in %d GiB: got %v and error %v, want %v", gibibytes, got.Layout, err, want)
		}
	}
}

func TestTheCensusCountsEachRareWordOnce(t *testing.T) {
	w := &textWriter{alphabet: DNA}
	for _, letters := range []string{strings.Repeat("A", 60), "RNNNNNY", "R", strings.Repeat("C", 200), "K"} {
		w.write([]byte(letters))
	}
	w.endContig()
	if want := (dna.Census{Length: 270, Rare: 10, Codes: 4, RareWords: 3}); w.census != want {
		t.Errorf("got %+v, want %+v", w.census, want)
	}
}

func TestAnIndexThatDoesNotFitNamesASmallerLayout(t *testing.T) {
	path := saveReference(t, ">a\n"+patchwork(rand.New(rand.NewPCG(1, 1)), 2_000_000, "ACGT")+"\n")
	for layout, want := range map[Layout]string{Fast: "the compact layout would take about 2 MiB", Compact: "no layout is smaller"} {
		size := int64(len(buildImage(t, path, BuildOptions{Layout: layout})))
		source, err := os.Open(path + ".wvi")
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { _ = source.Close() })
		ix := &Index{}
		defer ix.Close()
		table, err := file.ReadTable(source, size)
		if err != nil {
			t.Fatal(err)
		}
		_, err = ix.read(source, table, size-1, 1)
		wantError(t, err, "are free", want)
		if _, err = ix.read(source, table, size, 1); err != nil {
			t.Error(err)
		}
	}
}
