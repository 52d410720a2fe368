package align_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/wavelign/wavelign/align"
	"github.com/wavelign/wavelign/index"
)

// alignWithVariants aligns a read against a contig and the records of a VCF.
func alignWithVariants(t *testing.T, layout index.Layout, contig []byte, records string, options align.Options, read []byte) align.Alignment {
	t.Helper()
	reference, known := filepath.Join(t.TempDir(), "ref.fa"), filepath.Join(t.TempDir(), "known.vcf")
	for path, content := range map[string]string{reference: ">c0\n" + string(contig), known: "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\n" + records} {
		if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	ix, err := index.Build(reference, index.BuildOptions{Layout: layout, VCF: known})
	if err != nil {
		t.Fatal(err)
	}
	defer ix.Close()
	mapper, err := align.New(ix, options)
	if err != nil {
		t.Fatal(err)
	}
	parts := mapper.NewWorker().Align([]align.Read{{Seq: read}})[0].Parts
	if len(parts) != 1 {
		t.Fatalf("the read has %d parts", len(parts))
	}
	return parts[0]
}

func TestKnownAllelesScoreAsMatchesAndAreSpeltAsEdits(t *testing.T) {
	contig := newSource(7).bases(5000)
	copy(contig[1050:], "ACGTAC")
	const records = "c0\t1051\t.\tA\tC,G,T\t.\t.\t.\n" + "c0\t1053\t.\tG\tA\t.\t.\t.\n"
	options := align.DefaultOptions()
	options.EQX = true
	for _, layout := range []index.Layout{index.Fast, index.Compact} {
		for _, length := range []int{100, 3000} {
			rest := length - 53
			for letters, want := range map[string]string{
				"ACG": fmt.Sprintf("%d= %[1]d 0 0", length),
				"CCG": fmt.Sprintf("50=1X%d= 50A%[1]d 1 0", rest+2),
				"TCA": fmt.Sprintf("50=1X1=1X%d= 50A1G%[1]d 2 0", rest),
				"GCT": fmt.Sprintf("50=1X1=1X%d= 50A1G%[1]d 2 1", rest),
			} {
				read := slices.Concat(contig[1000:1050], []byte(letters), contig[1053:1000+length])
				a := alignWithVariants(t, layout, contig, records, options, read)
				if got := fmt.Sprintf("%v %s %d %d", a.Cigar, a.MD, a.Edits, a.CompatibleEdits); got != want || length == 100 && a.Score != 100-5*a.CompatibleEdits {
					t.Errorf("%v, %s: got %s with score %d, want %s", layout, letters, got, a.Score, want)
				}
			}
		}
	}
}
