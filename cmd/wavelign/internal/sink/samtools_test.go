package sink

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	hts "github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/align"
	"github.com/wavelign/wavelign/cmd/wavelign/internal/markdup"
)

// samtools returns the standard output of a run that has nothing to complain of.
func samtools(t *testing.T, stdin []byte, args ...string) []byte {
	t.Helper()
	if _, err := exec.LookPath("samtools"); err != nil && os.Getenv("CI") != "true" {
		t.Skip("samtools is not installed")
	}
	var complaints bytes.Buffer
	command := exec.Command("samtools", args...)
	command.Stdin, command.Stderr, command.Dir = bytes.NewReader(stdin), &complaints, t.TempDir()
	out, err := command.Output()
	if err != nil || complaints.Len() > 0 {
		t.Fatalf("samtools %v: %v\n%s", args, err, &complaints)
	}
	return out
}

func saved(t *testing.T, path string, content []byte) string {
	t.Helper()
	if err := os.WriteFile(path, content, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestSortingAndMarkingEqualSamtools(t *testing.T) {
	contigs := madeUpContigs(1 << 20)
	batches := madeUpBatches(contigs)
	config := madeUpConfig(t, BAM, contigs)
	unsorted, _ := output(t, config, batches)
	sorted := samtools(t, unsorted, "sort", "-u")
	want := withoutHeader(samtools(t, sorted, "markdup", "-S", "-O", "sam", "-", "-"))

	config.Sort, config.MarkDuplicates = true, true
	for _, config.Format = range []Format{SAM, BAM} {
		got, summary := output(t, config, batches)
		sameLines(t, "marked", samtools(t, got, "view"), want)
		if count := samtools(t, got, "view", "-c", "-f", "DUP", "-F", "SUPPLEMENTARY"); summary.Duplicates < 100 || string(count) != fmt.Sprintln(summary.Duplicates) {
			t.Errorf("the summary has %d duplicates, the file %s", summary.Duplicates, count)
		}
	}
}

func TestUMIsAndOpticalDuplicatesEqualSamtools(t *testing.T) {
	contigs := madeUpContigs(1 << 20)
	batches := madeUpBatches(contigs)
	config := madeUpConfig(t, BAM, contigs)
	config.Sort = true
	sorted, _ := output(t, config, batches)
	marked := samtools(t, sorted, "markdup", "-S", "--barcode-tag", "RX", "-d", "2500", "-u", "-", "-")

	config.MarkDuplicates, config.Duplicates = true, markdup.Rules{UMI: "RX", OpticalDistance: 2500}
	for _, config.Format = range []Format{SAM, BAM} {
		got, summary := output(t, config, batches)
		sameLines(t, "flags", samtools(t, got, "view", "-x", "dt"), samtools(t, marked, "view", "-x", "dt"))
		// samtools compares a lone read with only one of the pairs at its end.
		pairs := []string{"view", "-f", "PAIRED", "-F", "UNMAP,MUNMAP"}
		sameLines(t, "types", samtools(t, got, pairs...), samtools(t, marked, pairs...))
		if tally := summary.Marking.Pairs; tally.Optical < 50 || tally.Duplicates < 50+tally.Optical {
			t.Errorf("the pairs are %+v", tally)
		}
	}
}

func TestFixmateFindsNothingToFix(t *testing.T) {
	contigs := madeUpContigs(1 << 20)
	ours, _ := output(t, madeUpConfig(t, SAM, contigs), madeUpBatches(contigs)[:1])
	// It moves the tags that it writes to the end, and gives an unmapped mate's CIGAR as *.
	normal := func(text []byte) []byte {
		var lines []string
		for line := range strings.Lines(string(withoutHeader(text))) {
			fields := strings.Fields(strings.ReplaceAll(line, "\tMC:Z:*", ""))
			slices.Sort(fields[11:])
			lines = append(lines, strings.Join(fields, "\t"))
		}
		slices.Sort(lines)
		return []byte(strings.Join(lines, "\n"))
	}
	sameLines(t, "fixmate", normal(ours), normal(samtools(t, ours, "fixmate", "-m", "-O", "sam", "-", "-")))
}

// longRead has more CIGAR operations than a BAM record holds, and spans several blocks and bins.
func longRead() batch {
	const repeats = 40_000
	a := align.Alignment{Contig: 2, Start: 10, End: 10 + 4*repeats, MD: []byte("160000")}
	for range repeats {
		a.Cigar = append(a.Cigar, hts.NewCigarOp(hts.CigarInsertion, 1), hts.NewCigarOp(hts.CigarMatch, 4))
	}
	return batch{
		[]align.Read{{Name: []byte("long"), Seq: bytes.Repeat([]byte("ACGTT"), repeats)}, {Name: []byte("empty")}},
		[]align.Result{{Parts: []align.Alignment{a}}, {}},
	}
}

func TestSamtoolsReadsLongCigarsAndEmptyReads(t *testing.T) {
	config := madeUpConfig(t, SAM, madeUpContigs(1<<20))
	want, _ := output(t, config, []batch{longRead()})
	config.Format = BAM
	binary, _ := output(t, config, []batch{longRead()})
	sameLines(t, "BAM", samtools(t, binary, "view", "-h", "--no-PG"), want)
}

func TestIndexAnswersAsSamtoolsOwn(t *testing.T) {
	for longest, suffix := range map[int64]string{1 << 29: ".bai", 1<<29 + 1: ".csi", 1<<31 - 1: ".csi"} {
		contigs := madeUpContigs(longest)
		if got := (&Config{Format: BAM, Contigs: contigs}).IndexSuffix(); got != suffix {
			t.Errorf("a contig of %d gets %s", longest, got)
		}
		var index bytes.Buffer
		config := madeUpConfig(t, BAM, contigs)
		config.Sort, config.Index = true, &index
		file, _ := output(t, config, append(madeUpBatches(contigs), longRead()))
		ours, theirs := saved(t, filepath.Join(t.TempDir(), "a.bam"), file), saved(t, filepath.Join(t.TempDir(), "a.bam"), file)
		saved(t, ours+suffix, index.Bytes())
		samtools(t, nil, "index", "-c", theirs)

		regions := []string{"none", "last", "*", "a", "long:100000-100001", "long:160010-160010", "long:160011-160011"}
		for _, contig := range contigs[1:4] {
			for _, edge := range []int64{1 << 14, 1 << 17, (contig.Length - 2000) &^ (1<<14 - 1)} {
				for _, around := range [][2]int64{{0, 0}, {1, 1}, {-20, 20}, {150, 1500}, {-5000, -250}} {
					regions = append(regions, fmt.Sprintf("%s:%d-%d", contig.Name, edge+around[0], edge+around[1]))
				}
			}
		}
		got := samtools(t, nil, append([]string{"view", ours}, regions...)...)
		sameLines(t, suffix, got, samtools(t, nil, append([]string{"view", theirs}, regions...)...))
		if found := regexp.MustCompile(`(?m)^long\t`).FindAllIndex(got, -1); len(found) != 12 {
			t.Errorf("%s: the long read is in %d regions, want 12", suffix, len(found))
		}
		sameLines(t, "idxstats", samtools(t, nil, "idxstats", ours), samtools(t, nil, "idxstats", theirs))
	}
}
