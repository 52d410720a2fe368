//go:build !purego

package bases

import "golang.org/x/sys/cpu"

func vectorFor(src []byte) bool { return len(src) >= 32 && cpu.X86.HasAVX2 }
