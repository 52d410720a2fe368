package index

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

const releasedFolder = "../testdata/index-v1/"

var releasedSources = map[Alphabet]string{DNA: "dna.fa", Protein: "protein.fa", Text: "text.txt"}

// checkStored holds a committed index to the file that it was built from.
func checkStored(t *testing.T, path, source string, alphabet Alphabet, layout Layout) {
	t.Run(filepath.Base(path), func(t *testing.T) {
		content, err := os.ReadFile(source)
		if err != nil {
			t.Fatal(err)
		}
		ix := openForTest(t, path, OpenOptions{})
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

func TestFilesOfFormatVersion1(t *testing.T) {
	for alphabet, source := range releasedSources {
		for _, layout := range []Layout{Fast, Compact} {
			checkStored(t, fmt.Sprintf("%s%v-%v.wvi", releasedFolder, alphabet, layout), releasedFolder+source, alphabet, layout)
		}
	}
}

func TestFilesOfBothCompactCodings(t *testing.T) {
	const folder = "../testdata/index-compact/"
	for alphabet, source := range releasedSources {
		checkStored(t, fmt.Sprintf("%s%v-hybrid.wvi", folder, alphabet), releasedFolder+source, alphabet, Compact)
	}
	for _, name := range []string{"blocks-rrr.wvi", "blocks-hybrid.wvi", "blocks-hybrid-query-only.wvi"} {
		checkStored(t, folder+name, folder+"blocks.fa", DNA, Compact)
		if blocks := openForTest(t, folder+name, OpenOptions{}).Info().Blocks; blocks < 3 {
			t.Errorf("%s has %d blocks, want several", name, blocks)
		}
	}
}

func TestTheFastLayoutIsWrittenAsItWasReleased(t *testing.T) {
	for alphabet, source := range releasedSources {
		content, errSource := os.ReadFile(releasedFolder + source)
		want, errIndex := os.ReadFile(fmt.Sprintf("%s%v-fast.wvi", releasedFolder, alphabet))
		if err := errors.Join(errSource, errIndex); err != nil {
			t.Fatal(err)
		}
		if !slices.Equal(buildImage(t, saveReference(t, string(content)), BuildOptions{Alphabet: alphabet}), want) {
			t.Errorf("the index of %s has other bytes", source)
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
