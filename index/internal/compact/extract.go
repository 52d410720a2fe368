package compact

import "github.com/wavelign/wavelign/index/internal/fm"

// Extract fills dst with the text from start on. Without a packed text, the stretches between
// inverse samples are read side by side, each backwards from its end.
func (ix *Index) Extract(dst []fm.Symbol, start fm.Pos) {
	if start < 0 || int64(start)+int64(len(dst)) > ix.shape.Length {
		panic("compact: Extract outside the text")
	}
	if ix.tables.Text != nil {
		ix.tables.Extract(dst, start)
		return
	}
	var (
		rows    [batch]fm.Row
		next    [batch]int64 // where in dst a lane writes next; at first it may lie past the end
		stop    [batch]int64
		symbols [batch]fm.Symbol
	)
	stride, size := ix.form.InverseEvery*ix.shape.SampleRate, int64(len(dst))
	for taken, lanes := int64(0), 0; taken < size || lanes > 0; {
		for ; lanes < batch && taken < size; lanes++ {
			row, pos := ix.anchor((int64(start)+taken)/stride + 1)
			rows[lanes], next[lanes], stop[lanes] = row, pos-int64(start)-1, taken
			taken = pos - int64(start)
		}
		ix.back(symbols[:lanes], rows[:lanes])
		walking := 0
		for lane, symbol := range symbols[:lanes] {
			if next[lane] < size {
				dst[next[lane]] = symbol
			}
			if next[lane] > stop[lane] {
				rows[walking], next[walking], stop[walking] = rows[lane], next[lane]-1, stop[lane]
				walking++
			}
		}
		lanes = walking
	}
}

// anchor returns the row and position of an inverse sample, or past the last, of the end of the text.
func (ix *Index) anchor(number int64) (row fm.Row, pos int64) {
	pos = number * ix.form.InverseEvery * ix.shape.SampleRate
	if pos >= ix.shape.Length {
		return 0, ix.shape.Length
	}
	return fm.Row(ix.marks.small.Select(int64(ix.inverse.Get(number)))), pos
}
