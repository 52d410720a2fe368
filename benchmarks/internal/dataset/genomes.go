package dataset

import (
	"bytes"
	"fmt"
	"io"
	"log"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/biogo/biogo/alphabet"
	"github.com/biogo/biogo/io/seqio"
	"github.com/biogo/biogo/io/seqio/fasta"
	"github.com/biogo/biogo/seq/linear"

	"github.com/wavelign/wavelign/benchmarks/internal/debian"
)

// codedGenome is the human reference with its set's SNPs written as IUPAC codes.
const codedGenome = "iupac"

type packagedFile struct{ pkg, path string }

func klebsiella(strain string) packagedFile {
	return packagedFile{"kleborate-examples", "/usr/share/doc/kleborate/examples/data/" + strain + ".fna.xz"}
}

var genomes = map[string][]packagedFile{
	"human": {
		{"vt-examples", "/usr/share/doc/vt/examples/ref/20.fa.gz"},
		{"smalt-examples", "/usr/share/doc/smalt/test/data/hs37chrXtrunc.fa.gz"},
	},
	"falciparum": {{"smalt-examples", "/usr/share/doc/smalt/test/data/genome_1.fa.gz"}},
	"klebsiella": {klebsiella("Klebs_HS11286")},
	"strains":    {klebsiella("Klebs_HS11286"), klebsiella("Klebs_Kp1084"), klebsiella("MGH78578"), klebsiella("NTUH-K2044")},

	"COL": ragout("S.Aureus", "COL"), "USA300_FPR3757": ragout("S.Aureus", "USA300_FPR3757"),
	"MG1655-K12": ragout("E.Coli", "MG1655-K12"), "DH1": ragout("E.Coli", "DH1"),
	"G27": ragout("H.Pylori", "G27"), "SJM180": ragout("H.Pylori", "SJM180"),
}

func (s Store) genomePath(name string) string { return filepath.Join(s.Dir, name+".fa") }

// genome returns the path of a genome, after fetching or synthesizing it if need be.
func (s Store) genome(name string) (string, error) {
	path := s.genomePath(name)
	if exist(path) {
		return path, nil
	}
	if genomes[name] == nil {
		log.Printf("synthesizing %s", path)
		return path, writeFile(path, func(w io.Writer) error { return s.synthesize(name, w) })
	}
	log.Printf("fetching %s", path)
	return path, writeFile(path, func(w io.Writer) error {
		for _, file := range genomes[name] {
			if err := debian.Extract(s.Dir, file.pkg, file.path, w); err != nil {
				return err
			}
		}
		return nil
	})
}

type contig struct {
	name  string
	bases []byte
}

// readGenome uses biogo's reader so that the truth does not depend on the code under test.
func readGenome(path string) ([]contig, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	var contigs []contig
	records := seqio.NewScanner(fasta.NewReader(bytes.NewReader(text), linear.NewSeq("", nil, alphabet.DNAredundant)))
	for records.Next() {
		record := records.Seq().(*linear.Seq)
		contigs = append(contigs, contig{record.ID, alphabet.LettersToBytes(record.Seq)})
	}
	return contigs, records.Error()
}

func writeGenome(path string, contigs []contig) error {
	const lineLength = 60
	return writeFile(path, func(w io.Writer) error {
		out := fasta.NewWriter(w, lineLength)
		for _, c := range contigs {
			if _, err := out.Write(linear.NewSeq(c.name, alphabet.BytesToLetters(c.bases), alphabet.DNAredundant)); err != nil {
				return err
			}
		}
		return nil
	})
}

// encodeSNPs replaces the base at each SNP of a VCF file with the code for its two alleles.
func encodeSNPs(contigs []contig, vcf string) error {
	const codes = "-ACMGRSVTWYHKDBN" // indexed by a bit for each of A, C, G and T
	for line := range strings.Lines(vcf) {
		if line[0] == '#' {
			continue
		}
		fields := strings.Split(line, "\t")
		if len(fields) < 5 {
			return fmt.Errorf("not a VCF line: %q", line)
		}
		ref, alt := fields[3], fields[4]
		if len(ref) != 1 || len(alt) != 1 || ref == alt || strings.Trim(ref+alt, bases) != "" {
			continue
		}
		which := slices.IndexFunc(contigs, func(c contig) bool { return c.name == fields[0] })
		position, err := strconv.Atoi(fields[1])
		if err != nil || which < 0 || position < 1 || position > len(contigs[which].bases) {
			return fmt.Errorf("variant is not on the reference: %q", line)
		}
		contigs[which].bases[position-1] = codes[strings.Index(codes, ref)|strings.Index(codes, alt)]
	}
	return nil
}
