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
	if c == other {
		return 0
	}
	return cmp.Or(cmp.Compare(c.otherEnd, other.otherEnd), cmp.Compare(c.library, other.library), cmp.Compare(c.kind, other.kind))
}

// family is the fragments at a site with one class and one UMI. That of lone reads also counts the
// pairs with an end at the site.
type family struct {
	class
	umi []byte
	// best is the signature that has won so far, or empty.
	best      signature
	fragments int32
	// number is the family's place in site.families, and absorber that of the family that absorbed it, or its own.
	number, absorber     int32
	hasPair, hasAbsorbed bool
}

func (f *family) isAbsorbed() bool { return f.absorber != f.number }

// maxScanned is the most families at one site that are searched without a table.
const maxScanned = 16

// site judges the signatures with one 5' end.
type site struct {
	// verdicts is nil while the site only counts.
	verdicts *Verdicts
	families list[family]
	// table is empty until there are more than maxScanned families.
	table   familyTable
	held    shelf
	hasLone bool
	byClass []*family

	// keepsCopies holds on to every fragment, for the search for optical duplicates.
	keepsCopies bool
	copies      list[placedCopy]
	squares     []copyInSquare
}

func (s *site) reset() {
	s.families.reset()
	s.table.reset()
	s.held.reset()
	s.copies.reset()
	s.hasLone = false
}

func (s *site) add(sig signature) {
	sig = s.held.hold(sig)
	familiesBefore, isLone := s.families.length, sig.kind() == loneRead
	f := s.join(class{library: sig.library(), kind: loneRead}, sig.umi())
	s.hasLone, f.hasPair = s.hasLone || isLone, f.hasPair || !isLone
	placed := placedCopy{sig, f.number, noFamily}
	if !isLone && sig.kind() != rightEnd {
		f = s.join(class{sig.otherEnd(), sig.library(), sig.kind()}, sig.umi())
		placed.asPair = f.number
	}
	hasWon := s.verdicts != nil && sig.kind() != rightEnd && s.contest(f, sig)
	if s.keepsCopies && sig.hasSpot() {
		s.copies.add(placed)
	} else if !hasWon && s.families.length == familiesBefore {
		s.held.dropLast(sig)
	}
}

// contest marks the worse of a signature and the family's best, and reports whether the signature won.
func (s *site) contest(f *family, sig signature) bool {
	if len(f.best) > 0 {
		if !sig.beats(f.best) {
			s.verdicts.raise(sig)
			return false
		}
		s.verdicts.raise(f.best)
	}
	f.best = sig
	return true
}

// join counts a fragment in its family of the given class. A new family keeps umi.
func (s *site) join(c class, umi []byte) *family {
	f := s.find(c, umi)
	if f == nil {
		number := int32(s.families.length)
		f = s.families.add(family{class: c, umi: umi, number: number, absorber: number})
		if s.families.length > maxScanned {
			s.table.update(&s.families)
		}
	}
	f.fragments++
	return f
}

// find returns nil if there is no such family.
func (s *site) find(c class, umi []byte) *family {
	if s.families.length > maxScanned {
		return s.table.find(&s.families, hashOf(c, umi), c, umi)
	}
	for f := range s.families.all {
		if f.class == c && bytes.Equal(f.umi, umi) {
			return f
		}
	}
	return nil
}

// eachClass visits the families that differ in nothing but their UMIs.
func (s *site) eachClass(visit func([]*family)) {
	s.byClass = slices.Grow(s.byClass[:0], s.families.length)
	for f := range s.families.all {
		if s.hasLone || f.kind != loneRead {
			s.byClass = append(s.byClass, f)
		}
	}
	slices.SortFunc(s.byClass, func(a, b *family) int { return a.compare(b.class) })
	for rest := s.byClass; len(rest) > 0; {
		n := 1
		for n < len(rest) && rest[n].class == rest[0].class {
			n++
		}
		visit(rest[:n])
		rest = rest[n:]
	}
}

// absorb makes a family whose UMI was misread a part of the molecule. Neither has been absorbed yet.
func (s *site) absorb(molecule, misread *family) {
	molecule.hasAbsorbed, molecule.hasPair = true, molecule.hasPair || misread.hasPair
	if len(misread.best) > 0 {
		s.contest(molecule, misread.best)
	}
	misread.absorber, misread.best = molecule.number, nil
}

// moleculeOf returns the family that stands for f's molecule.
func (s *site) moleculeOf(f *family) *family {
	for f.isAbsorbed() {
		f = s.families.at(int(f.absorber))
	}
	return f
}

// letPairsWin marks the lone reads that are left where a pair has an end.
func (s *site) letPairsWin() {
	for f := range s.families.all {
		if f.hasPair && len(f.best) > 0 {
			s.verdicts.raise(f.best)
		}
	}
}
