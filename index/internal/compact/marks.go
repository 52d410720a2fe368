package compact

import (
	"errors"
	"math/bits"

	"github.com/wavelign/wavelign/index/internal/eliasfano"
	"github.com/wavelign/wavelign/index/internal/fm"
	"github.com/wavelign/wavelign/index/internal/hybrid"
	"github.com/wavelign/wavelign/index/internal/mem"
	"github.com/wavelign/wavelign/index/internal/section"
	"github.com/wavelign/wavelign/index/internal/transform"
)

const marksPrefix = "marks."

// marks is the set of sampled rows in one of two forms. The quick one is a third larger, and
// cannot select, which an index with its text has no need to.
type marks struct {
	quick *hybrid.Vector
	small *eliasfano.Set
}

func smallShape(shape transform.Shape) eliasfano.Shape {
	return eliasfano.Tight(shape.SampleCount(), shape.Rows())
}

func newMarks(words []uint64, shape transform.Shape, quick bool) marks {
	if quick {
		return marks{quick: hybrid.Compress(words, shape.Rows())}
	}
	builder := eliasfano.NewBuilder(smallShape(shape))
	for index, word := range words {
		for ; word != 0; word &= word - 1 {
			builder.Add(int64(index)*64 + int64(bits.TrailingZeros64(word)))
		}
	}
	return marks{small: builder.Finish()}
}

func openMarks(r *section.Reader, shape transform.Shape, quick bool) marks {
	if quick {
		return marks{quick: hybrid.Open(r, marksPrefix, shape.Rows())}
	}
	return marks{small: eliasfano.Open(r, marksPrefix, smallShape(shape))}
}

// ranks writes for each row of a batch the marks before it, above a bit that is set if it has one.
func (m marks) ranks(answers []hybrid.Answer, rows []fm.Row) {
	if m.quick != nil {
		positions, _ := mem.Cast[uint64](mem.Bytes(rows))
		m.quick.Ranks(answers, positions)
		return
	}
	for _, row := range rows {
		m.small.Prefetch(int64(row))
	}
	for i, row := range rows {
		rank, member := m.small.Rank(int64(row))
		answers[i] = hybrid.Answer(rank) << 1
		if member {
			answers[i]++
		}
	}
}

// rank returns the marks before a row, and whether it has one.
func (m marks) rank(row fm.Row) (int64, bool) {
	var answer [1]hybrid.Answer
	m.ranks(answer[:], []fm.Row{row})
	return int64(answer[0] >> 1), answer[0]&1 == 1
}

func (m marks) sections() []fm.Section {
	if m.quick != nil {
		return m.quick.Sections(marksPrefix)
	}
	return m.small.Sections(marksPrefix)
}

func (m marks) verify(shape transform.Shape) error {
	if m.quick == nil {
		return m.small.Verify()
	}
	if err := m.quick.Verify(); err != nil {
		return err
	}
	if count, _ := m.rank(fm.Row(shape.Rows())); count != shape.SampleCount() {
		return errors.New("they and the samples differ in number")
	}
	return nil
}

// markedRows yields the marked rows in order.
func (ix *Index) markedRows(yield func(int64) bool) {
	if ix.marks.small != nil {
		ix.marks.small.Members(yield)
		return
	}
	var rows [batch]fm.Row
	var answers [batch]hybrid.Answer
	for first := fm.Row(0); first < ix.Rows(); first += batch {
		asked := rows[:min(batch, ix.Rows()-first)]
		for i := range asked {
			asked[i] = first + fm.Row(i)
		}
		ix.marks.ranks(answers[:], asked)
		for i, row := range asked {
			if answers[i]&1 == 1 && !yield(int64(row)) {
				return
			}
		}
	}
}
