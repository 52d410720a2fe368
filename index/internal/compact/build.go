package compact

import (
	"math/bits"

	"github.com/wavelign/wavelign/index/internal/boost"
	"github.com/wavelign/wavelign/index/internal/eliasfano"
	"github.com/wavelign/wavelign/index/internal/packed"
	"github.com/wavelign/wavelign/index/internal/transform"
	"github.com/wavelign/wavelign/index/internal/wavelet"
)

// Build makes the index of a transform that has its LCP values. The index keeps only its samples.
// If progress is not nil, it is told now and then how many rows the booster has dealt with.
func Build(t *transform.Transform, progress func(rows int64)) (*Index, error) {
	encoder := wavelet.NewEncoder(t.Symbols)
	bwt, err := encoder.Encode(boost.Partition(t.LCP, encoder, progress))
	if err != nil {
		return nil, err
	}
	ix := &Index{shape: t.Shape, samples: t.Samples, inverse: packed.New(inverseCount(t.Shape), t.SampleBits())}
	ix.setBWT(bwt)

	marks := eliasfano.NewBuilder(marksShape(t.Shape))
	var mark int64
	for index, word := range t.Marks {
		for ; word != 0; word &= word - 1 {
			marks.Add(int64(index)*64 + int64(bits.TrailingZeros64(word)))
			if sample := int64(t.Samples.Get(mark)); sample%inverseEvery == 0 {
				ix.inverse.Set(sample/inverseEvery, uint64(mark))
			}
			mark++
		}
	}
	ix.marks = marks.Finish()
	return ix, nil
}

// BuildBytes returns the most memory that Build takes beside the transform, for a text of
// the given length over at most so many symbols.
func BuildBytes(length int64, symbols, sampleRate int) int64 {
	shape := transform.Shape{Length: length, SampleRate: int64(max(1, sampleRate))}
	// The trees' bits are held plain and then coded. The sixteenth is for their directory,
	// and the half for the tables of the blocks.
	trees := length * int64(bits.Len(uint(symbols-1))) / 8
	return 2*trees + trees/16 + trees/2 + marksShape(shape).Size() + packed.Size(inverseCount(shape), shape.SampleBits())
}

func marksShape(shape transform.Shape) eliasfano.Shape {
	return eliasfano.Tight(shape.SampleCount(), shape.Rows())
}

func inverseCount(shape transform.Shape) int64 { return (shape.SampleCount()-1)/inverseEvery + 1 }
