package align

import (
	"slices"
	"strings"

	"github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/align/internal/learn"
	"github.com/wavelign/wavelign/align/internal/path"
	"github.com/wavelign/wavelign/align/internal/short"
	"github.com/wavelign/wavelign/align/internal/trim"
)

func (o *Options) adapters() []string {
	if o.Adapters == "" {
		return nil
	}
	return strings.Split(o.Adapters, ",")
}

func (o *Options) checkAdapters() error {
	for _, adapter := range o.adapters() {
		if err := trim.Check(adapter); err != nil {
			return err
		}
	}
	return nil
}

// trimming hides the reads' tails from the aligner, which then cannot place them anywhere.
type trimming struct {
	trimmer *trim.Trimmer
	ends    []trim.Read
	inserts []Read
	cigars  sam.Cigar
}

// withoutTails returns a copy of the batch in which short reads end with their inserts.
func (w *Worker) withoutTails(turn learn.Turn, reads []Read) []Read {
	t := w.trimming
	t.ends, t.inserts = slices.Grow(t.ends[:0], len(reads))[:len(reads)], append(t.inserts[:0], reads...)
	for i := range reads {
		r, limit := &reads[i], short.MaxLength
		if r.Role == Single {
			limit = w.longestShort
		}
		if t.ends[i] = (trim.Read{}); !w.isLong(r, limit) {
			t.ends[i] = trim.Read{Letters: r.Seq, Qualities: r.Qual}
		}
		t.ends[i].HasMate = startsPair(reads, i)
	}
	t.trimmer.Trim(t.ends, turn.Adapters)
	for i := range t.ends {
		if end, r := &t.ends[i], &t.inserts[i]; end.Keep < len(end.Letters) {
			r.Seq, r.Qual = r.Seq[:end.Keep], r.Qual[:min(end.Keep, len(r.Qual))]
		}
	}
	return t.inserts
}

func startsPair(reads []Read, i int) bool {
	return reads[i].Role == First && i+1 < len(reads) && reads[i+1].Role == Second
}

// clipTails makes the results cover the whole reads again.
func (t *trimming) clipTails(results []Result) {
	t.cigars = t.cigars[:0]
	for i := range t.ends {
		result := &results[i]
		if result.Trimmed = len(t.ends[i].Letters) - t.ends[i].Keep; result.Trimmed > 0 {
			t.clip(result.Parts, result.Trimmed)
			for part := range result.Parts {
				t.clip(result.rivalsOf(part), result.Trimmed)
			}
		}
	}
}

func (t *trimming) clip(alignments []Alignment, tail int) {
	for i := range alignments {
		a, first := &alignments[i], len(t.cigars)
		before, after := 0, tail
		if a.Reverse {
			before, after = tail, 0
		}
		t.cigars = path.Append(t.cigars, first, sam.CigarSoftClipped, before)
		for _, op := range a.Cigar {
			t.cigars = path.Append(t.cigars, first, op.Type(), op.Len())
		}
		t.cigars = path.Append(t.cigars, first, sam.CigarSoftClipped, after)
		a.Cigar = slices.Clip(t.cigars[first:])
	}
}
