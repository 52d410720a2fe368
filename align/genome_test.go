package align_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/align"
	"github.com/wavelign/wavelign/align/internal/aligntest"
	"github.com/wavelign/wavelign/index"
)

var alleles = map[byte]string{
	'A': "A", 'C': "C", 'G': "G", 'T': "T", 'R': "AG", 'Y': "CT", 'S': "CG", 'W': "AT", 'K': "GT", 'M': "AC",
	'B': "CGT", 'D': "AGT", 'H': "ACT", 'V': "ACG",
}

// source draws sequences from a fixed seed.
type source struct{ aligntest.Source }

func newSource(seed uint64) source { return source{aligntest.NewSource(seed)} }

func (s source) bases(n int) []byte { return s.Bases(n) }

// withCodes turns a share of the sites into codes of two or three alleles.
func (s source) withCodes(bases []byte, share float64) []byte {
	bases = slices.Clone(bases)
	for i := range bases {
		if s.Float64() < share {
			bases[i] = "RYSWKMBDHV"[s.IntN(10)]
		}
	}
	return bases
}

// haplotype picks one allele of each code.
func (s source) haplotype(letters []byte) []byte {
	bases := slices.Clone(letters)
	for i, letter := range bases {
		if choices := alleles[letter]; choices != "" {
			bases[i] = choices[s.IntN(len(choices))]
		}
	}
	return bases
}

// noisy gives each base the chance of a substitution, and that of a short insertion or deletion.
func (s source) noisy(bases []byte, substitutions, gaps float64) (out []byte) {
	for i := 0; i < len(bases); i++ {
		switch draw := s.Float64(); {
		case draw < substitutions:
			out = append(out, "ACGT"[(strings.IndexByte("ACGT", bases[i])+1+s.IntN(3))&3])
		case draw < substitutions+gaps/2:
			out = append(append(out, bases[i]), s.bases(1+s.IntN(3))...)
		case draw < substitutions+gaps:
			i += s.IntN(3)
		default:
			out = append(out, bases[i])
		}
	}
	return out
}

func reverseComplement(letters []byte) []byte { return aligntest.ReverseComplement(letters) }

func pairOf(fragment []byte, length int) []align.Read {
	return []align.Read{
		{Seq: fragment[:length], Role: align.First},
		{Seq: reverseComplement(fragment)[:length], Role: align.Second},
	}
}

// genome is an indexed reference.
type genome struct {
	contigs [][]byte
	index   *index.Index
}

func newGenome(t *testing.T, layout index.Layout, contigs ...[]byte) *genome {
	t.Helper()
	return &genome{contigs, aligntest.Index(t, layout, contigs...)}
}

// mapReads aligns a batch and holds every alignment to the reference.
func (g *genome) mapReads(t *testing.T, options align.Options, reads ...align.Read) []align.Result {
	t.Helper()
	mapper, err := align.New(g.index, options)
	if err != nil {
		t.Fatal(err)
	}
	results := mapper.NewWorker().Align(reads)
	if len(results) != len(reads) {
		t.Fatalf("%d results for %d reads", len(results), len(reads))
	}
	for i, result := range results {
		for _, a := range slices.Concat(result.Parts, result.Rivals) {
			if err := g.check(&options, reads[i].Seq, &a); err != nil {
				t.Fatalf("read %d (%.200s): %s: %v", i, reads[i].Seq, spell(a), err)
			}
		}
	}
	return results
}

func (g *genome) mapRead(t *testing.T, bases []byte) align.Result {
	t.Helper()
	return g.mapReads(t, align.DefaultOptions(), align.Read{Seq: bases})[0]
}

func spell(a align.Alignment) string {
	return fmt.Sprintf("c%d:%d%c %.200s", a.Contig, a.Start, map[bool]rune{false: '+', true: '-'}[a.Reverse], a.Cigar)
}

func spellParts(result align.Result) string {
	var parts []string
	for _, part := range result.Parts {
		parts = append(parts, spell(part))
	}
	return strings.Join(parts, ", ")
}

func letterScore(options *align.Options, a, b byte) int {
	switch x, y := alleles[a], alleles[b]; {
	case x == "" || y == "" || options.CodesAsUnknown && len(x)+len(y) > 2:
		return -1
	case strings.ContainsAny(x, y):
		return options.Scoring.Match
	}
	return -options.Scoring.Mismatch
}

