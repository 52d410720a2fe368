package sink

import (
	"bytes"
	"crypto/md5"
	"fmt"
	"io"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	hts "github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/align"
	"github.com/wavelign/wavelign/index"
)

const (
	exonBases    = 25
	splicedBases = 1_000_000
)

// splicedReads returns reads of two exons, each with one mismatch, named after their start and their intron.
func splicedReads(reference []byte) (b batch) {
	for _, read := range [][2]int{{100, 900_000}, {16_370, 5}, {131_000, 70}, {20_000, 200_000}, {500_000, 16_384}} {
		start, intron := read[0], read[1]
		second := start + exonBases + intron
		seq := bytes.Clone(reference[start:][:exonBases])
		seq = append(append(seq, 'N'), reference[second+1:][:exonBases-1]...)
		b.reads = append(b.reads, align.Read{Name: fmt.Appendf(nil, "%d+%d", start, intron), Seq: seq, Qual: bytes.Repeat([]byte("F"), len(seq))})
		b.results = append(b.results, align.Result{Parts: []align.Alignment{{
			Start: int64(start), End: int64(second + exonBases), MapQ: 60, Edits: 1, CompatibleEdits: 1,
			MD:    fmt.Appendf(nil, "%d%c%d", exonBases, reference[second], exonBases-1),
			Cigar: hts.Cigar{hts.NewCigarOp(hts.CigarMatch, exonBases), hts.NewCigarOp(hts.CigarSkipped, intron), hts.NewCigarOp(hts.CigarMatch, exonBases)},
		}}})
	}
	return b
}

func TestIntronsGoThroughEveryFormatIndexAndStatistic(t *testing.T) {
	folder := t.TempDir()
	t.Setenv("REF_PATH", folder)
	reference, _ := madeUpBases(nil, 0, 0, splicedBases)
	fasta := saved(t, filepath.Join(folder, "ref.fa"), fmt.Appendf(nil, ">c\n%s\n", reference))
	contig := index.Contig{Name: "c", Length: splicedBases, MD5: md5.Sum(reference)}
	batches := []batch{splicedReads(reference)}
	for _, c := range []struct {
		format  Format
		suffix  string
		contigs []index.Contig
	}{
		{BAM, ".bai", []index.Contig{contig}},
		{BAM, ".csi", []index.Contig{contig, {Name: "long", Length: 1 << 30}}},
		{CRAM, ".crai", []index.Contig{contig}},
	} {
		config := madeUpConfig(t, SAM, c.contigs)
		config.Sort = true
		want, _ := output(t, config, batches)
		var index, report bytes.Buffer
		config.Format, config.Index, config.Stats = c.format, &index, []io.Writer{&report}
		file, _ := output(t, config, batches)
		path := saved(t, filepath.Join(t.TempDir(), "a"), file)
		saved(t, path+c.suffix, index.Bytes())
		view := []string{"view", "-T", fasta, "--keep-tag", "NM,MD"}
		sameLines(t, c.suffix, samtools(t, nil, append(view, path)...), samtools(t, want, view...))

		// These are a base before a read, in an intron, the first and last of a second exon, and one beyond.
		for at, names := range map[int]string{
			100: "", 400_000: "100+900000", 16_401: "100+900000 16370+5", 220_050: "100+900000 20000+200000", 220_051: "100+900000",
			516_434: "100+900000 500000+16384", 900_150: "100+900000", 900_151: "",
		} {
			found := samtools(t, nil, append(view, path, fmt.Sprintf("c:%d-%[1]d", at))...)
			if got := strings.Join(regexp.MustCompile(`(?m)^\S+`).FindAllString(string(found), -1), " "); got != names {
				t.Errorf("%s: base %d has %q, want %q", c.suffix, at, got, names)
			}
		}

		// An intron adds nothing to the depth, and is no error.
		depths := samtools(t, nil, "depth", "--reference", fasta, path)
		covered := len(regexp.MustCompile(`(?m)\t1$`).FindAll(depths, -1))
		if covered != 2*exonBases*len(batches[0].reads) {
			t.Errorf("%s: samtools finds %d bases covered", c.suffix, covered)
		}
		for name, value := range map[string]float64{"mean_depth": float64(covered) / splicedBases, "error_rate": 1.0 / (2 * exonBases)} {
			if !regexp.MustCompile(fmt.Sprintf(`"%s": ?%g\b`, name, value)).Match(report.Bytes()) {
				t.Errorf("%s: %s is not %g in %s", c.suffix, name, value, &report)
			}
		}
	}
}
