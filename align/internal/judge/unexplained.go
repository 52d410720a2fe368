package judge

import (
	"github.com/wavelign/wavelign/align/internal/extend"
	"github.com/wavelign/wavelign/align/internal/model"
)

// These scale the odds of an absent copy for a short read, which far more often than a long one ends at a true
// junction or has a mate that failed. The first holds for a read with no close rival.
const absentIfUnique, absentInFamily = 0.01, 0.03

// WeighAbsent sets the odds that a single read's first part, if it has one, is of a copy that the reference lacks.
func (j *Judge) WeighAbsent(r *Read) {
	if len(r.Parts) > 0 {
		// Whatever follows the read's parts may be adapter.
		r.Parts[0].Absent = j.absentOdds(j.unexplained(r, 0), r)
	}
}

// WeighAbsentPair is WeighAbsent for two mates. If paired, their first parts lie together.
func (j *Judge) WeighAbsentPair(a, b *Read, paired bool) {
	if paired {
		x, y := &a.Hits[a.Parts[0].Hit], &b.Hits[b.Parts[0].Hit]
		way := x.Way(x.FivePrime(a.Length), y.FivePrime(b.Length))
		insert := int(max(way, -way)) + 1
		odds := j.absentOdds(j.unexplained(a, insert)+j.unexplained(b, insert), a, b)
		a.Parts[0].Absent, b.Parts[0].Absent = odds, odds
		return
	}
	for _, reads := range [2][2]*Read{{a, b}, {b, a}} {
		if r, mate := reads[0], reads[1]; len(r.Parts) > 0 {
			r.Parts[0].Absent = j.absentOdds(j.unexplained(r, r.Length)+j.goodBases(mate, 0, mate.Length), r)
		}
	}
}

// unexplained returns the good bases of a read that lie outside its parts. Beyond the length of the insert, it is adapter.
func (j *Judge) unexplained(r *Read, insert int) float64 {
	start, end := r.Length, 0
	for i := range r.Parts {
		fit := &r.Hits[r.Parts[i].Hit].Fit
		start, end = min(start, int(fit.Start)), max(end, int(fit.End))
	}
	return j.goodBases(r, 0, start) + j.goodBases(r, end, min(insert, r.Length))
}

// goodBases returns how many bases of random sequence a stretch of a read is worth, given its repeats and its qualities.
func (j *Judge) goodBases(r *Read, start, end int) float64 {
	if start >= end {
		return 0
	}
	return float64(max(0, j.worth(r, start, end))) / float64(j.Protocol.RandomBase)
}

// absentOdds returns the odds that the first parts of some reads are together of an absent copy, given
// how many good bases their fragment has elsewhere.
func (j *Judge) absentOdds(unexplained float64, reads ...*Read) float64 {
	if unexplained == 0 {
		return 0
	}
	var counts model.Counts
	expected, inFamily := 0.0, true
	for _, r := range reads {
		hit := &r.Hits[r.Parts[0].Hit]
		qualities := r.Qualities[hit.Fit.Start:hit.Fit.End]
		counts.Paired += len(qualities)
		counts.Mismatches += int(hit.Fit.Differences)
		expected += float64(float64(3*len(qualities)) * j.Library.Evidence.MeanOdds(qualities))
		inFamily = inFamily && j.isInFamily(r, hit)
	}
	paired := float64(counts.Paired)
	odds := absentCopy(counts, expected/paired, inFamily, unexplained/paired)
	if inFamily {
		return odds * absentInFamily
	}
	return odds * absentIfUnique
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
