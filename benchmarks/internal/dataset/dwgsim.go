package dataset

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// simulation is one run of dwgsim.
type simulation struct {
	genome, flags string
	regions       string // BED text; empty for the whole genome
	keepVariants  bool
}

func dwgsim(flags string) func(Store, Set) error {
	return func(s Store, set Set) error { return simulation{genome: set.Genome, flags: flags}.run(s, set) }
}

func simulateCalls(s Store, set Set) error {
	return simulation{
		genome: set.Genome, flags: "-d 400 -s 60 -r 0.002 -R 0.3 -X 0.8",
		regions: "20\t10000000\t12000000\n", keepVariants: true,
	}.run(s, set)
}

// simulateOwn draws the reads of pe150 from the set's own reference, which findReal has stored under its name.
func simulateOwn(s Store, set Set) error {
	return simulation{genome: set.Name, flags: "-d 400 -s 60 -r 0.001"}.run(s, set)
}

func simulateForeign(s Store, set Set) error {
	return simulation{genome: "falciparum", flags: "-d 400 -s 60 -r 0.001"}.run(s, set)
}

func simulateCoded(s Store, set Set) error {
	if err := (simulation{genome: "human", flags: "-r 0.03 -R 0", keepVariants: true}).run(s, set); err != nil {
		return err
	}
	contigs, genomeErr := readGenome(s.genomePath("human"))
	vcf, vcfErr := os.ReadFile(s.stem(set) + ".vcf")
	if err := errors.Join(genomeErr, vcfErr); err != nil {
		return err
	}
	if err := encodeSNPs(contigs, string(vcf)); err != nil {
		return err
	}
	return writeGenome(s.Reference(set), contigs)
}

func runSimulator(program, pkg string, args []string) error {
	if said, err := exec.Command(program, args...).CombinedOutput(); err != nil {
		return fmt.Errorf("%s (Debian package %s): %w\n%s", program, pkg, err, said[max(0, len(said)-1000):])
	}
	return nil
}

func (sim simulation) run(s Store, set Set) error {
	return s.withScratch(func(work string) error { return sim.runIn(work, s, set) })
}

func (sim simulation) runIn(work string, s Store, set Set) error {
	genome, err := s.genome(sim.genome)
	if err != nil {
		return err
	}

	// Errors rise along a read, and twice as high in the second mate. No read is random DNA.
	args := slices.Concat(strings.Fields("-o 1 -y 0 -e 0.001-0.01 -E 0.002-0.02"), []string{
		"-z", strconv.Itoa(s.Seed), "-N", strconv.Itoa(set.Count),
		"-1", strconv.Itoa(set.Length), "-2", strconv.Itoa(set.Length * (set.mates() - 1)),
	}, strings.Fields(sim.flags))
	if sim.regions != "" {
		bed := filepath.Join(work, "regions.bed")
		if err := os.WriteFile(bed, []byte(sim.regions), 0o666); err != nil {
			return err
		}
		args = append(args, "-x", bed)
	}
	prefix := filepath.Join(work, "out")
	if err := runSimulator("dwgsim", "dwgsim", append(args, genome, prefix)); err != nil {
		return err
	}
	if sim.keepVariants {
		if err := os.Rename(prefix+".mutations.vcf", s.stem(set)+".vcf"); err != nil {
			return err
		}
	}
	for mate, path := range s.Reads(set) {
		if err := os.Rename(fmt.Sprintf("%s.bwa.read%d.fastq.gz", prefix, mate+1), path); err != nil {
			return err
		}
	}
	return nil
}
