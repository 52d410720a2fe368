//go:build !amd64 || purego

package deflate

func (m *matcher) nextMatch(at, end int, keyMask uint64, e *effort) (found int, best match) {
	return m.nextMatchPlain(at, end, keyMask, e)
}
