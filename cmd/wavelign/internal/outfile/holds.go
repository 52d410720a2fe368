package outfile

import "os"

// Holds reports whether path is a regular file in the given format.
func Holds(path string, format Format) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular() && formatOf(plainHead(path)) == format
}
