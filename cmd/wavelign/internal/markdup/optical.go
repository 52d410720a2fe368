package markdup

import (
	"bytes"
	"cmp"
	"slices"
)

// spot is a read's place on the flow cell.
type spot struct {
	// tile is the start of the name, which also names the lane and the run.
	tile []byte
	x, y int64
}

// spotOf reads the names of Illumina's machines: fields between colons that end in X and Y, which
// the present form, of seven, may follow with a UMI.
func spotOf(name []byte) (s spot, ok bool) {
	fields := bytes.Count(name, []byte{':'}) + 1
	if fields != 4 && fields != 5 && fields < 7 {
		return s, false
	}
	at := 0
	for range min(fields, 7) - 2 {
		at += bytes.IndexByte(name[at:], ':') + 1
	}
	x, y, _ := bytes.Cut(name[at:], []byte{':'})
	s = spot{name[:at], leadingNumber(x), leadingNumber(y)}
	return s, s.x >= 0 && s.y >= 0
}

// leadingNumber returns -1 if text does not start with a digit.
func leadingNumber(text []byte) int64 {
	const maxDigits = 18
	number := int64(-1)
	for _, digit := range text[:min(len(text), maxDigits)] {
		if digit -= '0'; digit > 9 {
			break
		}
		number = 10*max(number, 0) + int64(digit)
	}
	return number
}

// copyOnCell is one fragment of a family.
type copyOnCell struct {
	spot
	signature
	family int
}

func (s *site) keep(f *family, sig signature) {
	// Growing copyData leaves the earlier signatures intact in its old memory.
	s.copyData = append(s.copyData, sig...)
	sig = s.copyData[len(s.copyData)-len(sig):]
	if place, ok := spotOf(sig.name()); ok {
		s.copies = append(s.copies, copyOnCell{place, sig, f.number})
	}
}

// markOptical raises each duplicate that lies within distance of a better copy of its molecule.
func (s *site) markOptical(distance int64) {
	s.copies = slices.DeleteFunc(s.copies, func(c copyOnCell) bool { return !s.hasLone && s.families[c.family].kind == loneRead })
	for i := range s.copies {
		s.copies[i].family = s.families[s.copies[i].family].molecule
	}
	byTile := func(a, b *copyOnCell) int {
		return cmp.Or(cmp.Compare(a.family, b.family), bytes.Compare(a.tile, b.tile))
	}
	slices.SortFunc(s.copies, func(a, b copyOnCell) int { return cmp.Or(byTile(&a, &b), cmp.Compare(a.x, b.x)) })
	for i := range s.copies {
		c := &s.copies[i]
		if c.kind() != s.families[c.family].kind || s.verdicts.Of(c.fragment()) != Duplicate {
			continue
		}
		hasBetterNeighbour := func(step int) bool {
			for j := i + step; j >= 0 && j < len(s.copies); j += step {
				other := &s.copies[j]
				if max(c.x-other.x, other.x-c.x) > distance || byTile(c, other) != 0 {
					break
				}
				if max(c.y-other.y, other.y-c.y) <= distance && s.outranks(other.signature, c.signature) {
					return true
				}
			}
			return false
		}
		if hasBetterNeighbour(-1) || hasBetterNeighbour(1) {
			s.verdicts.raise(c.signature)
		}
	}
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
