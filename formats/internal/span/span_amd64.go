//go:build !purego

package span

import "golang.org/x/sys/cpu"

const vectorBytes = 32

// Prefix returns how many leading bytes of text are in the set.
func (s *Set) Prefix(text []byte) int {
	if len(text) >= vectorBytes && cpu.X86.HasAVX2 {
		return prefixAVX2(&s.rows, text)
	}
	return s.portablePrefix(text)
}

// prefixAVX2 needs at least vectorBytes of text.
//
//go:noescape
func prefixAVX2(rows *[16]byte, text []byte) int
