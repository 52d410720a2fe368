package reads

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	hts "github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/cmd/wavelign/internal/cores"
)

const (
	sortedHeader          = "@HD\tVN:1.6\tSO:coordinate\n@RG\tID:a\n@RG\tID:b\n"
	firstMate, secondMate = hts.Paired | hts.Read1, hts.Paired | hts.Read2
)

// fragmentsOf returns a line for each fragment of a file, by batch, and the warnings.
func fragmentsOf(t *testing.T, path string, threads int, scratch Scratch) (batches [][]string, warnings string, err error) {
	t.Helper()
	warnf := func(format string, args ...any) { warnings += fmt.Sprintf(format, args...) }
	source, err := Open([]Lane{{Reads: path}}, Options{Cores: cores.NewPool(threads), Warnf: warnf})
	if err != nil {
		t.Fatal(err)
	}
	defer source.Close()
	if _, err := source.HeaderLines(); err != nil || !source.MayCollate() {
		t.Fatalf("the file is not taken for sorted: %v", err)
	}
	source.SetScratch(scratch)
	for batch := new(Batch); ; {
		if err := source.Next(batch); err != nil {
			return batches, warnings, ignoreEOF(err)
		}
		if err := batch.Finish(); err != nil {
			return batches, warnings, err
		}
		var fragments []string
		for i := range batch.Reads {
			if read := everything(&batch.Reads[i]); strings.Contains(read, "> ") {
				fragments[len(fragments)-1] += " + " + read
			} else {
				fragments = append(fragments, batch.Group+": "+read)
			}
		}
		batches = append(batches, fragments)
	}
}

// drawArchive returns records in no order, and the fragments that they hold. Both read groups use the same names.
func drawArchive(fragments int) (records []bamRecord, want []string, lone int) {
	rng := rand.New(rand.NewPCG(7, 8))
	for i := range fragments {
		name, group := fmt.Sprint("r", i/2), "ab"[i%2:][:1]
		aux := "RGZ" + group + "\x00RXZ" + fmt.Sprint(i) + "\x00"
		add := func(flags hts.Flags, role string) string {
			seq := make([]byte, rng.IntN(200))
			for j := range seq {
				seq[j] = "ACGT"[rng.IntN(4)]
			}
			records = append(records, bamRecord{name: name, flags: flags, seq: string(seq), qual: string(seq), aux: aux + "NHC\x01"})
			return fmt.Sprintf("%s%s %s %[3]s %q", name, role, seq, aux)
		}
		switch rng.IntN(20) {
		case 0:
			want = append(want, group+": "+add(0, ""))
		case 1:
			want = append(want, group+": "+add(secondMate, ""))
			lone++
		case 2:
			add(firstMate|hts.Supplementary, "")
			fallthrough
		default:
			want = append(want, group+": "+add(firstMate, "<")+" + "+add(secondMate|hts.Duplicate, ">"))
		}
	}
	rng.Shuffle(len(records), func(i, j int) { records[i], records[j] = records[j], records[i] })
	slices.Sort(want)
	return records, want, lone
}

func TestCollatingKeepsEveryReadWhateverTheMemoryAndThreads(t *testing.T) {
	records, want, lone := drawArchive(12_000)
	path := write(t, asBGZF(t, bamFileWith(sortedHeader, true, records...)))
	var first [][]string
	for _, threads := range []int{1, 32} {
		for _, memory := range []int64{1 << 20, 1 << 30} {
			got, warnings, err := fragmentsOf(t, path, threads, Scratch{Memory: memory, Dir: t.TempDir()})
			if err != nil || !slices.Equal(slices.Sorted(slices.Values(slices.Concat(got...))), want) {
				t.Fatalf("%d threads, %d bytes: the fragments differ: %v", threads, memory, err)
			}
			if !strings.Contains(warnings, fmt.Sprintf("lacks the mates of %d reads", lone)) {
				t.Errorf("got the warning %q for %d lone mates", warnings, lone)
			}
			if first == nil {
				first = got
			}
			if !slices.EqualFunc(got, first, slices.Equal) {
				t.Errorf("%d threads, %d bytes: the batches differ from the first run's", threads, memory)
			}
		}
	}
}

