package multiway

import (
	"math/bits"

	"github.com/wavelign/wavelign/index/internal/fm"
)

const (
	markWords = 7
	markRows  = markWords * 64
)

// A markLine is one cache line of the plain bit vector of sampled rows.
type markLine struct {
	Before uint64
	Words  [markWords]uint64
}

type marks []markLine

func markLines(rows int64) int64 { return (rows + markRows - 1) / markRows }

func (m marks) fill(words []uint64) {
	var before uint64
	for i := range m {
		m[i].Before = before
		copy(m[i].Words[:], words[i*markWords:])
		before += m[i].ones(markWords)
	}
}

func (l *markLine) ones(words uint64) (ones uint64) {
	for _, word := range l.Words[:words] {
		ones += uint64(bits.OnesCount64(word))
	}
	return ones
}

func (m marks) line(row fm.Row) *markLine { return &m[uint64(row)/markRows] }

func (m marks) has(row fm.Row) bool {
	return m.line(row).Words[uint64(row)%markRows/64]>>(uint64(row)%64)&1 != 0
}

// rank returns the number of marks before row.
func (m marks) rank(row fm.Row) int64 {
	l, word := m.line(row), uint64(row)%markRows/64
	return int64(l.Before+l.ones(word)) + int64(bits.OnesCount64(l.Words[word]&(1<<(uint64(row)%64)-1)))
}

// rows yields the marked rows in order.
func (m marks) rows(yield func(int64) bool) {
	for i := range len(m) * markWords {
		for word := m[i/markWords].Words[i%markWords]; word != 0; word &= word - 1 {
			if !yield(int64(i)*64 + int64(bits.TrailingZeros64(word))) {
				return
			}
		}
	}
}

// sound reports whether the lines count their marks rightly, and there are count of them among the rows.
func (m marks) sound(count, rows int64) bool {
	var before uint64
	for i := range m {
		if m[i].Before != before {
			return false
		}
		before += m[i].ones(markWords)
	}
	for row := fm.Row(rows); row < fm.Row(len(m))*markRows; row++ {
		if m.has(row) {
			return false
		}
	}
	return int64(before) == count
}
