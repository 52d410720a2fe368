package main

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"

	"github.com/wavelign/wavelign/benchmarks/baselines/internal/design"
	"github.com/wavelign/wavelign/benchmarks/internal/debian"
	"github.com/wavelign/wavelign/index"
)

// textSource says how a text is made from a file of a Debian package.
type textSource struct {
	id, title   string
	pkg, member string
	alphabet    index.Alphabet
	convert     func([]byte) []byte
}

const chromosome20 = "/usr/share/doc/vt/examples/ref/20.fa.gz"

// Proteins are indexed as plain text, one a line, so that every index holds the same bytes.
var textSources = []textSource{
	{"dna", "chromosome 20", "vt-examples", chromosome20, index.DNA, onlyBases},
	{"iupac", "DNA with IUPAC codes", "vt-examples", chromosome20, index.DNA, withCodes},
	{"protein", "proteins", "mmseqs2-examples", "/usr/share/doc/mmseqs2/example-data/DB.fasta.gz", index.Text, sequenceLines},
	{"english", "English", "dict-gcide", "/usr/share/dictd/gcide.dict.dz", index.Text, slices.Clip[[]byte]},
	{"program", "machine code", "gdb", "/usr/bin/gdb", index.Text, slices.Clip[[]byte]},
}

// sequenceLines turns FASTA into one sequence a line.
func sequenceLines(fasta []byte) []byte {
	var lines []byte
	for line := range bytes.Lines(fasta) {
		if line[0] != '>' {
			lines = append(lines, bytes.TrimSpace(line)...)
		} else if len(lines) > 0 {
			lines = append(lines, '\n')
		}
	}
	return append(lines, '\n')
}

func onlyBases(fasta []byte) []byte {
	return slices.DeleteFunc(bytes.ToUpper(sequenceLines(fasta)), func(b byte) bool { return codesWith[b] == "" })
}

var codesWith = [256]string{'A': "MRWVHDN", 'C': "MSYVHBN", 'G': "RSKVDBN", 'T': "WYKHDBN"}

// withCodes makes 3% of the first 20 million bases ambiguous. The final newline, which stands for
// the separator of a DNA index, is the sixteenth symbol.
func withCodes(fasta []byte) []byte {
	const length, share = 20_000_000, 0.03
	bases := onlyBases(fasta)
	bases = bases[:min(len(bases), length)]
	random := rand.New(rand.NewPCG(1, 1))
	for i, base := range bases {
		if random.Float64() < share {
			bases[i] = codesWith[base][random.IntN(len(codesWith[base]))]
		}
	}
	return append(bases, '\n')
}

// text is one input of the comparison.
type text struct {
	textSource
	dir, path string
	bytes     []byte
	work      workload

	suffixes *design.SuffixArray
	bwt      design.BWT
}

func loadText(s settings, source textSource) (*text, error) {
	t := &text{textSource: source, dir: filepath.Join(s.dir, source.id)}
	if s.limit > 0 {
		t.dir += fmt.Sprint("-", s.limit)
	}
	t.path = filepath.Join(t.dir, "text")
	err := cached(t.path, func(path string) error {
		var file bytes.Buffer
		if err := debian.Extract(s.dir, source.pkg, source.member, &file); err != nil {
			return err
		}
		content := source.convert(file.Bytes())
		if s.limit > 0 {
			content = content[:min(len(content), s.limit)]
		}
		return os.WriteFile(path, content, 0o666)
	})
	if err == nil {
		t.bytes, err = os.ReadFile(t.path)
	}
	return t, err
}

// sorted sorts the suffixes the first time that they are needed.
func (t *text) sorted() (*design.SuffixArray, design.BWT) {
	if t.suffixes == nil {
		t.suffixes = design.NewSuffixArray(t.bytes)
		t.bwt = design.NewBWT(t.suffixes)
	}
	return t.suffixes, t.bwt
}

func (t *text) forgetSuffixes() { t.suffixes, t.bwt = nil, design.BWT{} }
