package judge

import (
	"github.com/wavelign/wavelign/align/internal/extend"
	"github.com/wavelign/wavelign/align/internal/model"
)

// These scale the odds of an absent copy for a short read, which far more often than a long one ends at a true
// junction or has a mate that failed. The first holds for a read with no close rival.
const absentIfUnique, absentInFamily = 0.01, 0.03

// support sums up what speaks for and against a fragment's being from a copy that the reference lacks.
type support struct {
	counts model.Counts
	// expected is the number of differences that the qualities of the counted bases promise.
	expected float64
	// unexplained is how many good bases the fragment has that are not at this place.
	unexplained float64
	// isUnique says that some read has no close rival there.
	isUnique bool
}

// WeighAbsent sets the odds that a single read's first part, if it has one, is of a copy that the reference lacks.
func (j *Judge) WeighAbsent(r *Read) {
	if len(r.Parts) > 0 {
		// Whatever follows may be adapter.
		var s support
		j.addPart(&s, r, 0)
		r.Parts[0].Absent = s.odds()
	}
}

// WeighAbsentPair is WeighAbsent for two mates. If paired, their first parts lie together.
func (j *Judge) WeighAbsentPair(a, b *Read, paired bool) {
	if paired {
		x, y := &a.Hits[a.Parts[0].Hit], &b.Hits[b.Parts[0].Hit]
		way := x.Way(x.FivePrime(a.Length), y.FivePrime(b.Length))
		var s support
		j.addPart(&s, a, int(max(way, -way))+1)
		j.addPart(&s, b, int(max(way, -way))+1)
		a.Parts[0].Absent = s.odds()
		b.Parts[0].Absent = a.Parts[0].Absent
		return
	}
	for _, reads := range [2][2]*Read{{a, b}, {b, a}} {
		if r, mate := reads[0], reads[1]; len(r.Parts) > 0 {
			s := support{unexplained: j.goodBases(mate, 0, mate.Length)}
			j.addPart(&s, r, r.Length)
			r.Parts[0].Absent = s.odds()
		}
	}
}

// addPart adds a read's first part. Beyond the length of the insert, the read is adapter.
func (j *Judge) addPart(s *support, r *Read, insert int) {
	hit := &r.Hits[r.Parts[0].Hit]
	fit := &hit.Fit
	start, end := fit.Start, fit.End
	for _, p := range r.Parts[1:] {
		start, end = min(start, r.Hits[p.Hit].Fit.Start), max(end, r.Hits[p.Hit].Fit.End)
	}
	s.unexplained += j.goodBases(r, 0, int(start)) + j.goodBases(r, int(end), min(insert, r.Length))
	s.counts.Paired += int(fit.End - fit.Start)
	s.counts.Mismatches += int(fit.Differences)
	s.expected += float64(3 * float64(fit.End-fit.Start) * j.Library.Evidence.MeanOdds(r.Qualities[fit.Start:fit.End]))
	s.isUnique = s.isUnique || !j.isInFamily(r, hit)
}

// goodBases returns how many bases of random sequence a stretch of a read is worth, given its repeats and its qualities.
func (j *Judge) goodBases(r *Read, start, end int) float64 {
	if start >= end {
		return 0
	}
	return float64(max(0, j.worth(r, start, end))) / float64(j.Protocol.RandomBase)
}

// isInFamily reports whether a hit has a rival that is about twice as far from the read at most.
func (j *Judge) isInFamily(r *Read, hit *extend.Hit) bool {
	limit := r.Penalty(hit) + hit.Fit.Errors + 3*j.Library.Evidence.UsualMismatch/2
	for i := range r.Hits {
		if other := &r.Hits[i]; other != hit && r.Penalty(other) <= limit && other.Competes(hit, r.Length) {
			return true
		}
	}
	return false
}

func (s *support) odds() float64 {
	if s.unexplained == 0 {
		return 0
	}
	paired := float64(s.counts.Paired)
	odds := absentCopy(s.counts, min(0.3, s.expected/paired), !s.isUnique, s.unexplained/paired)
	if s.isUnique {
		return odds * absentIfUnique
	}
	return odds * absentInFamily
}
