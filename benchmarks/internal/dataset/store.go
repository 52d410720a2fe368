package dataset

import (
	"bufio"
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
}

// Reference is the path of the FASTA file that the set is mapped to.
func (s Store) Reference(set Set) string {
	if set.Genome == codedGenome {
		return s.stem(set) + ".fa"
	}
	return s.genomePath(set.Genome)
}

// Reads gives the path of the set's reads, then that of their mates if they have any.
func (s Store) Reads(set Set) []string {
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
	if set.Genome != codedGenome {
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
