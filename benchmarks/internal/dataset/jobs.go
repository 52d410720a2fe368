package dataset

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"log"
	"math"
	"os"
	"path/filepath"
	"slices"

	"github.com/wavelign/wavelign/benchmarks/internal/score"
	"github.com/wavelign/wavelign/benchmarks/internal/synth"
)

// Task is what a job's alignments are made for.
type Task string

// The tasks. Each is also the name of a group of jobs.
const (
	Polishing  Task = "polishing"
	Strains    Task = "assemblies"
	Haplotypes Task = "haplotypes"
	Structural Task = "structural"
)

// Job is some long reads or an assembly whose alignments are scored by what is made of them.
type Job struct {
	Name string
	Task Task
	// Preset is the value of -x.
	Preset string
	// genome is empty for a real run. strain is the genome that is aligned to it, if that is real too.
	genome, strain string
}

var jobs = []Job{
	{"lambda-ont", Polishing, "map-ont", "", ""},
	{"draft-r10", Polishing, "map-ont", "MG1655-K12", ""},
	{"aureus", Strains, "asm5", "COL", "USA300_FPR3757"},
	{"coli", Strains, "asm5", "MG1655-K12", "DH1"},
	{"pylori", Strains, "asm20", "G27", "SJM180"},
	{"haplotype-coli", Haplotypes, "asm5", "MG1655-K12", ""},
	{"haplotype-human", Haplotypes, "asm5", "human", ""},
	{hugeJob, Haplotypes, "asm5", "genome", ""},
	{"delly-ont", Structural, "map-ont", "", ""},
}

// hugeJob is run only when it is named.
const hugeJob = "haplotype-genome"

func ragout(species, strain string) []packagedFile {
	return []packagedFile{{"ragout-examples", "/usr/share/doc/ragout/examples/" + species + "/references/" + strain + ".fasta.gz"}}
}

// SelectJobs returns the jobs with these names or tasks. Without any, it returns all but that of 3 Gbp.
func SelectJobs(names []string) ([]Job, error) {
	for _, name := range names {
		if !slices.ContainsFunc(jobs, func(j Job) bool { return j.Name == name || string(j.Task) == name }) {
			return nil, fmt.Errorf("no job or task is named %q", name)
		}
	}
	return slices.DeleteFunc(slices.Clone(jobs), func(j Job) bool {
		isOfTask := len(names) == 0 || slices.Contains(names, string(j.Task))
		return !slices.Contains(names, j.Name) && (!isOfTask || j.Name == hugeJob)
	}), nil
}

// IsReal reports whether the job needs the folder of the real runs.
func (j Job) IsReal() bool { return j.genome == "" }

// JobFiles are the paths of a job's inputs. Truth is the genome of a draft, or the variants of a haplotype.
type JobFiles struct{ Reference, Query, Truth string }

// Files returns those of a job.
func (s Store) Files(j Job) JobFiles {
	set := Set{Name: j.Name}
	switch stem := s.stem(set); {
	case j.IsReal() && j.Task == Polishing:
		return JobFiles{s.genomePath(j.Name + "-draft"), s.realReads(set)[0], s.genomePath(j.Name)}
	case j.IsReal():
		return JobFiles{Reference: s.genomePath(j.Name), Query: s.realReads(set)[0]}
	case j.Task == Polishing:
		return JobFiles{stem + ".fa", stem + ".fq", stem + ".truth.fa"}
	case j.Task == Haplotypes:
		return JobFiles{s.genomePath(j.genome), stem + ".fa", stem + ".tsv"}
	}
	return JobFiles{Reference: s.genomePath(j.genome), Query: s.genomePath(j.strain)}
}

