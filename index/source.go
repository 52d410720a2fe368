package index

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"

	"github.com/wavelign/wavelign/index/internal/file"
)

// CheckSource returns an error unless the file at path holds what was indexed: the same contigs
// with the same headers and letters. Line lengths and compression do not count.
//
// It reads the file only if that has been changed, copied or touched since it was last found to
// match. To know that, it keeps a note in an extended attribute of the index file or, failing
// that, in the user's cache folder.
func (ix *Index) CheckSource(path string) error {
	if ix.path != "" && file.Remembered(ix.path, ix.checksum, path) {
		return nil
	}
	state, settled := file.Settle(path)
	options, err := BuildOptions{Alphabet: ix.alphabet}.withDefaults()
	if err != nil {
		return err
	}
	name := cmp.Or(ix.path, "the index")
	current, err := readReference(path, (*referenceReader).readFile, &textWriter{alphabet: ix.alphabet}, options)
	if err != nil {
		return fmt.Errorf("cannot compare %s with its reference: %w", name, err)
	}
	if err := ix.sameReference(current); err != nil {
		return fmt.Errorf("%s is not what %s was built from (%w); run wavelign index again", path, name, err)
	}
	if settled && ix.path != "" {
		file.Remember(ix.path, ix.checksum, state)
	}
	return nil
}

func (ix *Index) sameReference(current *Index) error {
	if len(current.contigs) != len(ix.contigs) {
		return fmt.Errorf("it has %d contigs, not %d", len(current.contigs), len(ix.contigs))
	}
	for i, now := range current.contigs {
		switch then := ix.contigs[i]; {
		case now.Name != then.Name:
			return fmt.Errorf("it has contig %q in place of %q", now.Name, then.Name)
		case now.Length != then.Length || now.MD5 != then.MD5:
			return fmt.Errorf("the sequence of %q differs", now.Name)
		case now.Description != then.Description:
			return fmt.Errorf("the description of %q differs", now.Name)
		}
	}
	if !bytes.Equal(current.lowerCase.data, ix.lowerCase.data) {
		return errors.New("its lower-case masking differs")
	}
	return nil
}
