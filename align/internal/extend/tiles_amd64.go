//go:build !purego

package extend

import (
	"golang.org/x/sys/cpu"

	"github.com/wavelign/wavelign/align/internal/seq"
)

//go:noescape
func shiftGroupsAVX2(groups []shiftedGroup, window []seq.Planes)

func shiftGroups(groups []shiftedGroup, window []seq.Planes) {
	if cpu.X86.HasAVX2 {
		shiftGroupsAVX2(groups, window)
	} else {
		shiftGroupsPortable(groups, window)
	}
}

//go:noescape
func matchTilesAVX2(found []tileMatches, groups []shiftedGroup, bases []byte, stride int) int

func matchTiles(found []tileMatches, groups []shiftedGroup, bases []byte, stride int) int {
	if cpu.X86.HasAVX2 {
		return matchTilesAVX2(found, groups, bases, stride)
	}
	return matchTilesPortable(found, groups, bases, stride)
}
