package extend

import "github.com/wavelign/wavelign/align/internal/seq"

// groupWords is how many words of 64 positions a tile is compared with at once.
const groupWords = 4

// shiftedGroup says in [j][b] which positions of a group may have base b, j places on.
type shiftedGroup [tileLength][4][groupWords]uint64

// tileMatches holds the positions of a group at which a tile starts.
type tileMatches struct {
	words [groupWords]uint64
	// offset is the tile's, and filled has a bit for each word that is not zero.
	offset, group, filled uint32
}

// shiftGroupsPortable fills groups, which are not none, from a window that has one word more.
func shiftGroupsPortable(groups []shiftedGroup, window []seq.Planes) {
	for w := range groupWords * len(groups) {
		group := &groups[w/groupWords]
		for base := range 4 {
			here, next := window[w][base], window[w+1][base]
			for j := range group {
				group[j][base][w%groupWords] = here
				here, next = here>>1|next<<63, next>>1
			}
		}
	}
}

// matchTilesPortable compares every group with the tiles that start at multiples of stride, of which there is
// one at least. It writes those that match to found, which has room for all, and returns their number.
func matchTilesPortable(found []tileMatches, groups []shiftedGroup, bases []byte, stride int) (n int) {
	for offset := 0; offset+tileLength <= len(bases); offset += stride {
		tile := (*[tileLength]byte)(bases[offset:])
		for number := range groups {
			g, m := &groups[number], &found[n]
			first := &g[0][tile[0]&3]
			w0, w1, w2, w3 := first[0], first[1], first[2], first[3]
			for j := 1; j < tileLength; j++ {
				p := &g[j][tile[j]&3]
				w0, w1, w2, w3 = w0&p[0], w1&p[1], w2&p[2], w3&p[3]
			}
			if w0|w1|w2|w3 != 0 {
				m.words[0], m.words[1], m.words[2], m.words[3] = w0, w1, w2, w3
				m.offset, m.group, m.filled = uint32(offset), uint32(number), uint32(min(w0, 1)|min(w1, 1)<<1|min(w2, 1)<<2|min(w3, 1)<<3)
				n++
			}
		}
	}
	return n
}
