//go:build !(amd64 || arm64) || purego

package mem

import "unsafe"

func prefetch(unsafe.Pointer) {}

func issue(b *Burst) { b.count = 0 }
