//go:build !purego

package extend

import "github.com/wavelign/wavelign/align/internal/seq"

//go:noescape
func shiftGroups(groups []shiftedGroup, window []seq.Planes)

//go:noescape
func matchTiles(found []tileMatches, groups []shiftedGroup, bases []byte, stride int) int
