// Package pair knows how the two reads of a fragment lie on the reference.
package pair

import (
	"github.com/wavelign/wavelign/align/internal/extend"
	"github.com/wavelign/wavelign/align/internal/model"
	"github.com/wavelign/wavelign/align/internal/seq"
	"github.com/wavelign/wavelign/index"
)

// An orientation says where the second read's 5' end lies from the first's, and on which strand.
type orientation uint8

const (
	inward orientation = iota
	outward
	secondAhead
	secondBehind
	orientations
)

// Model gives the likely lengths of fragments in each orientation.
type Model struct {
	inserts [orientations]model.Inserts
	// rarity is the penalty of an orientation's commonest length, against that of all.
	rarity [orientations]model.Penalty
	// Peak is the chance of the commonest length of all.
	Peak float64
	// reach is the greatest length of a pair.
	reach int64
}

// Inward returns a model of inward pairs alone.
func Inward(inserts model.Inserts) Model {
	return Model{inserts: [orientations]model.Inserts{inward: inserts}, Peak: inserts.Peak, reach: inserts.Reach}
}

// Bound makes every inward pair up to the given length proper, and rules out all longer pairs.
func (m *Model) Bound(longest int64) {
	if m.inserts[inward].Max == 0 {
		// The library has shown no such pairs.
		m.rarity[inward] = model.PenaltyOf(min(1, minShare/float64(longest)/m.Peak))
	}
	m.inserts[inward].Widen(longest)
	for o := range m.inserts {
		m.inserts[o].Limit(longest)
	}
	m.reach = longest
}

// Reach returns the greatest length of a pair.
func (m *Model) Reach() int64 { return m.reach }

// fivePrime returns the contig offset at which a hit's read starts.
func fivePrime(hit *extend.Hit) int64 {
	if hit.Strand == seq.Reverse {
		return int64(hit.End - hit.Origin)
	}
	return int64(hit.Start - hit.Origin)
}

// ahead returns how far the second read's 5' end lies from the first's, in the direction of the first. On a circle
// that is the way forward; the way back is a turn less.
func ahead(first, second *extend.Hit) int64 {
	way := fivePrime(second) - fivePrime(first)
	if first.Strand == seq.Reverse {
		way = -way
	}
	if period := int64(first.Period); period > 0 {
		return ((way-1)%period+period)%period + 1
	}
	return way
}

func orient(first, second *extend.Hit, ahead int64) (orientation, int64) {
	o := inward
	if first.Strand == second.Strand {
		o = secondAhead
	}
	if ahead <= 0 {
		return o + 1, -ahead
	}
	return o, ahead
}

// areCompatible reports whether two hits could be of one molecule, at whatever distance.
func areCompatible(first, second *extend.Hit) bool {
	return first.Contig == second.Contig && first.Conversion == second.Conversion.Opposite()
}

// Penalty returns the penalty of a pair's length against the commonest, or model.Impossible if the
// two hits cannot be of one fragment.
func (m *Model) Penalty(first, second *extend.Hit) model.Penalty {
	if !areCompatible(first, second) {
		return model.Impossible
	}
	way := ahead(first, second)
	penalty := m.penalty(orient(first, second, way))
	if first.Period > 0 {
		penalty = min(penalty, m.penalty(orient(first, second, way-int64(first.Period))))
	}
	return penalty
}

func (m *Model) penalty(o orientation, length int64) model.Penalty {
	return min(model.Impossible, m.inserts[o].Penalty(length)+m.rarity[o])
}

// Proper reports whether two hits lie as the library's fragments do.
func (m *Model) Proper(first, second *extend.Hit) bool {
	fits := func(way int64) bool {
		o, length := orient(first, second, way)
		return m.inserts[o].Proper(length)
	}
	way := ahead(first, second)
	return areCompatible(first, second) && (fits(way) || first.Period > 0 && fits(way-int64(first.Period)))
}

// Window is a stretch of text in which one strand of a read may lie.
type Window struct {
	Start, End index.TextPos
	Strand     seq.Strand
}

// Any library has some inserts that are shorter than its reads. A window takes them in if the
// library's shortest are at most shortInsertReach reads long.
const shortInsertReach = 4

// Windows appends where the mate of a hit may lie. The windows ignore the ends of contigs.
func (m *Model) Windows(dst []Window, hit *extend.Hit, hitIsFirst bool, mateLength int) []Window {
	for o := range orientations {
		in := &m.inserts[o]
		if in.Max == 0 {
			continue
		}
		strand, ahead := hit.Strand^1, o == inward
		if o >= secondAhead {
			strand, ahead = hit.Strand, (o == secondAhead) == hitIsFirst
		}
		from, to := in.Scanned.Min, in.Scanned.Max
		if o == inward && from <= shortInsertReach*int64(mateLength) {
			from = 1
		}
		if ahead != (hit.Strand == seq.Forward) {
			from, to = -to, -from
		}
		if strand == seq.Forward {
			to += int64(mateLength)
		} else {
			from -= int64(mateLength)
		}
		here := hit.Origin + index.TextPos(fivePrime(hit))
		dst = append(dst, Window{here + index.TextPos(from), here + index.TextPos(to), strand})
	}
	return dst
}
