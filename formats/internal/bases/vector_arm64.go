//go:build !purego

package bases

func vectorFor(src []byte) bool { return len(src) >= 32 }
