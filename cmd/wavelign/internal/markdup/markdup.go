// Package markdup finds the fragments that are copies of one molecule, by the rules of
// `samtools markdup`. It sorts small signatures by 5' end, not the records, so neither deep
// coverage nor long clips make it hold more than one site's signatures in memory.
package markdup

import "github.com/wavelign/wavelign/cmd/wavelign/internal/sorter"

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

// Add takes the next batch, whose first fragment has the given number in the run.
func (f *Finder) Add(b *Batch, firstFragment uint64) error {
	if f.counts.Fragments() == 0 && b.WithoutUMI > 0 && b.WithoutUMI == b.Fragments() {
		return f.rules.lackOfUMIs()
	}
	f.counts.Add(b.Counts)
	start := 0
	for _, s := range b.signatures {
		item, err := f.sorter.Add(s.key, s.end-start)
		if err != nil {
			return err
		}
		if start += copy(item, b.data[start:s.end]); len(item) > atFragment {
			le.PutUint64(item[atFragment:], firstFragment+signature(item).fragment())
		}
	}
	return nil
}

// Verdict says what a fragment is.
type Verdict uint8

// An optical duplicate arose on the flow cell, any other in the making of the library.
const (
	Original Verdict = iota
	Duplicate
	OpticalDuplicate
)

// Verdicts holds two bits for each fragment of the run.
type Verdicts struct {
	Counts
	bits []byte
}

// Of returns the verdict on a fragment.
func (v *Verdicts) Of(fragment uint64) Verdict {
	return Verdict(v.bits[fragment/4] >> (fragment % 4 * 2) & 3)
}

// raise makes an original a duplicate, or a duplicate an optical one.
func (v *Verdicts) raise(s signature) {
	fragment, tally := s.fragment(), &v.Pairs
	if s.kind() == loneRead {
		tally = &v.Lone
	}
	if v.Of(fragment) == Original {
		tally.Duplicates++
	} else {
		tally.Optical++
	}
	v.bits[fragment/4] += 1 << (fragment % 4 * 2)
}

// Find judges the run's fragments.
func (f *Finder) Find(fragments uint64) (*Verdicts, error) {
	var misreadings misreadings
	if f.rules.UMI != "" {
		survey := &site{}
		if err := f.visit(survey, func() { survey.eachClass(misreadings.survey) }); err != nil {
			return nil, err
		}
	}
	verdicts := &Verdicts{Counts: f.counts, bits: make([]byte, fragments/4+1)}
	s := &site{verdicts: verdicts, keepsCopies: f.rules.OpticalDistance > 0}
	merge := misreadings.merger(s.absorb)
	err := f.visit(s, func() {
		if f.rules.UMI != "" {
			s.eachClass(merge)
		}
		s.letPairsWin()
		s.markOptical(int64(f.rules.OpticalDistance))
	})
	return verdicts, err
}

// visit fills s with each site in turn that has more than one signature, and calls judge.
func (f *Finder) visit(s *site, judge func()) error {
	var at uint64
	var first signature
	finish := func() {
		if len(s.families) > 0 {
			judge()
			s.reset()
		}
	}
	err := f.sorter.Drain(func(key uint64, item []byte) error {
		if key != at || len(first) == 0 {
			finish()
			at, first = key, append(first[:0], item...)
			return nil
		}
		if len(s.families) == 0 {
			s.add(first)
		}
		s.add(item)
		return nil
	})
	finish()
	return err
}
