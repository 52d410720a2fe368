package compact

import (
	"fmt"
	"runtime"

	"github.com/wavelign/wavelign/index/internal/dna"
	"github.com/wavelign/wavelign/index/internal/fm"
	"github.com/wavelign/wavelign/index/internal/section"
	"github.com/wavelign/wavelign/index/internal/transform"
	"github.com/wavelign/wavelign/index/internal/wavelet"
)

const (
	formSection = "compact.form"
	// mostInverseEvery keeps the distance between inverse samples from overflowing.
	mostInverseEvery = 1 << 16
)

// rrrForm is the form of every index with RRR vectors, none of which stores it.
var rrrForm = form{InverseEvery: 2}

// Sections returns everything that Open needs.
func (ix *Index) Sections() []fm.Section {
	sections := append(ix.bwt.Sections(), ix.marks.sections()...)
	sections = append(sections,
		section.Of("compact.shape", []transform.Shape{ix.shape}),
		section.Of(formSection, []form{ix.form}),
		section.Of("sa.samples", ix.samples.Data))
	sections = append(sections, ix.tables.Listing.Sections()...)
	if !ix.form.forMapping() {
		return append(sections, section.Of("sa.inverse", ix.inverse.Data))
	}
	if !ix.tables.Converted() {
		sections = append(sections, ix.tables.Text.Sections()...)
	}
	sections = append(sections, ix.tables.Kmers.Sections()...)
	if ix.tables.Coded != nil {
		sections = append(sections, ix.tables.Coded.Sections()...)
	}
	return sections
}

// Open views sections as an index, checking that their sizes agree.
func Open(sections []fm.Section) (*Index, error) { return OpenConverted(sections, nil) }

// OpenConverted is Open for the index of the converted form of a text, if one is given.
func OpenConverted(sections []fm.Section, original *dna.Text) (*Index, error) {
	r := &section.Reader{Sections: sections}
	return open(r, section.Value[form](r, formSection), wavelet.Hybrid, original)
}

// OpenRRR is Open for the compact layout of the first release.
func OpenRRR(sections []fm.Section) (*Index, error) {
	return open(&section.Reader{Sections: sections}, rrrForm, wavelet.RRR, nil)
}

func (f form) fits(seeds dna.KmerShape) bool {
	if f.forMapping() {
		return f.InverseEvery == 0 && f.K <= int64(seeds.K) && uint64(f.Coded) <= 1
	}
	return !seeds.Converted && f == form{InverseEvery: f.InverseEvery} && f.InverseEvery >= 1 && f.InverseEvery <= mostInverseEvery
}

func open(r *section.Reader, f form, coding wavelet.Coding, original *dna.Text) (*Index, error) {
	shape := section.Value[transform.Shape](r, "compact.shape")
	seeds := dna.SeedShape(shape.Length, original != nil)
	if !r.Require("compact.shape", shape.Valid()) || !r.Require(formSection, f.fits(seeds)) {
		return nil, r.Err
	}
	bwt, err := wavelet.Open(r, coding)
	if err != nil {
		return nil, err
	}
	ix := &Index{
		shape: shape, form: f,
		marks:   openMarks(r, shape, f.forMapping()),
		samples: r.Packed("sa.samples", shape.SampleCount(), shape.SampleBits()),
	}
	ix.tables.Listing = dna.OpenListing(r, seeds)
	if f.forMapping() {
		ix.tables.Text = dna.OpenOrBorrowText(r, shape.Length, original)
		ix.tables.Kmers = dna.OpenKmers(r, seeds.Shorter(seeds.K-int(f.K)), shape.Length)
	} else {
		ix.inverse = r.Packed("sa.inverse", ix.inverseCount(), shape.SampleBits())
	}
	if f.Coded == 1 {
		ix.tables.Coded = dna.OpenCoded(r, seeds, ix.tables.Listing, shape.Length, true)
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
	if err := ix.marks.verify(ix.shape); err != nil {
		return fmt.Errorf("marked rows: %w", err)
	}
	if err := ix.tables.Listing.Verify(); err != nil {
		return err
	}
	walker := transform.Walker{Back: ix.back, Sample: func(row fm.Row) (int64, bool) {
		mark, ok := ix.marks.rank(row)
		if !ok {
			return 0, false
		}
		return int64(ix.samples.Get(mark)), true
	}}
	verifyRest := ix.verifyInverse
	if ix.form.forMapping() {
		verifyRest, walker.Holds = ix.verifyKmers, func(pos int64, symbol fm.Symbol) bool {
			var stored [1]fm.Symbol
			ix.tables.Extract(stored[:], fm.Pos(pos))
			return stored[0] == symbol
		}
	}
	if err := ix.shape.VerifyWalks(walker, ix.markedRows); err != nil {
		return err
	}
	return verifyRest()
}

func (ix *Index) verifyInverse() error {
	for i := range ix.inverseCount() {
		if mark := int64(ix.inverse.Get(i)); mark >= ix.shape.SampleCount() || int64(ix.samples.Get(mark)) != i*ix.form.InverseEvery {
			return fmt.Errorf("inverse sample %d is damaged", i)
		}
	}
	return nil
}

func (ix *Index) verifyKmers() error {
	threads := runtime.GOMAXPROCS(0)
	err := dna.SameSections(ix.tables.Kmers.Sections(), dna.SearchKmers(ix, ix.tables.Kmers.KmerShape, threads).Sections())
	if err != nil || ix.tables.Coded == nil {
		return err
	}
	seeds := dna.SeedShape(ix.Len(), ix.tables.Converted())
	return dna.SameSections(ix.tables.Coded.Sections(), seeds.ListCoded(ix, ix.tables.Listing, threads).Sections())
}
