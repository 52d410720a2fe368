package short

import (
	"math"

	"github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/align/internal/extend"
	"github.com/wavelign/wavelign/align/internal/model"
	"github.com/wavelign/wavelign/align/internal/pair"
	"github.com/wavelign/wavelign/align/internal/seed"
	"github.com/wavelign/wavelign/align/internal/seq"
	"github.com/wavelign/wavelign/index"
)

const (
	// noLimit is a cost that no hit reaches.
	noLimit = math.MaxInt16 * 4
	// Two hits are one place when their diagonals differ by at most one base in sameLocusShare
	// of the read.
	sameLocusShare = 20
	// numberBits of a sort key hold the number of a hit.
	numberBits = 64 - pair.KeyBits
)

// read is the state of a read in flight.
type read struct {
	seq.Read
	letters, qualities []byte
	// soundness holds, in an ancient library, qualities that include the damage.
	soundness []byte
	// doubt is the mass of the read's having been converted the other way.
	doubt float64
	// background is empty until it is needed.
	background model.Background
	ledger     seed.Ledger
	effort     effort
	candidates []extend.Candidate
	// aligned is how many of the candidates have been aligned, and parted how many alignParts has seen.
	aligned, parted int
	// hits is in the order of pair.Key. best indexes the likeliest, and lowestCost is the cost of the cheapest.
	hits             []extend.Hit
	best, lowestCost int
	// whole is that of the cutoff for its candidates.
	whole [2]int
	// searching says that the read takes part in the next pass, and reseeded that it took part in seed.Reseed.
	searching, reseeded bool
	// mateSettles says that the read's mate leaves no doubt about its first part, so that only others need seeds.
	mateSettles bool
	// outdated says that the read has had seeds since the last update.
	outdated bool

	// The rest is set by update. masses has one element a hit, and parts starts with the best hit's.
	noise  model.Noise
	masses []float64
	parts  []part
	// paired has, for each hit, the mass of the pairs that it is in.
	paired []float64
	flaws  seq.Mask

	// space holds the lists above while they are short, so that a usual read's state is in one piece of memory.
	space struct {
		candidates     [4]extend.Candidate
		hits           [2]extend.Hit
		parts          [1]part
		masses, paired [2]float64
		flaws          [4]uint64
	}
}

func (r *read) useSpace() {
	s := &r.space
	r.candidates, r.hits, r.parts = s.candidates[:0], s.hits[:0], s.parts[:0]
	r.masses, r.paired, r.flaws = s.masses[:0], s.paired[:0], s.flaws[:0]
}

func (r *read) bestCost() int {
	if len(r.hits) == 0 {
		return noLimit
	}
	return r.lowestCost
}

// explains reports whether a candidate's anchor lies on one of the latest gapped hits.
func (r *read) explains(c *extend.Candidate) bool {
	const latest = 16 // hits
	for i := max(0, len(r.hits)-latest); i < len(r.hits); i++ {
		hit := &r.hits[i]
		if hit.Cigar == nil || hit.Strand != c.Strand {
			continue
		}
		at, diagonal := hit.QueryStart, hit.StartDiagonal()
		for _, op := range hit.Cigar {
			switch n := int32(op.Len()); op.Type() {
			case sam.CigarMatch:
				if diagonal == c.Diagonal && at <= c.Anchor && c.Anchor < at+n {
					return true
				}
				at += n
			case sam.CigarInsertion:
				at, diagonal = at+n, diagonal-index.TextPos(n)
			default:
				diagonal += index.TextPos(n)
			}
		}
	}
	return false
}

// hasHitOn reports whether a hit that reaches both ends of the read starts or ends on a diagonal.
func (r *read) hasHitOn(c extend.Candidate) bool {
	for i := range r.hits {
		if hit := &r.hits[i]; hit.Strand == c.Strand && (hit.StartDiagonal() == c.Diagonal || hit.EndDiagonal() == c.Diagonal) &&
			int(hit.QueryEnd-hit.QueryStart) == r.Length {
			return true
		}
	}
	return false
}

// tidy sorts a read's hits, and keeps the cheapest of each place.
func (m *Mapper) tidy(r *read) {
	if len(r.hits) == 1 {
		r.lowestCost = int(r.hits[0].Cost)
		return
	}
	// Hits are large, so keys that end in their numbers are sorted instead.
	m.unsorted, m.ranks = append(m.unsorted[:0], r.hits...), m.ranks[:0]
	for i := range m.unsorted[:min(len(m.unsorted), 1<<numberBits)] {
		m.ranks = append(m.ranks, pair.Key(&m.unsorted[i])<<numberBits|uint64(i))
	}
	m.spareKeys = sortKeys(m.ranks, m.spareKeys)
	kept := r.hits[:0]
	for _, rank := range m.ranks {
		const lookBack = 3 // hits
		hit, twin := &m.unsorted[rank&(1<<numberBits-1)], len(kept)-1
		for twin >= max(0, len(kept)-lookBack) && !r.sameLocus(&kept[twin], hit) {
			twin--
		}
		if twin < max(0, len(kept)-lookBack) {
			kept = append(kept, *hit)
			continue
		}
		scanned, unlocated := hit.Scanned || kept[twin].Scanned, min(hit.Unlocated, kept[twin].Unlocated)
		hit.Scanned, hit.Unlocated, kept[twin].Scanned, kept[twin].Unlocated = scanned, unlocated, scanned, unlocated
		if hit.Cost < kept[twin].Cost {
			kept = append(append(kept[:twin], kept[twin+1:]...), *hit)
		}
	}
	r.hits, r.lowestCost = kept, noLimit
	for i := range kept {
		r.lowestCost = min(r.lowestCost, int(kept[i].Cost))
	}
}

func (r *read) sameLocus(a, b *extend.Hit) bool {
	near := func(x, y index.TextPos) bool { return max(x-y, y-x) <= index.TextPos(r.Length/sameLocusShare) }
	return (near(a.StartDiagonal(), b.StartDiagonal()) || near(a.EndDiagonal(), b.EndDiagonal())) &&
		a.Strand == b.Strand && a.Contig == b.Contig && a.Competes(b, r.Length)
}
