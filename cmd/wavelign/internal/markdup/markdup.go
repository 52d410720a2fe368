// Package markdup finds the fragments that are copies of one molecule, by the rules of
// `samtools markdup`. It sorts small signatures by 5' end, not the records, so neither deep
// coverage nor long clips make it hold more in memory.
package markdup

import (
	"bytes"

	"github.com/wavelign/wavelign/cmd/wavelign/internal/sorter"
)

// Finder collects the signatures of a whole run.
type Finder struct {
	sorter *sorter.Sorter
}

// NewFinder returns a Finder that sorts with the given options.
func NewFinder(options sorter.Options) (*Finder, error) {
	s, err := sorter.New(options)
	return &Finder{s}, err
}

// Close frees the Finder's memory and files.
func (f *Finder) Close() { f.sorter.Close() }

// Add takes the next batch, whose first fragment has the given number in the run.
func (f *Finder) Add(b *Batch, firstFragment uint64) error {
	start := 0
	for _, s := range b.signatures {
		item, err := f.sorter.Add(s.key, s.end-start)
		if err != nil {
			return err
		}
		if start += copy(item, b.data[start:s.end]); item[atKind] != rightEnd {
			le.PutUint64(item[atFragment:], firstFragment+le.Uint64(item[atFragment:]))
		}
	}
	return nil
}

// Set holds one bit for each fragment of the run.
type Set []uint64

// Has reports whether the fragment is a duplicate.
func (s Set) Has(fragment uint64) bool { return s[fragment/64]>>(fragment%64)&1 != 0 }

func (s Set) add(signature []byte) {
	fragment := le.Uint64(signature[atFragment:])
	s[fragment/64] |= 1 << (fragment % 64)
}

// Find returns the duplicates among the run's fragments.
func (f *Finder) Find(fragments uint64) (Set, error) {
	site := site{duplicates: make(Set, fragments/64+1)}
	err := f.sorter.Drain(func(key uint64, signature []byte) error {
		if key != site.key {
			site.finish()
			site.key = key
		}
		site.add(signature)
		return nil
	})
	site.finish()
	return site.duplicates, err
}

// class is what the copies of one molecule share, beside the site.
type class struct {
	otherEnd uint64
	library  uint32
	kind     byte
}

type candidate struct {
	class
	// best is the signature that has won so far.
	best []byte
}

// maxScanned is the most classes at one site that are searched without a map.
const maxScanned = 16

// site judges the signatures with one 5' end.
type site struct {
	key        uint64
	candidates []candidate
	crowded    map[class]int
	duplicates Set
}

func (s *site) add(signature []byte) {
	c := class{library: le.Uint32(signature[atLibrary:]), kind: signature[atKind]}
	if c.kind != loneRead {
		// Any end of a pair is noted for the lone reads' sake.
		s.candidate(class{library: c.library, kind: rightEnd})
	}
	if c.kind == rightEnd {
		return
	}
	c.otherEnd = le.Uint64(signature[atOtherEnd:])
	held := s.candidate(c)
	if len(held.best) > 0 {
		if !beats(signature, held.best) {
			s.duplicates.add(signature)
			return
		}
		s.duplicates.add(held.best)
	}
	held.best = append(held.best[:0], signature...)
}

func beats(signature, other []byte) bool {
	score, otherScore := le.Uint64(signature[atScore:]), le.Uint64(other[atScore:])
	return score > otherScore || score == otherScore && bytes.Compare(signature[atTieBreaker:], other[atTieBreaker:]) < 0
}

func (s *site) find(c class) (int, bool) {
	for i := range min(len(s.candidates), maxScanned) {
		if s.candidates[i].class == c {
			return i, true
		}
	}
	if s.crowded == nil {
		return 0, false
	}
	i, ok := s.crowded[c]
	return i, ok
}

// candidate returns the entry for a class, making it if need be.
func (s *site) candidate(c class) *candidate {
	if i, ok := s.find(c); ok {
		return &s.candidates[i]
	}
	i := len(s.candidates)
	if i == cap(s.candidates) {
		s.candidates = append(s.candidates, candidate{})
	}
	s.candidates = s.candidates[:i+1]
	added := &s.candidates[i]
	added.class, added.best = c, added.best[:0]
	if i == maxScanned {
		s.crowded = map[class]int{}
	}
	if i >= maxScanned {
		s.crowded[c] = i
	}
	return added
}

// finish lets pairs beat the lone reads that are left, and empties the site.
func (s *site) finish() {
	for i := range s.candidates {
		if c := &s.candidates[i]; c.kind == loneRead {
			if _, ok := s.find(class{library: c.library, kind: rightEnd}); ok {
				s.duplicates.add(c.best)
			}
		}
	}
	s.candidates, s.crowded = s.candidates[:0], nil
}
