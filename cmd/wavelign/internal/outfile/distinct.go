package outfile

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// CheckDistinct refuses an output that is one of the inputs or another of the outputs, under
// whatever name. "-" is the standard stream, and empty paths are skipped.
func CheckDistinct(outputs, inputs []string) error {
	for i, output := range outputs {
		written := stat(output, os.Stdout)
		if output == "" || written != nil && written.Mode()&(fs.ModeDevice|fs.ModeSocket) != 0 {
			continue
		}
		name := output
		if output == "-" {
			name = "standard output"
		}
		for _, input := range inputs {
			if os.SameFile(written, stat(input, os.Stdin)) {
				return fmt.Errorf("%s would overwrite the input %s; choose another name for the output", name, input)
			}
		}
		for _, other := range outputs[:i] {
			if os.SameFile(written, stat(other, os.Stdout)) || other != "" && sameEntry(output, other) {
				return fmt.Errorf("two outputs would be written to %s; give each a name of its own", name)
			}
		}
	}
	return nil
}

func stat(path string, standard *os.File) (info fs.FileInfo) {
	if path == "-" {
		info, _ = standard.Stat()
	} else {
		info, _ = os.Stat(path)
	}
	return info
}

// sameEntry compares files that need not exist yet.
func sameEntry(a, b string) bool {
	folderA, nameA := filepath.Split(followLinks(a))
	folderB, nameB := filepath.Split(followLinks(b))
	return nameA == nameB && os.SameFile(stat(folderA+".", nil), stat(folderB+".", nil))
}

// SharedWithLog reports whether standard error goes to the same file or pipe as the output at path.
func SharedWithLog(path string) bool {
	if _, isOpen := descriptor(path); !isOpen && path != "-" {
		return false
	}
	written := stat(path, os.Stdout)
	return os.SameFile(written, stat("-", os.Stderr)) && written.Mode()&fs.ModeDevice == 0
}
