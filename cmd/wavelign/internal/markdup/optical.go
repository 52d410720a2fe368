package markdup

import (
	"bytes"
	"cmp"
	"slices"
)

// placedCopy is a signature that has a spot, and the families in which it counts.
type placedCopy struct {
	signature
	// asLone is its family among the lone reads. asPair is noFamily unless it is a pair's own signature.
	asLone, asPair int32
}

const noFamily = -1

// square is a part of a tile, as seen by one molecule. Its side is such that all spots in it are within
// the optical distance of each other, and all that are within it of those lie in the eight squares around.
type square struct {
	tile        uint64
	column, row int64
	molecule    int32
}

func (s square) compare(other square) int {
	switch {
	case s.molecule != other.molecule:
		return cmp.Compare(s.molecule, other.molecule)
	case s.tile != other.tile:
		return cmp.Compare(s.tile, other.tile)
	case s.column != other.column:
		return cmp.Compare(s.column, other.column)
	}
	return cmp.Compare(s.row, other.row)
}

type copyInSquare struct {
	square
	*placedCopy
}

// markOptical raises each duplicate that lies within distance of a better copy of its molecule.
func (s *site) markOptical(distance int64) {
	s.markOpticalAmong(distance, func(c *placedCopy) int32 { return c.asPair })
	if s.hasLone {
		s.markOpticalAmong(distance, func(c *placedCopy) int32 { return c.asLone })
	}
}

// markOpticalAmong compares only the best copy in each square with others, so each is looked at ten times at most.
func (s *site) markOpticalAmong(distance int64, familyOf func(*placedCopy) int32) {
	s.fillSquares(distance, familyOf)
	for rest := s.squares; len(rest) > 0; {
		best, n := rest[0], 1
		for ; n < len(rest) && rest[n].square == best.square; n++ {
			worse := rest[n]
			if s.mayBeOptical(best) && s.outranks(worse.signature, best.signature) {
				best, worse = worse, best
			}
			if s.mayBeOptical(worse) {
				s.verdicts.raise(worse.signature)
			}
		}
		if s.mayBeOptical(best) && s.hasBetterNeighbour(best, distance) {
			s.verdicts.raise(best.signature)
		}
		rest = rest[n:]
	}
}

func (s *site) fillSquares(distance int64, familyOf func(*placedCopy) int32) {
	side := uint64(distance) + 1
	s.squares = slices.Grow(s.squares[:0], s.copies.length)
	for c := range s.copies.all {
		if number := familyOf(c); number != noFamily {
			at, molecule := c.spot(), s.moleculeOf(s.families.at(int(number)))
			s.squares = append(s.squares, copyInSquare{square{at.tile, int64(uint64(at.x) / side), int64(uint64(at.y) / side), molecule.number}, c})
		}
	}
	slices.SortFunc(s.squares, func(a, b copyInSquare) int { return a.compare(b.square) })
}

// mayBeOptical is false of originals, and of the pairs that count among lone reads.
func (s *site) mayBeOptical(c copyInSquare) bool {
	return c.kind() == s.families.at(int(c.molecule)).kind && s.verdicts.Of(c.fragment()) == Duplicate
}

func (s *site) hasBetterNeighbour(c copyInSquare, distance int64) bool {
	at := c.spot()
	for column := c.column - 1; column <= c.column+1; column++ {
		first, last := square{c.tile, column, c.row - 1, c.molecule}, square{c.tile, column, c.row + 1, c.molecule}
		start, _ := slices.BinarySearchFunc(s.squares, first, copyInSquare.compare)
		for _, other := range s.squares[start:] {
			if other.compare(last) > 0 {
				break
			}
			if other.square != c.square && at.distanceTo(other.spot()) <= distance && s.outranks(other.signature, c.signature) {
				return true
			}
		}
	}
	return false
}

// distanceTo is the greater of the distances along the two axes.
func (s spot) distanceTo(other spot) int64 {
	return max(s.x-other.x, other.x-s.x, s.y-other.y, other.y-s.y)
}

// outranks compares another copy with a duplicate as samtools does, which orders equal duplicates
// by name even if they are lone reads. Copies of two kinds are a pair and a lone read.
func (s *site) outranks(other, duplicate signature) bool {
	switch {
	case other.kind() != duplicate.kind() || s.verdicts.Of(other.fragment()) == Original:
		return true
	case other.score() == duplicate.score() && !bytes.Equal(other.name(), duplicate.name()):
		return bytes.Compare(other.name(), duplicate.name()) < 0
	}
	return other.beats(duplicate)
}
