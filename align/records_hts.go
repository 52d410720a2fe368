package align

import (
	"errors"
	"slices"

	hts "github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/formats/sam"
	"github.com/wavelign/wavelign/index"
)

// Header returns a new biogo/hts header that lists the reference's contigs. It fails if SAM cannot
// hold one of them.
func (m *Mapper) Header() (*hts.Header, error) {
	header := sam.Header{References: References(m.index.Contigs())}
	for number, isAlt := range m.contigs.IsAlt {
		if isAlt {
			header.Alternates = append(header.Alternates, number)
		}
	}
	text, err := header.MarshalText()
	if err != nil {
		return nil, err
	}
	return hts.NewHeader(text, nil)
}

// Map aligns a batch of reads and returns their records, which refer to header's references. The
// header must list the contigs that Header does. A CIGAR of over 65,535 operations comes in a CG
// field, as BAM holds it.
//
// Each call sets up scratch space and learns insert sizes anew, so give it thousands of reads.
// A Worker and a Recorder do the same work without allocating.
func (m *Mapper) Map(header *hts.Header, reads []Read) ([]*hts.Record, error) {
	contigs, refs := m.index.Contigs(), header.Refs()
	if !slices.EqualFunc(contigs, refs, func(c index.Contig, r *hts.Reference) bool { return c.Length == int64(r.Len()) }) {
		return nil, errors.New("the header is that of another reference")
	}
	if err := checkPairs(reads); err != nil {
		return nil, err
	}
	records := make([]*hts.Record, 0, len(reads))
	recorder := NewRecorder(contigs, RecordOptions{AlwaysCompatibleEdits: m.index.HasAmbiguityCodes()})
	err := recorder.Records(reads, m.NewWorker().Align(reads), "", func(r *sam.Record) {
		records = append(records, r.HTS(header))
	})
	if err != nil {
		return nil, err
	}
	return records, nil
}
