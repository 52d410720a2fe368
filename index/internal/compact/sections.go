package compact

import (
	"fmt"

	"github.com/wavelign/wavelign/index/internal/eliasfano"
	"github.com/wavelign/wavelign/index/internal/fm"
	"github.com/wavelign/wavelign/index/internal/section"
	"github.com/wavelign/wavelign/index/internal/transform"
	"github.com/wavelign/wavelign/index/internal/wavelet"
)

// Sections returns everything that Open needs.
func (ix *Index) Sections() []fm.Section {
	sections := append(ix.bwt.Sections(), ix.marks.Sections("marks.")...)
	return append(sections,
		section.Of("compact.shape", []transform.Shape{ix.shape}),
		section.Of("sa.samples", ix.samples.Data),
		section.Of("sa.inverse", ix.inverse.Data))
}

// Open views sections as an index, checking that their sizes agree.
func Open(sections []fm.Section) (*Index, error) {
	r := &section.Reader{Sections: sections}
	shape := section.Value[transform.Shape](r, "compact.shape")
	if !r.Require("compact.shape", shape.Valid()) {
		return nil, r.Err
	}
	bwt, err := wavelet.Open(r)
	if err != nil {
		return nil, err
	}
	ix := &Index{
		shape:   shape,
		marks:   eliasfano.Open(r, "marks.", marksShape(shape)),
		samples: r.Packed("sa.samples", shape.SampleCount(), shape.SampleBits()),
		inverse: r.Packed("sa.inverse", inverseCount(shape), shape.SampleBits()),
	}
	if !r.Require("blocks.shape", bwt.Len() == shape.Rows() && bwt.Total(fm.Symbol(shape.Filler)) > 0) {
		return nil, r.Err
	}
	ix.setBWT(bwt)
	return ix, nil
}

// Verify checks every structure, and then that together they index one text.
func (ix *Index) Verify() error {
	if err := ix.bwt.Verify(); err != nil {
		return err
	}
	if err := ix.marks.Verify(); err != nil {
		return fmt.Errorf("marked rows: %w", err)
	}
	for i := range inverseCount(ix.shape) {
		if mark := int64(ix.inverse.Get(i)); mark >= ix.shape.SampleCount() || int64(ix.samples.Get(mark)) != i*inverseEvery {
			return fmt.Errorf("inverse sample %d is damaged", i)
		}
	}
	sample := func(row fm.Row) (int64, bool) {
		mark, ok := ix.marks.Rank(int64(row))
		if !ok {
			return 0, false
		}
		return int64(ix.samples.Get(mark)), true
	}
	return ix.shape.VerifyWalks(transform.Walker{Back: ix.back, Sample: sample}, ix.marks.Members)
}
