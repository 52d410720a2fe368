//go:build !purego

package deflate

import "golang.org/x/sys/cpu"

// Every processor with these has LZCNT too.
var hasVectors = cpu.X86.HasAVX2 && cpu.X86.HasBMI1

func (m *matcher) nextMatch(at, end int, keyMask uint64, e *effort) (found int, best match) {
	if hasVectors {
		return nextMatchVector(m, at, end, keyMask, e)
	}
	return m.nextMatchPlain(at, end, keyMask, e)
}

//go:noescape
func nextMatchVector(m *matcher, at, end int, keyMask uint64, e *effort) (found int, best match)
