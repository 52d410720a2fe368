package dataset

import (
	"fmt"
	"io"
	"path/filepath"

	"github.com/wavelign/wavelign/formats/input"
)

// ownGenome stands for the reference that lies in a real run's folder.
const ownGenome = "own"

func (s Store) realReads(set Set) []string {
	folder := filepath.Join(s.Real, set.Name)
	if set.Paired {
		return []string{filepath.Join(folder, "reads_1.fq.gz"), filepath.Join(folder, "reads_2.fq.gz")}
	}
	return []string{filepath.Join(folder, "reads.fq.gz")}
}

// findReal checks that a run is there. Its own reference is unpacked into the store, since mappers
// write their indexes beside a reference and the run's folder is only to be read.
func (s Store) findReal(set Set) error {
	if s.Real == "" {
		return fmt.Errorf("set %s needs real data: name the folder of the real runs with REAL or -real", set.Name)
	}
	for _, path := range s.Reads(set) {
		if set.Truth == Unknown && !exist(path) {
			return fmt.Errorf("set %s: %s is missing or empty", set.Name, path)
		}
	}
	if set.Genome != ownGenome || exist(s.Reference(set)) {
		return nil
	}
	return writeFile(s.Reference(set), func(w io.Writer) error {
		return copyText(w, filepath.Join(s.Real, set.Name, "ref.fa.gz"))
	})
}

// copyText undoes any compression.
func copyText(w io.Writer, path string) error {
	text, err := input.Open(path)
	if err != nil {
		return err
	}
	defer text.Close()
	_, err = io.Copy(w, text)
	return err
}
