package dataset

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"log"
	"os"
	"path/filepath"
)

// DefaultSeed draws the sets on which figures are quoted.
const DefaultSeed = 11

// Store is a directory of references, reads and indexes. Draws with other seeds get other file
// names, so that they share the references and their indexes.
type Store struct {
	Dir  string
	Seed int
	// Real is the folder of the real runs, each in a folder named after its set. It is only read.
	Real string
}

// Reference is the path of the FASTA file that the set is mapped to.
func (s Store) Reference(set Set) string {
	switch set.Genome {
	case codedGenome:
		return s.stem(set) + ".fa"
	case ownGenome:
		return s.genomePath(set.Name)
	}
	return s.genomePath(set.Genome)
}

// KnownVariants gives, for a set that has them, the paths of its reference without codes and of the VCF file.
func (s Store) KnownVariants(set Set) (reference, vcf string) {
	return s.genomePath("human"), s.stem(set) + ".vcf"
}

// Reads gives the path of the set's reads, then that of their mates if they have any.
func (s Store) Reads(set Set) []string {
	if set.Truth == Unknown {
		return s.realReads(set)
	}
	return []string{s.stem(set) + "_1.fq.gz", s.stem(set) + "_2.fq.gz"}[:set.mates()]
}

func (s Store) stem(set Set) string {
	if s.Seed == DefaultSeed {
		return filepath.Join(s.Dir, set.Name)
	}
	return filepath.Join(s.Dir, fmt.Sprintf("%s.seed%d", set.Name, s.Seed))
}

// Make writes the set's reference and reads unless they are there.
func (s Store) Make(set Set) error {
	if err := os.MkdirAll(s.Dir, 0o777); err != nil {
		return err
	}
	if set.isUsers() {
		if err := s.findReal(set); err != nil {
			return err
		}
	}
	if set.Genome != codedGenome && set.Genome != ownGenome {
		if _, err := s.genome(set.Genome); err != nil {
			return err
		}
	}
	if exist(append(s.Reads(set), s.Reference(set))...) {
		return nil
	}
	log.Printf("simulating %s", s.stem(set))
	if err := set.simulate(s, set); err != nil {
		return fmt.Errorf("set %s: %w", set.Name, err)
	}
	return nil
}

// ReadCount is the number of reads in a set that has been made. That of an ART set has to be
// counted, as ART drops the pairs that fall on N.
func (s Store) ReadCount(set Set) (int, error) {
	if set.Group != artGroup {
		return set.Count * set.mates(), nil
	}
	var lines lineCounter
	err := copyText(&lines, s.Reads(set)[0])
	return int(lines) / 4 * set.mates(), err
}

type lineCounter int

func (c *lineCounter) Write(text []byte) (int, error) {
	*c += lineCounter(bytes.Count(text, []byte("\n")))
	return len(text), nil
}

// withScratch lends a directory for a simulator's own files.
func (s Store) withScratch(use func(dir string) error) error {
	dir, err := os.MkdirTemp(s.Dir, "scratch")
	if err != nil {
		return err
	}
	return errors.Join(use(dir), os.RemoveAll(dir))
}

func exist(paths ...string) bool {
	for _, path := range paths {
		if info, err := os.Stat(path); err != nil || info.Size() == 0 {
			return false
		}
	}
	return true
}

// writeFile gives the file its name only once it is whole. The writer keeps its first error, so
// fill need not check each write.
func writeFile(path string, fill func(io.Writer) error) error {
	file, err := os.Create(path + ".partial")
	if err != nil {
		return err
	}
	buffered := bufio.NewWriter(file)
	if err := errors.Join(fill(buffered), buffered.Flush(), file.Close()); err != nil {
		return errors.Join(err, os.Remove(file.Name()))
	}
	return os.Rename(file.Name(), path)
}
