package markdup

import (
	"bytes"
	"cmp"
	"slices"
)

// class is what the copies of one molecule share, beside the site and the UMI.
type class struct {
	otherEnd uint64
	library  uint32
	kind     byte
}

func (c class) compare(other class) int {
	return cmp.Or(cmp.Compare(c.otherEnd, other.otherEnd), cmp.Compare(c.library, other.library), cmp.Compare(c.kind, other.kind))
}

// family is the fragments at a site with one class and one UMI. That of lone reads also counts the
// pairs with an end at the site.
type family struct {
	class
	umi       []byte
	fragments int
	hasPair   bool
	// best is the signature that has won so far, or empty.
	best signature
	// number is the family's place in site.families, and molecule that of the family that
	// absorbed it, or its own.
	number, molecule int
	hasAbsorbed      bool
}

type familyKey struct {
	class
	umi string
}

// maxScanned is the most families at one site that are searched without a map.
const maxScanned = 16

// site judges the signatures with one 5' end.
type site struct {
	// verdicts is nil while the site only counts.
	verdicts *Verdicts
	families []family
	crowded  map[familyKey]int
	hasLone  bool
	byClass  []*family

	// keepsCopies holds on to every fragment, for the search for optical duplicates.
	keepsCopies bool
	copies      []copyOnCell
	copyData    []byte
}

func (s *site) reset() {
	s.families, s.crowded, s.hasLone = s.families[:0], nil, false
	s.copies, s.copyData = s.copies[:0], s.copyData[:0]
}

func (s *site) add(sig signature) {
	isLone := sig.kind() == loneRead
	f := s.join(class{library: sig.library(), kind: loneRead}, sig)
	s.hasLone, f.hasPair = s.hasLone || isLone, f.hasPair || !isLone
	if sig.kind() == rightEnd {
		return
	}
	if !isLone {
		f = s.join(class{sig.otherEnd(), sig.library(), sig.kind()}, sig)
	}
	if s.verdicts != nil {
		s.contest(f, sig)
	}
}

// contest marks the worse of a signature and the family's best.
func (s *site) contest(f *family, sig signature) {
	if len(f.best) > 0 {
		if !sig.beats(f.best) {
			s.verdicts.raise(sig)
			return
		}
		s.verdicts.raise(f.best)
	}
	f.best = append(f.best[:0], sig...)
}

// join counts a fragment in its family of the given class, which is valid until the next call.
func (s *site) join(c class, sig signature) *family {
	f := s.family(c, sig.umi())
	if f.fragments++; s.keepsCopies {
		s.keep(f, sig)
	}
	return f
}

func (s *site) family(c class, umi []byte) *family {
	for i := range min(len(s.families), maxScanned) {
		if f := &s.families[i]; f.class == c && bytes.Equal(f.umi, umi) {
			return f
		}
	}
	if i, ok := s.crowded[familyKey{c, string(umi)}]; ok {
		return &s.families[i]
	}
	i := len(s.families)
	s.families = slices.Grow(s.families, 1)[:i+1]
	f := &s.families[i]
	*f = family{class: c, umi: append(f.umi[:0], umi...), best: f.best[:0], number: i, molecule: i}
	if i == maxScanned {
		s.crowded = map[familyKey]int{}
	}
	if i >= maxScanned {
		s.crowded[familyKey{c, string(umi)}] = i
	}
	return f
}

// eachClass visits the families that differ in nothing but their UMIs, the largest first.
func (s *site) eachClass(visit func([]*family)) {
	s.byClass = s.byClass[:0]
	for i := range s.families {
		if f := &s.families[i]; s.hasLone || f.kind != loneRead {
			s.byClass = append(s.byClass, f)
		}
	}
	slices.SortFunc(s.byClass, func(a, b *family) int {
		return cmp.Or(a.compare(b.class), cmp.Compare(b.fragments, a.fragments), bytes.Compare(a.umi, b.umi))
	})
	for rest := s.byClass; len(rest) > 0; {
		n := 1
		for n < len(rest) && rest[n].class == rest[0].class {
			n++
		}
		visit(rest[:n])
		rest = rest[n:]
	}
}

// absorb makes a family whose UMI was misread a part of the molecule.
func (s *site) absorb(molecule, misread *family) {
	molecule.hasAbsorbed, molecule.hasPair = true, molecule.hasPair || misread.hasPair
	if len(misread.best) > 0 {
		s.contest(molecule, misread.best)
	}
	misread.molecule, misread.best = molecule.number, misread.best[:0]
}

// letPairsWin marks the lone reads that are left where a pair has an end.
func (s *site) letPairsWin() {
	for i := range s.families {
		if f := &s.families[i]; f.hasPair && len(f.best) > 0 {
			s.verdicts.raise(f.best)
		}
	}
}
