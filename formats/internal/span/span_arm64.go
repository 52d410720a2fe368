//go:build !purego

package span

const vectorBytes = 32

// Prefix returns how many leading bytes of text are in the set.
func (s *Set) Prefix(text []byte) int {
	if len(text) >= vectorBytes {
		return prefixNEON(&s.rows, text)
	}
	return s.portablePrefix(text)
}

// prefixNEON needs at least vectorBytes of text.
//
//go:noescape
func prefixNEON(rows *[16]byte, text []byte) int