// MakeJob writes a job's inputs unless they are there.
func (s Store) MakeJob(j Job) error {
	if err := os.MkdirAll(s.Dir, 0o777); err != nil {
		return err
	}
	files := s.Files(j)
	if exist(files.Reference, files.Query) {
		return nil
	}
	if j.IsReal() {
		err := s.findReal(Set{Name: j.Name, Genome: ownGenome, Truth: Unknown})
		if err != nil || j.Task != Polishing {
			return err
		}
		return writeFile(files.Reference, func(w io.Writer) error { return copyText(w, filepath.Join(s.Real, j.Name, "draft.fa.gz")) })
	}
	genome, err := s.genome(j.genome)
	if err != nil {
		return err
	}
	if j.Task == Strains {
		_, err := s.genome(j.strain)
		return err
	}
	log.Printf("simulating %s", files.Query)
	if j.Task == Polishing {
		return simulateDraft(files, genome, newSequencer(s.Seed, Set{Name: j.Name}))
	}
	return writeFile(files.Query, func(w io.Writer) error {
		out := synth.NewWriter(w)
		return writeFile(files.Truth, func(truth io.Writer) error {
			return errors.Join(synth.Haplotype(out, truth, genome, synth.NewRandom(uint64(s.Seed))), out.Flush())
		})
	})
}

// simulateDraft writes the start of a genome, a draft of that, and reads like those of an R10 nanopore: of all
// lengths and qualities, unsure of the lengths of homopolymers, and now and then with a poor stretch.
func simulateDraft(files JobFiles, genome string, q sequencer) error {
	const (
		length, depth, medianRead = 1_000_000, 30, 6000
		draftErrors, medianErrors = 0.005, 0.015
		// One read in poorOneIn has up to longestPoor bases with poorErrors.
		poorOneIn, longestPoor, poorErrors = 10, 1000, 0.35
	)
	contigs, err := readGenome(genome)
	if err != nil {
		return err
	}
	truth := contigs[0].bases[:min(length, len(contigs[0].bases))]
	var reads []byte
	for total, i := 0, 0; total < depth*len(truth); i++ {
		n := max(2*longestPoor, int(medianRead*math.Exp(0.7*q.NormFloat64())))
		start := q.IntN(len(truth)+n) - n
		molecule := truth[max(0, start):min(len(truth), start+n+1)]
		if q.IntN(2) == 0 {
			molecule = reverseComplement(molecule)
		}
		from, to := len(molecule), len(molecule)
		if q.IntN(poorOneIn) == 0 {
			from = q.IntN(len(molecule))
			to = min(to, from+q.IntN(longestPoor))
		}
		var read, qualities []byte
		usual := medianErrors * math.Exp(0.5*q.NormFloat64())
		for piece, bases := range [][]byte{molecule[:from], molecule[from:to], molecule[to:]} {
			rate := [3]float64{usual, poorErrors, usual}[piece]
			called := q.nanopore(bases, rate)
			read, qualities = append(read, called...), append(qualities, bytes.Repeat([]byte{'!' + byte(-10*math.Log10(rate))}, len(called))...)
		}
		reads, total = appendFASTQ(reads, fmt.Sprint("read", i), read, qualities), total+len(molecule)
	}
	return errors.Join(
		writeGenome(files.Truth, []contig{{"truth", truth}}),
		writeGenome(files.Reference, []contig{{"draft", q.nanopore(truth, draftErrors)}}),
		writeFile(files.Query, func(w io.Writer) error { _, err := w.Write(reads); return err }),
	)
}

// nanopore copies a molecule with errors at about the given rate, a quarter of them in the lengths of homopolymers.
func (q sequencer) nanopore(molecule []byte, rate float64) []byte {
	var slipped []byte
	for i, base := range molecule {
		// One base in 16 is the third or a later one of its run.
		switch slips := i >= 2 && base == molecule[i-1] && base == molecule[i-2] && q.Float64() < min(4*rate, 0.5); {
		case !slips:
			slipped = append(slipped, base)
		case q.IntN(3) == 0:
			slipped = append(slipped, base, base)
		}
	}
	q.errorRates = errorRates{substitution: 0.45 * rate, indel: 0.3 * rate}
	return q.read(slipped)
}

// Errors returns the edit distance of a draft of one contig, on either strand, from the true one. It counts up to 20,000.
func Errors(draft, truth string) (int, error) {
	const limit = 20_000
	a, draftErr := readGenome(draft)
	b, truthErr := readGenome(truth)
	if err := errors.Join(draftErr, truthErr); err != nil {
		return 0, err
	}
	if len(a) != 1 || len(b) != 1 {
		return 0, fmt.Errorf("%s and %s must each hold one contig", draft, truth)
	}
	return score.EditDistance(reverseComplement(a[0].bases), b[0].bases, score.EditDistance(a[0].bases, b[0].bases, limit)), nil
}
