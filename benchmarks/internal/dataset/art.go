package dataset

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/biogo/hts/sam"
)

// art draws pairs whose errors follow their base qualities.
func art(flags string) func(Store, Set) error {
	return func(s Store, set Set) error {
		return s.withScratch(func(work string) error { return runART(work, s, set, flags) })
	}
}

func runART(work string, s Store, set Set, flags string) error {
	genome, err := readGenome(s.Reference(set))
	if err != nil {
		return err
	}

	// ART would take a contig's description for part of its name.
	reference, prefix := filepath.Join(work, "reference.fa"), filepath.Join(work, "out")
	if err := writeGenome(reference, genome); err != nil {
		return err
	}
	args := append([]string{
		"-i", reference, "-o", prefix, "-rs", strconv.Itoa(s.Seed),
		"-c", strconv.Itoa(set.Count / len(genome)), "-l", strconv.Itoa(set.Length),
	}, strings.Fields("-p -sam -na -M -q "+flags)...)
	if err := runSimulator("art_illumina", "art-nextgen-simulation-tools", args); err != nil {
		return err
	}
	truth, err := os.ReadFile(prefix + ".sam")
	if err != nil {
		return err
	}
	files, err := nameByOrigin(string(truth))
	if err != nil {
		return err
	}
	return s.saveReads(set, files)
}

// artRead is a read as it was sequenced, and where it came from.
type artRead struct {
	contig, position string
	flags            sam.Flags
	bases, qualities []byte
}

func parseARTRead(line string) (artRead, error) {
	fields := strings.Split(strings.TrimSuffix(line, "\n"), "\t")
	if len(fields) < 11 {
		return artRead{}, fmt.Errorf("not a SAM record: %.80q", line)
	}
	flags, err := strconv.ParseUint(fields[1], 10, 16)
	r := artRead{fields[2], fields[3], sam.Flags(flags), []byte(fields[9]), []byte(fields[10])}
	if r.strand() == 1 {
		r.bases = reverseComplement(r.bases)
		slices.Reverse(r.qualities)
	}
	return r, err
}

func (r artRead) strand() int {
	if r.flags&sam.Reverse != 0 {
		return 1
	}
	return 0
}

// nameByOrigin turns ART's true alignments into the two mates' FASTQ text, named as dwgsim names reads.
func nameByOrigin(truth string) ([][]byte, error) {
	files := make([][]byte, 2)
	var mates []artRead
	pairs := 0
	for line := range strings.Lines(truth) {
		if line[0] == '@' {
			continue
		}
		read, err := parseARTRead(line)
		if err != nil {
			return nil, err
		}
		mates = append(mates, read)
		if len(mates) < 2 {
			continue
		}
		if mates[0].flags&sam.Read2 != 0 {
			slices.Reverse(mates)
		}
		a, b := mates[0], mates[1]
		name := fmt.Sprintf("%s_%s_%s_%d_%d_0_0_0:0:0_0:0:0_%x", a.contig, a.position, b.position, a.strand(), b.strand(), pairs)
		for i, r := range mates {
			files[i] = appendFASTQ(files[i], name, r.bases, r.qualities)
		}
		mates, pairs = mates[:0], pairs+1
	}
	if len(mates) > 0 {
		return nil, errors.New("the last read that ART wrote has no mate")
	}
	return files, nil
}
