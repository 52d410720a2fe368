package pair

import (
	"github.com/wavelign/wavelign/align/internal/extend"
	"github.com/wavelign/wavelign/align/internal/model"
	"github.com/wavelign/wavelign/align/internal/seq"
)

// MaxPartners bounds the pairs listed for one hit, which only a tandem repeat reaches.
const MaxPartners = 8

// Pair is two hits that may be of one fragment.
type Pair struct {
	// Hits indexes each read's hits.
	Hits [2]int32
	// Penalty is that of its length.
	Penalty model.Penalty
}

// KeyBits is the width of a Key: a strand above a position, which may be negative.
const KeyBits = 42

func key(strand seq.Strand, diagonal int64) uint64 {
	return uint64(strand)<<(KeyBits-1) + uint64(diagonal+1<<(KeyBits-2))
}

// Key orders hits by strand and then along the reference.
func Key(hit *extend.Hit) uint64 { return key(hit.Strand, int64(hit.StartDiagonal())) }

// Match appends the pairs among two reads' hits. The second's are in the order of Key,
// and belong to a read of the given length.
func (m *Model) Match(dst []Pair, first, second []extend.Hit, secondLength int) []Pair {
	if len(second) == 1 {
		for i := range first {
			if penalty := m.Penalty(&first[i], &second[0]); penalty < model.Impossible {
				dst = append(dst, Pair{[2]int32{int32(i), 0}, penalty})
			}
		}
		return dst
	}
	// The first's are in that order too as a rule, so on each strand the search for partners starts where it last did.
	var began [2]int
	for i := range first {
		for strand := range seq.Strand(2) {
			dst = m.appendPartners(dst, first, i, second, strand, m.reach+2*int64(secondLength), &began[strand])
		}
	}
	return dst
}

func (m *Model) appendPartners(dst []Pair, first []extend.Hit, i int, second []extend.Hit, strand seq.Strand, reach int64, began *int) []Pair {
	hit := &first[i]
	o := inward
	if strand == hit.Strand {
		o = secondAhead
	}
	if m.inserts[o].Max == 0 && m.inserts[o+1].Max == 0 {
		return dst
	}
	lowest, highest := int64(hit.Start)-reach, int64(hit.End)+reach
	if origin, period := int64(hit.Origin), int64(hit.Period); period > 0 && (lowest < origin || highest > origin+period) {
		lowest, highest = origin-reach, origin+period+reach
	}
	from, to := key(strand, lowest), key(strand, highest)
	j := *began
	for j > 0 && Key(&second[j-1]) >= from {
		j--
	}
	for j < len(second) && Key(&second[j]) < from {
		j++
	}
	*began = j
	start := len(dst)
	for ; j < len(second) && Key(&second[j]) <= to; j++ {
		penalty := m.Penalty(hit, &second[j])
		if penalty == model.Impossible {
			continue
		}
		found := Pair{[2]int32{int32(i), int32(j)}, penalty}
		if len(dst)-start < MaxPartners {
			dst = append(dst, found)
			continue
		}
		worst := &dst[start]
		for k := start + 1; k < len(dst); k++ {
			if dearer(&dst[k], worst, second) {
				worst = &dst[k]
			}
		}
		if dearer(worst, &found, second) {
			*worst = found
		}
	}
	return dst
}

func dearer(a, b *Pair, second []extend.Hit) bool {
	costA, costB := second[a.Hits[1]].Cost, second[b.Hits[1]].Cost
	return costA > costB || costA == costB && a.Penalty > b.Penalty
}
