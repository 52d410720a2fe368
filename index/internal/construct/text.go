package construct

import (
	"encoding/binary"
	"math/bits"

	"github.com/wavelign/wavelign/index/internal/fm"
)

// partialText is a text whose end may have been discarded. Each thread needs its own copy.
type partialText struct {
	kept   []fm.Symbol
	length int64
	recall func(dst []fm.Symbol, start fm.Pos)
	rooms  [2][recallLength]fm.Symbol
}

// recallLength symbols are recalled at a time.
const recallLength = 256

// from returns some of the symbols from pos on, at least one if there is any, in room if they must be recalled.
func (t *partialText) from(pos int64, room []fm.Symbol) []fm.Symbol {
	if pos < int64(len(t.kept)) {
		return t.kept[pos:]
	}
	room = room[:min(int64(len(room)), t.length-pos)]
	if len(room) > 0 {
		t.recall(room, fm.Pos(pos))
	}
	return room
}

func (t *partialText) at(pos int64) fm.Symbol { return t.from(pos, t.rooms[0][:1])[0] }

// commonPrefix returns how far the suffixes at two positions agree.
func (t *partialText) commonPrefix(a, b int64) (n int64) {
	// Most comparisons end at once, so the first recalls little.
	for size := 1; ; size = min(4*size, recallLength) {
		x, y := t.from(a+n, t.rooms[0][:size]), t.from(b+n, t.rooms[1][:size])
		same := commonPrefix(x, y)
		n += same
		if same == 0 || same < int64(min(len(x), len(y))) {
			return n
		}
	}
}

func commonPrefix(a, b []byte) int64 {
	const stride = 1024 // bytes that the runtime's vector comparison gets at a time
	limit, n := min(len(a), len(b)), 0
	for n+8 <= limit {
		if differ := binary.LittleEndian.Uint64(a[n:]) ^ binary.LittleEndian.Uint64(b[n:]); differ != 0 {
			return int64(n + bits.TrailingZeros64(differ)/8)
		}
		n += 8
		for n%stride == 0 && n+stride <= limit && string(a[n:n+stride]) == string(b[n:n+stride]) {
			n += stride
		}
	}
	for n < limit && a[n] == b[n] {
		n++
	}
	return int64(n)
}
