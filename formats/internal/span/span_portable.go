//go:build !(amd64 || arm64) || purego

package span

// Prefix returns how many leading bytes of text are in the set.
func (s *Set) Prefix(text []byte) int { return s.portablePrefix(text) }
