package index

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
)

func TestFilesOfFormatVersion1(t *testing.T) {
	const folder = "../testdata/index-v1/"
	for alphabet, source := range map[Alphabet]string{DNA: "dna.fa", Protein: "protein.fa", Text: "text.txt"} {
		content, err := os.ReadFile(folder + source)
		if err != nil {
			t.Fatal(err)
		}
		for _, layout := range []Layout{Fast, Compact} {
			name := fmt.Sprintf("%v-%v.wvi", alphabet, layout)
			t.Run(name, func(t *testing.T) {
				ix := openForTest(t, folder+name, OpenOptions{})
				if ix.Alphabet() != alphabet || ix.Layout() != layout {
					t.Errorf("opened as %v, %v", ix.Alphabet(), ix.Layout())
				}
				if got := spellOut(t, ix); got != string(content) {
					t.Errorf("it holds\n%s\nwant\n%s", got, content)
				}
				if err := errors.Join(checkCount(ix, "GATTAC"), ix.Verify()); err != nil {
					t.Error(err)
				}
			})
		}
	}
}

// spellOut returns the file that was indexed, if its FASTA lines were 60 letters long.
func spellOut(t *testing.T, ix *Index) string {
	t.Helper()
	var out strings.Builder
	for i, contig := range ix.Contigs() {
		letters, err := ix.Extract(nil, i, 0, contig.Length)
		if err != nil {
			t.Fatal(err)
		}
		if ix.Alphabet() == Text {
			return string(letters)
		}
		fmt.Fprintln(&out, strings.TrimSpace(">"+contig.Name+" "+contig.Description))
		for line := range slices.Chunk(letters, 60) {
			fmt.Fprintf(&out, "%s\n", line)
		}
	}
	return out.String()
}
