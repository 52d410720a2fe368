//go:build !amd64 || purego

package hybrid

// Ranks answers for each of at most Batch positions, which may be as high as the length.
func (v *Vector) Ranks(answers []Answer, positions []uint64) { v.ranksPortable(answers, positions) }