// check works out an alignment's fields again, letter by letter.
func (g *genome) check(options *align.Options, read []byte, a *align.Alignment) error {
	if a.Reverse {
		read = reverseComplement(read)
	}
	span, length := a.Cigar.Lengths()
	contig := g.contigs[a.Contig]
	if length != len(read) || a.Start < 0 || a.End != a.Start+int64(span) || a.End > int64(len(contig)) || a.MapQ < 0 || a.MapQ > 60 {
		return fmt.Errorf("ends at %d with MAPQ %d", a.End, a.MapQ)
	}
	var md strings.Builder
	s := &options.Scoring
	q, r, run, edits, compatibleEdits, score := 0, int(a.Start), 0, 0, 0, 0
	deaminated := 0
	noisyScore := 0 // by the scores of long reads
	for i, op := range a.Cigar {
		n := op.Len()
		if op.Type() == sam.CigarInsertion || op.Type() == sam.CigarDeletion {
			noisyScore -= min(4+2*n, 24+n)
		}
		if n == 0 || i > 0 && op.Type() == a.Cigar[i-1].Type() || op.Type() == sam.CigarDeletion && (r == int(a.Start) || r+n == int(a.End)) {
			return fmt.Errorf("operation %d is out of place", i)
		}
		switch op.Type() {
		case sam.CigarSoftClipped:
			q += n
		case sam.CigarInsertion:
			q, edits, compatibleEdits, score = q+n, edits+n, compatibleEdits+n, score-s.InsertionOpen-n*s.InsertionExtend
		case sam.CigarDeletion:
			fmt.Fprintf(&md, "%d^%s", run, contig[r:r+n])
			r, run, edits, compatibleEdits, score = r+n, 0, edits+n, compatibleEdits+n, score-s.DeletionOpen-n*s.DeletionExtend
		default:
			for end := q + n; q < end; q, r = q+1, r+1 {
				worth, equal := letterScore(options, read[q], contig[r]), read[q] == contig[r] && len(alleles[read[q]]) == 1
				if score += worth; worth < 0 {
					compatibleEdits++
				}
				if change := string([]byte{contig[r], read[q]}); change == "CT" || change == "GA" {
					if a.Conversion == map[string]align.Conversion{"CT": align.CToT, "GA": align.GToA}[change] {
						score += s.Match + s.Mismatch
					}
					deaminated++
				} else if a.Conversion == map[string]align.Conversion{"TC": align.CToT, "AG": align.GToA}[change] && a.Conversion != align.Unconverted {
					score += s.Match + s.Mismatch
				}
				noisyScore += min(2, max(worth, 2*worth))
				if run++; !equal {
					fmt.Fprintf(&md, "%d%c", run-1, contig[r])
					run, edits = 0, edits+1
				}
				if options.EQX && equal != (op.Type() == sam.CigarEqual) {
					return fmt.Errorf("base %d lies in a %v", q, op.Type())
				}
			}
		}
	}
	fmt.Fprint(&md, run)
	if edits != a.Edits || compatibleEdits != a.CompatibleEdits || md.String() != string(a.MD) {
		return fmt.Errorf("edits %d and %d, MD %s; want %d, %d, %s", a.Edits, a.CompatibleEdits, a.MD, edits, compatibleEdits, &md)
	}
	// Damage counts only where it is rare.
	if forgiven := a.Score - score; options.Ancient && forgiven%(s.Match+s.Mismatch) == 0 && forgiven >= 0 && forgiven <= deaminated*(s.Match+s.Mismatch) {
		return nil
	}
	// Among long reads, a shorter one is taken as long too.
	if options.Strategy == align.Auto && a.Score == noisyScore && len(read) >= 50 {
		return nil
	}
	if (options.Strategy == align.Short || options.Strategy == align.Auto && len(read) <= 600) && score != a.Score {
		return fmt.Errorf("score %d, want %d", a.Score, score)
	}
	return nil
}

func (s source) eitherStrand(bases []byte) []byte {
	if s.IntN(2) == 0 {
		return reverseComplement(bases)
	}
	return bases
}
