package compact

import (
	"math/bits"

	"github.com/wavelign/wavelign/index/internal/boost"
	"github.com/wavelign/wavelign/index/internal/construct"
	"github.com/wavelign/wavelign/index/internal/dna"
	"github.com/wavelign/wavelign/index/internal/fm"
	"github.com/wavelign/wavelign/index/internal/hybrid"
	"github.com/wavelign/wavelign/index/internal/packed"
	"github.com/wavelign/wavelign/index/internal/transform"
	"github.com/wavelign/wavelign/index/internal/wavelet"
)

const (
	// inverseEvery is how many samples share one inverse sample: more save room, and make Extract
	// start further from its range.
	inverseEvery = 8
	// unlistedBases is how much shorter the listed k-mers are than the fast layout's. Each base
	// fewer quarters the table and costs a seed one step.
	unlistedBases = 3
)

// BWT is a transform that package construct has finished.
type BWT interface {
	transform.BWT
	boost.BWT
	wavelet.Source
	// Alphabet returns a number that all symbols are below.
	Alphabet() int
	Free()
}

// Options configures Build.
type Options struct {
	SampleRate int64
	Threads    int
	// Text, if set, makes the index one of DNA for mapping, and becomes part of it.
	Text *dna.Text
	// Converted says that the transform is of the converted form of Text, which is then only borrowed.
	Converted bool
	// Listing is that of a DNA text with dense codes.
	Listing  *dna.Listing
	Progress func(stage string, done, total int64)
}

// Build makes the index of a transform, which it frees as it goes.
func Build(bwt BWT, o Options) (*Index, error) {
	defer bwt.Free()
	rows := int64(bwt.Outline().Rows)
	sampling, err := transform.Sample(bwt, o.SampleRate, o.Threads, func(done int64) { o.Progress("sampling positions", done, rows-1) })
	if err != nil {
		return nil, err
	}
	defer sampling.Free()
	trees, err := wavelet.Encode(bwt, rows, partition(bwt), o.Threads, func(done int64) { o.Progress("compressing", done, rows) })
	if err != nil {
		return nil, err
	}
	bwt.Free()
	ix := &Index{shape: sampling.Shape, form: form{InverseEvery: inverseEvery}}
	seeds := dna.SeedShape(rows-1, o.Converted)
	listed := seeds.Shorter(unlistedBases)
	if o.Text != nil {
		ix.form = form{K: int64(listed.K)}
	}
	ix.setBWT(trees)
	if err := ix.takeSamples(sampling); err != nil {
		return nil, err
	}
	sampling.Free()
	ix.tables.Listing = o.Listing
	if o.Text != nil {
		o.Progress("listing k-mers", 0, 0)
		ix.tables.Text, ix.tables.Kmers = o.Text, dna.SearchKmers(ix, listed, o.Threads)
		if listsCodes(seeds, ix.Len(), ix.codes()) {
			ix.form.Coded, ix.tables.Coded = 1, seeds.ListCoded(ix, o.Listing, o.Threads)
		}
	}
	return ix, nil
}

func partition(bwt BWT) []int64 {
	rows := bwt.Outline().Rows
	for pricer := wavelet.NewPricer(bwt, int64(rows)); ; {
		if starts, _ := boost.Partition(bwt, rows, bwt.Alphabet(), pricer); pricer.Accepts(len(starts)) {
			return starts
		}
	}
}

func (ix *Index) takeSamples(sampling *transform.Sampling) error {
	words, samples, err := sampling.Invert()
	if err != nil {
		return err
	}
	ix.marks, ix.samples = newMarks(words, ix.shape, ix.form.forMapping()), samples
	if !ix.form.forMapping() {
		ix.inverse = packed.New(ix.inverseCount(), ix.shape.SampleBits())
		for i := range ix.inverseCount() {
			mark, _ := ix.marks.rank(sampling.Row(i * ix.form.InverseEvery))
			ix.inverse.Set(i, uint64(mark))
		}
	}
	return nil
}

func (ix *Index) inverseCount() int64 { return (ix.shape.SampleCount()-1)/ix.form.InverseEvery + 1 }

func (ix *Index) codes() int64 { return dna.CountCodes(ix.Branches(nil, fm.Interval{Hi: ix.Rows()})) }

// listsCodes reports whether a text's coded k-mers are worth their room: no more than the fast
// layout of a plain text takes, or what no one would miss. Building them takes twice that.
func listsCodes(seeds dna.KmerShape, length, codes int64) bool {
	return codes > 0 && seeds.CodedBytes(length, codes) <= 4*length+16<<20
}

// BuildBytes returns the most memory that Build takes, its transform included, for a text of any
// bytes that holds at most so many different ones.
func BuildBytes(length int64, symbols int, sampleRate int64) int64 {
	shape := transform.Shape{Length: length, SampleRate: sampleRate}
	encoding, _ := wavelet.EncodeBytes(length, length*int64(bits.Len(uint(symbols-1))), symbols)
	sampling, _ := shape.SamplingBytes()
	return sampling + encoding + max(construct.ByteTransformBytes(length), samplesBytes(shape))
}

// DNABuildBytes is BuildBytes for a transform in bit planes whose marks have been discarded.
// The packed text is not included. It also returns what is held at the end, which bounds the index.
func DNABuildBytes(text dna.Census, sampleRate int64, converted bool) (most, afterwards int64) {
	length, shape := text.Length, transform.Shape{Length: text.Length, SampleRate: sampleRate}
	// No tree is worse than one that puts the rarest base beside a subtree of all rare symbols.
	treeBits := min(2*length+length/4+7*(text.Rare+1), 4*length+4)
	encoding, reading := wavelet.EncodeBytes(length, treeBits, dna.Symbols)
	sampling, _ := shape.SamplingBytes()
	seeds := dna.SeedShape(length, converted)
	tables := seeds.Shorter(unlistedBases).TableBytes()
	if listsCodes(seeds, length, text.Codes) {
		tables += seeds.CodedBytes(length, text.Codes)
	}
	// The plain bits of the trees are gone by the time that the samples are put in order.
	afterwards = encoding - treeBits/8 + samplesBytes(shape) + tables
	return sampling + max(construct.TransformBytes(length)-length/8+reading, encoding, afterwards), afterwards
}

// samplesBytes bounds what takeSamples allocates.
func samplesBytes(shape transform.Shape) int64 {
	_, inverting := shape.SamplingBytes()
	return inverting + max(hybrid.MostBytes(shape.Rows()), smallShape(shape).Size()+inverting/inverseEvery)
}
