package main

import (
	"bytes"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/wavelign/wavelign/formats/input"
)

const bases = "ACGT"

const uniqueLength, repeatLength, repeatCount = 2000, 300, 10

// writeSource makes a contig of unique stretches between copies of one repeat, then a gap.
func writeSource(t *testing.T) (path string, letters, repeat []byte) {
	t.Helper()
	random := rand.New(rand.NewPCG(1, 1))
	draw := func(n int) (drawn []byte) {
		for range n {
			drawn = append(drawn, bases[random.IntN(4)])
		}
		return drawn
	}
	repeat = draw(repeatLength)
	for range repeatCount {
		letters = append(append(letters, draw(uniqueLength)...), repeat...)
	}
	letters = append(letters, strings.Repeat("N", 500)...)
	path = filepath.Join(t.TempDir(), "source.fa")
	if err := os.WriteFile(path, fmt.Appendf(nil, ">chr\n%s\n", letters), 0o666); err != nil {
		t.Fatal(err)
	}
	return path, letters, repeat
}

func generate(t *testing.T, args ...string) (contigs []string) {
	t.Helper()
	var out strings.Builder
	if err := run(args, &out); err != nil {
		t.Fatal(err)
	}
	for _, record := range strings.Split(out.String(), ">")[1:] {
		_, letters, _ := strings.Cut(record, "\n")
		contigs = append(contigs, strings.ReplaceAll(letters, "\n", ""))
	}
	return contigs
}

func TestCopiesKeepRepeatsAndRedrawTheRest(t *testing.T) {
	path, source, repeat := writeSource(t)
	copies := generate(t, "copies", "-n", "3", path)
	if len(copies) != 3 || copies[0] == copies[1] {
		t.Fatalf("got %d copies, or equal ones", len(copies))
	}
	for _, letters := range copies {
		const word = 25 // about 47% of them escape 3% of mutations
		kept := 0
		for i := range repeatLength - word {
			kept += strings.Count(letters, string(repeat[i:i+word]))
		}
		if share := float64(kept) / (repeatCount * (repeatLength - word)); share < 0.3 || share > 0.65 {
			t.Errorf("%.2f of the repeat's words are kept", share)
		}
		for i := 0; i < uniqueLength-200; i += word {
			if strings.Contains(letters, string(source[i:i+word])) {
				t.Errorf("the unique word at %d is kept", i)
			}
		}
		if strings.Count(letters, "N") != 500 {
			t.Error("the gap is not kept")
		}
	}
}

func TestContigsAndTandem(t *testing.T) {
	path, source, _ := writeSource(t)
	if contigs := generate(t, "contigs", "-n", "50", "-length", "70", path); len(contigs) != 50 || strings.Join(contigs, "") != string(source[:3500]) {
		t.Errorf("contigs: %q", contigs)
	}
	if tandem := generate(t, "tandem", "-unit", "7", "-length", "100", path); tandem[0] != string(bytes.Repeat(source[:7], 15)[:100]) {
		t.Errorf("tandem: %q", tandem)
	}
}

// differingShare compares a mate's 200 reads of 150 bases with the places that their names give.
func differingShare(t *testing.T, prefix string, mate int, source []byte) float64 {
	t.Helper()
	file, err := input.Open(fmt.Sprintf("%s_%d.fq.gz", prefix, mate+1))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	text, err := io.ReadAll(file)
	lines := strings.Fields(string(text))
	if err != nil || len(lines) != 4*200 {
		t.Fatalf("%d lines, error %v", len(lines), err)
	}
	differences := 0
	for ; len(lines) > 0; lines = lines[4:] {
		var positions, reversed [2]int
		_, err := fmt.Sscanf(strings.ReplaceAll(lines[0], "_", " "), "@chr %d %d %d %d", &positions[0], &positions[1], &reversed[0], &reversed[1])
		if err != nil || positions[mate] <= 5000 || reversed[0] == reversed[1] {
			t.Fatalf("name %s, error %v", lines[0], err)
		}
		for i, base := range source[positions[mate]-1:][:150] {
			if reversed[mate] == 1 {
				i, base = 149-i, bases[3-strings.IndexByte(bases, base)]
			}
			if lines[1][i] != base {
				differences++
			}
		}
	}
	return float64(differences) / (200 * 150)
}

func TestReadsComeFromWhereTheirNamesSay(t *testing.T) {
	path, source, _ := writeSource(t)
	generate(t, "reads", "-n", "200", "-skip", "5000", "-o", path, path)
	for mate := range 2 {
		if share := differingShare(t, path, mate, source); share < 0.003 || share > 0.03 {
			t.Errorf("mate %d differs from the genome at %.3f of its bases", mate+1, share)
		}
	}
}

func TestExactSingleReads(t *testing.T) {
	path, source, _ := writeSource(t)
	generate(t, "reads", "-exact", "-single", "-n", "200", "-skip", "5000", "-o", path, path)
	if share := differingShare(t, path, 0, source); share != 0 {
		t.Errorf("the reads differ from the genome at %.3f of their bases", share)
	}
	if _, err := os.Stat(path + "_2.fq.gz"); err == nil {
		t.Error("mates were written")
	}
}

func TestStrainsAreNearCopies(t *testing.T) {
	path, source, _ := writeSource(t)
	strains := generate(t, "strains", "-n", "5", "-length", "10000", "-mutations", "0.002", path)
	if len(strains) != 5 || strains[0] == strains[1] {
		t.Fatalf("got %d strains, or equal ones", len(strains))
	}
	for i, strain := range strains {
		kept := 0
		for start := 0; start < 10_000; start += 20 {
			if strings.Contains(strain, string(source[start:start+20])) {
				kept++
			}
		}
		if kept < 400 || kept == 500 || len(strain) > 10_050 {
			t.Errorf("strain %d has %d bases and %d of the source's 500 words", i+1, len(strain), kept)
		}
	}
}
