package align

import (
	"slices"
	"strings"

	hts "github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/align/internal/learn"
	"github.com/wavelign/wavelign/align/internal/path"
	"github.com/wavelign/wavelign/align/internal/short"
	"github.com/wavelign/wavelign/align/internal/trim"
	"github.com/wavelign/wavelign/formats/sam"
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

// Kept returns which bases of a read of the given length were left for aligning after trimming and cutting.
func (r *Result) Kept(length int) (from, to int) {
	return int(r.Cut5), length - r.Trimmed - int(r.Cut3)
}

// Adapters describes, for people to read, the adapters that Options.Trim found in use for the last batch.
func (w *Worker) Adapters() []string {
	if w.trimming == nil || w.trimming.trimmer == nil {
		return nil
	}
	return w.trimming.trimmer.Found()
}

// trimming hides the reads' tails from the aligner, which then cannot place them anywhere.
type trimming struct {
	options *Options
	// trimmer is nil if ends are only cut.
	trimmer *trim.Trimmer
	ends    []trim.Read
	inserts []Read
	tails   []tails
	cigars  hts.Cigar
}

// tails holds what Result will say of them.
type tails struct {
	cut5, cut3, trimmed int
	dropped             bool
}

// newTrimming returns nil if reads stay whole.
func newTrimming(o *Options) *trimming {
	switch {
	case o.Trim:
		trimmer := trim.New(o.adapters())
		trimmer.FilledInEnds = o.Bisulfite != NotBisulfite && o.Cut3[0] > 0
		return &trimming{options: o, trimmer: trimmer}
	case o.Cut5 != [2]int{} || o.Cut3 != [2]int{}:
		return &trimming{options: o}
	}
	return nil
}

// withoutTails returns a copy of the batch that has only the bases to be aligned.
func (w *Worker) withoutTails(turn learn.Turn, reads []Read) []Read {
	t := w.trimming
	t.inserts, t.tails = append(t.inserts[:0], reads...), t.tails[:0]
	if t.trimmer != nil {
		w.findAdapters(turn, reads)
	}
	for i := range t.inserts {
		r, mate := &t.inserts[i], 0
		if r.Role == Second {
			mate = 1
		}
		own := tails{dropped: t.options.DropTails && !hasModifications(r.Aux)}
		if t.trimmer != nil {
			own.trimmed = len(t.ends[i].Letters) - t.ends[i].Keep
		}
		insert := len(r.Seq) - own.trimmed
		own.cut5 = min(t.options.Cut5[mate], insert)
		own.cut3 = min(t.options.Cut3[mate], insert-own.cut5)
		r.keep(own.cut5, insert-own.cut3)
		t.tails = append(t.tails, own)
	}
	return t.inserts
}

// findAdapters sets where the inserts of short reads end.
func (w *Worker) findAdapters(turn learn.Turn, reads []Read) {
	t := w.trimming
	t.ends = t.ends[:0]
	for i := range reads {
		r, limit := &reads[i], short.MaxLength
		if r.Role == Single {
			limit = w.longestShort
		}
		end := trim.Read{HasMate: startsPair(reads, i)}
		if !w.isLong(r, limit) {
			end.Letters, end.Qualities = r.Seq, r.Qual
		}
		t.ends = append(t.ends, end)
	}
	t.trimmer.Trim(t.ends, turn.Adapters)
}

// keep leaves the bases and qualities between two offsets.
func (r *Read) keep(from, to int) {
	r.Seq, r.Qual = r.Seq[from:to], r.Qual[min(from, len(r.Qual)):min(to, len(r.Qual))]
}

func hasModifications(aux []byte) bool {
	if len(aux) == 0 {
		return false
	}
	record := sam.Record{Aux: aux}
	return record.Text(hts.Tag{'M', 'M'}) != nil || record.Text(hts.Tag{'M', 'm'}) != nil
}

func startsPair(reads []Read, i int) bool {
	return reads[i].Role == First && i+1 < len(reads) && reads[i+1].Role == Second
}

// clipTails makes some results, from that of the batch's read first on, cover the whole reads again, unless
// their tails are dropped.
func (t *trimming) clipTails(results []Result, first int) {
	t.cigars = t.cigars[:0]
	for i, own := range t.tails[first:][:len(results)] {
		result := &results[i]
		result.Cut5, result.Cut3, result.Trimmed, result.TailsDropped = uint16(own.cut5), uint16(own.cut3), own.trimmed, own.dropped
		head, tail := own.cut5, own.cut3+own.trimmed
		if own.dropped || head+tail == 0 {
			continue
		}
		t.clip(result.Parts, head, tail)
		for part := range result.Parts {
			t.clip(result.rivalsOf(part), head, tail)
		}
	}
}

func (t *trimming) clip(alignments []Alignment, head, tail int) {
	for i := range alignments {
		a, first := &alignments[i], len(t.cigars)
		before, after := head, tail
		if a.Reverse {
			before, after = tail, head
		}
		t.cigars = path.Append(t.cigars, first, hts.CigarSoftClipped, before)
		for _, op := range a.Cigar {
			t.cigars = path.Append(t.cigars, first, op.Type(), op.Len())
		}
		t.cigars = path.Append(t.cigars, first, hts.CigarSoftClipped, after)
		a.Cigar = slices.Clip(t.cigars[first:])
	}
}