func TestEachCollatedBatchIsAFairSample(t *testing.T) {
	for _, mates := range [][]hts.Flags{{0}, {firstMate, secondMate}} {
		var records []bamRecord
		for i := range 4 * batchFragments {
			for _, flags := range mates {
				records = append(records, bamRecord{name: fmt.Sprint("r", i), flags: flags, seq: strings.Repeat("ACGT"[i/batchFragments:][:1], 3)})
			}
		}
		batches, _, err := fragmentsOf(t, write(t, bamFileWith(sortedHeader, true, records...)), 1, Scratch{Memory: 1 << 30})
		if err != nil || len(batches) != 4 {
			t.Fatalf("got %d batches, %v", len(batches), err)
		}
		for _, batch := range batches {
			// The standard deviation is 24.
			if n := strings.Count(strings.Join(batch, ""), "TTT") / len(mates); n < 900 || n > 1150 {
				t.Errorf("%d of a batch's %d fragments are from the file's last quarter", n, len(batch))
			}
		}
	}
}

func TestCollatingFindsTheRightMate(t *testing.T) {
	file := bamFileWith(sortedHeader, true,
		bamRecord{name: "twice", flags: firstMate, seq: "AA", pos: 1, matePos: 9},
		bamRecord{name: "twice", flags: firstMate, seq: "CC", pos: 2, matePos: 8},
		bamRecord{name: "twice", flags: secondMate, seq: "CG", pos: 8, matePos: 2},
		bamRecord{name: "twice", flags: secondMate | hts.Reverse, seq: "CT", pos: 9, matePos: 1},
		bamRecord{name: "SRR1.1", flags: firstMate, seq: "A"},
		bamRecord{name: "SRR1.2", flags: secondMate, seq: "C"},
		bamRecord{name: "SRR1.2", flags: firstMate, seq: "G"},
		bamRecord{name: "SRR1.1", flags: secondMate, seq: "T"},
		bamRecord{name: "s/2:ACGT", flags: secondMate, seq: "C"},
		bamRecord{name: "u_1", flags: firstMate, seq: "G", pos: 3},
		bamRecord{name: "s/1:ACGT", flags: firstMate, seq: "A"},
		bamRecord{name: "u_2", flags: secondMate, seq: "T"},
		bamRecord{name: "copy", flags: firstMate, seq: "A"},
		bamRecord{name: "copy", flags: firstMate, seq: "C"},
	)
	want := []string{
		"SRR1.1< A + SRR1.1> T", "SRR1.2< G + SRR1.2> C", "copy A", "copy C", "s:ACGT< A + s:ACGT> C",
		"twice< AA + twice> AG", "twice< CC + twice> CG", "u< G + u> T",
	}
	batches, _, err := fragmentsOf(t, write(t, file), 1, Scratch{})
	got := slices.Concat(batches...)
	for i := range got {
		got[i] = strings.NewReplacer(": ", "", `  ""`, "").Replace(got[i])
	}
	if slices.Sort(got); err != nil || !slices.Equal(got, want) {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestCollatingFaults(t *testing.T) {
	records, _, _ := drawArchive(3000)
	whole := bamFileWith(sortedHeader, true, records...)
	absent := filepath.Join(t.TempDir(), "absent")
	for _, c := range []struct{ file, dir, want string }{
		{whole[:len(whole)-1], os.TempDir(), fmt.Sprintf("record %d: the file is cut short", len(records))},
		{whole, absent, "temporary file for sorting in " + absent},
		{bamFileWith(sortedHeader, true, slices.Repeat([]bamRecord{{name: "x", flags: firstMate}}, maxNamesakes+1)...), os.TempDir(), `over 1000 paired reads are named "x"`},
	} {
		if got, _, err := fragmentsOf(t, write(t, c.file), 2, Scratch{Dir: c.dir}); len(got) > 0 || !strings.Contains(fmt.Sprint(err), c.want) {
			t.Errorf("got %d batches and %v, want %s", len(got), err, c.want)
		}
	}
}
