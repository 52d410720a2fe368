//go:build !purego

package model

import "golang.org/x/sys/cpu"

// The kernel has a lane for each of the bases up to the present one. That of the base itself is the
// path of random sequence, and the first is idle.
const backgroundLanes = maxPeriod + 2

// fillBackgroundAVX2 goes on from base backgroundLanes-1, which must exist.
//
//go:noescape
func fillBackgroundAVX2(b Background, bases, qualities []byte, e *Evidence, paths *[backgroundLanes]int16)

func (b Background) fill(bases, qualities []byte, e *Evidence) {
	if !cpu.X86.HasAVX2 || len(bases) < backgroundLanes {
		b.fillPlain(bases, qualities, e)
		return
	}
	var paths [backgroundLanes]int16
	for p, penalty := range b.fillPlain(bases[:backgroundLanes-1], qualities, e) {
		paths[maxPeriod-p] = int16(penalty)
	}
	fillBackgroundAVX2(b, bases, qualities, e, &paths)
}
