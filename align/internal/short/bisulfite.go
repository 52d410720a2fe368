package short

import (
	"github.com/wavelign/wavelign/align/internal/model"
	"github.com/wavelign/wavelign/align/internal/seq"
)

// In a non-directional library a read's bases nearly always tell how it was converted. Where they
// do not, or its mate's disagree, it is seeded under both conversions, and all its hits compete.

const (
	// retainedPenalty is that of a C outside CpG that was not converted. It allows for one in four, as in a plant.
	retainedPenalty = 6 * model.Phred
	// decisive is the lead of one conversion from which the other is not searched.
	decisive = 60 * model.Phred
)

// convert tells the reads of a fragment that has just been admitted how they were converted.
func (m *Mapper) convert(f *fragment) {
	protocol := &m.Judge.Protocol
	// leads holds what each read's bases say for the conversion that the protocol gives it.
	var leads [2]model.Penalty
	for i := range f.count {
		r := &f.reads[i]
		r.Usual = protocol.Conversion
		if r.Second {
			r.Usual = r.Usual.Opposite()
		}
		if protocol.EitherConversion {
			treated := r.Usual.TreatedStrand()
			leads[i] = model.Penalty(r.Retained(treated^1)-r.Retained(treated)) * retainedPenalty
		}
	}
	turned := leads[0]+leads[1] < 0
	for i := range f.count {
		r, lead := &f.reads[i], leads[i]
		if turned {
			r.Usual, lead = r.Usual.Opposite(), -lead
		}
		r.Unusual = max(0, lead)
		m.reads.Convert(r.bases(), r.Usual, protocol.EitherConversion && lead < decisive)
	}
}

// viewBeside gives a read the conversion that it would have beside a hit of its mate, if it can have that.
func (r *read) viewBeside(mates seq.Conversion) {
	if r.EitherConversion {
		r.View(mates.Opposite())
	}
}
