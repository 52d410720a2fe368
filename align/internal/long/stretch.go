package long

import (
	"slices"
	"sort"

	"github.com/wavelign/wavelign/align/internal/seq"
)

// minOpenBases is the fewest unaligned bases that another part of the read is sought for.
const minOpenBases = 30

// stretch is a range of the read as sequenced, unless said otherwise.
type stretch struct{ start, end int }

func (s stretch) length() int { return s.end - s.start }

// shared returns how many bases two stretches have in common.
func (s stretch) shared(other stretch) int {
	return max(0, min(s.end, other.end)-max(s.start, other.start))
}

// on returns the same bases on a strand. It also leads back from there.
func (s stretch) on(strand seq.Strand, read *seq.Read) stretch {
	if strand == seq.Reverse {
		s.start, s.end = read.Flip(s.start, s.end)
	}
	return s
}

// stretches lie apart and in order.
type stretches []stretch

func (s stretches) search(start, end int) (from, to int) {
	from = sort.Search(len(s), func(i int) bool { return s[i].end > start })
	return from, from + sort.Search(len(s)-from, func(i int) bool { return s[from+i].start >= end })
}

// touching returns those that end after start and start before end.
func (s stretches) touching(start, end int) stretches {
	from, to := s.search(start, end)
	return s[from:to]
}

// take removes some bases, and any scrap that they leave.
func (s *stretches) take(taken stretch) {
	from, to := s.search(taken.start, taken.end)
	if from == to {
		return
	}
	rest := [2]stretch{{(*s)[from].start, taken.start}, {taken.end, (*s)[to-1].end}}
	*s = slices.Replace(*s, from, to, slices.DeleteFunc(rest[:], func(r stretch) bool { return r.length() < minOpenBases })...)
}
