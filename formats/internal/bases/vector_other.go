//go:build !amd64 || purego

package bases

func vectorFor([]byte) bool { return false }

func translateVector(dst, src []byte, _ *table)         { cleanPlain(dst, src) }
func translateReversedVector(dst, src []byte, _ *table) { reverseComplementPlain(dst, src) }
func reverseVector(dst, src []byte)                     { reversePlain(dst, src) }
func packVector(dst, src []byte, _ *table)              { packPlain(dst, src) }
func phredVector(dst, src []byte)                       { phredPlain(dst, src) }
func scoreVector(qual []byte) int                       { return scorePlain(qual) }
