package design

import (
	"bytes"
	"slices"
)

// Scan is no index at all: every query reads the text from end to end.
type Scan struct{ Text []byte }

// Count implements Index.
func (s Scan) Count(pattern []byte) int { return len(s.Locate(pattern)) }

// Locate implements Index.
func (s Scan) Locate(pattern []byte) []int {
	var starts []int
	for from := 0; ; from++ {
		skipped := bytes.Index(s.Text[from:], pattern)
		if skipped < 0 {
			return starts
		}
		from += skipped
		starts = append(starts, from)
	}
}

// Extract implements Index.
func (s Scan) Extract(start, end int) []byte { return slices.Clone(s.Text[start:end]) }

// Size implements Index.
func (s Scan) Size() int { return len(s.Text) }
