//go:build !(amd64 || arm64) || purego

package extend

import "github.com/wavelign/wavelign/align/internal/seq"

func shiftGroups(groups []shiftedGroup, window []seq.Planes) { shiftGroupsPortable(groups, window) }

func matchTiles(found []tileMatches, groups []shiftedGroup, bases []byte, stride int) int {
	return matchTilesPortable(found, groups, bases, stride)
}
