// Package markdup finds the fragments that are copies of one molecule, by the rules of
// `samtools markdup`. It sorts small signatures by 5' end, not the records, so neither deep
// coverage nor long clips make it hold more than one site's signatures in memory.
package markdup

import (
	"github.com/wavelign/wavelign/cmd/wavelign/internal/cores"
	"github.com/wavelign/wavelign/cmd/wavelign/internal/sorter"
)

// Finder collects the signatures of a whole run.
type Finder struct {
	rules  Rules
	sorter *sorter.Sorter
	counts Counts
}

// NewFinder returns a Finder that sorts with the given options.
func NewFinder(rules Rules, options sorter.Options) (*Finder, error) {
	s, err := sorter.New(options)
	if err != nil {
		return nil, err
	}
	return &Finder{rules: rules, sorter: s}, nil
}

// Close frees the Finder's memory and files.
func (f *Finder) Close() { f.sorter.Close() }

// Count takes note of each batch, in order.
func (f *Finder) Count(b *Batch) error {
	if f.counts.Fragments() == 0 && b.WithoutUMI > 0 && b.WithoutUMI == b.Fragments() {
		return f.rules.lackOfUMIs()
	}
	f.counts.Add(b.Counts)
	return nil
}

// Add uses up a batch whose first fragment has the given number. Goroutines may call it at once.
func (f *Finder) Add(b *Batch, firstFragment uint64) error {
	start := 0
	for _, s := range b.signatures {
		if item := b.data[start:s.End]; len(item) > atFragment {
			le.PutUint64(item[atFragment:], firstFragment+signature(item).fragment())
		}
		start = s.End
	}
	const signaturesPerFragment = 2
	return f.sorter.Add(b.signatures, b.data, firstFragment*signaturesPerFragment)
}

// judge is one thread's share of Find.
type judge struct {
	reader      sorter.Reader
	site        site
	misreadings misreadings
}

// Find judges the run's fragments, of which each series has the given number.
func (f *Finder) Find(fragments []uint64) (*Verdicts, error) {
	order, err := f.sorter.Finish(sorter.Plan{WholeKeys: true})
	if err != nil {
		return nil, err
	}
	judges := make([]judge, order.Threads)
	for i := range judges {
		judges[i].misreadings.site = &judges[i].site
	}
	var survey umiSurvey
	if f.rules.UMI != "" {
		if survey, err = surveyUMIs(order, judges); err != nil {
			return nil, err
		}
	}
	verdicts := newVerdicts(fragments)
	for i := range judges {
		judges[i].site.verdicts, judges[i].site.keepsCopies = &Verdicts{bits: verdicts.bits}, f.rules.OpticalDistance > 0
		judges[i].misreadings.umiSurvey = survey
	}
	err = cores.Share(len(judges), order.Parts(), func(thread, part int) error {
		j := &judges[thread]
		return j.visit(order, part, func() {
			if f.rules.UMI != "" {
				j.site.eachClass(j.misreadings.merge)
			}
			j.site.letPairsWin()
			if f.rules.OpticalDistance > 0 {
				j.site.markOptical(int64(f.rules.OpticalDistance))
			}
		})
	})
	verdicts.Counts = f.counts
	for i := range judges {
		verdicts.Add(judges[i].site.verdicts.Counts)
	}
	return verdicts, err
}

// surveyUMIs adds up the parts in their order, so that rounding does not depend on the threads.
func surveyUMIs(order *sorter.Order, judges []judge) (total umiSurvey, err error) {
	parts := make([]umiSurvey, order.Parts())
	err = cores.Share(len(judges), len(parts), func(thread, part int) error {
		j := &judges[thread]
		err := j.visit(order, part, func() { j.site.eachClass(j.misreadings.survey) })
		parts[part], j.misreadings.umiSurvey = j.misreadings.umiSurvey, umiSurvey{}
		return err
	})
	for _, part := range parts {
		total = umiSurvey{total.bases + part.bases, total.neighbours + part.neighbours, total.byChance + part.byChance}
	}
	return total, err
}

// visit fills j.site with each site of a part that has more than one signature, and calls decide.
func (j *judge) visit(order *sorter.Order, part int, decide func()) error {
	var at uint64
	var first signature
	s := &j.site
	finish := func() {
		if s.families.length > 0 {
			decide()
			s.reset()
		}
	}
	err := j.reader.Drain(order, part, func(key, _ uint64, item []byte) error {
		if key != at || len(first) == 0 {
			finish()
			at, first = key, append(first[:0], item...)
			return nil
		}
		if s.families.length == 0 {
			s.add(first)
		}
		s.add(item)
		return nil
	})
	finish()
	return err
}
