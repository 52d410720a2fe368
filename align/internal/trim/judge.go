package trim

import "slices"

// minWitnesses is the number of insert lengths after which the same bases make an adapter.
const minWitnesses = 3

// learn adds to the sought adapters what most often follows the clean overlaps in each mate.
func (t *Trimmer) learn(reads []Read) {
	if len(t.overlaps.found) < minWitnesses {
		return
	}
	type tally struct{ count, lastInsert int }
	for mate := range 2 {
		var best probe
		tallies := map[probe]tally{}
		for i := range t.overlaps.found {
			o := &t.overlaps.found[i]
			r, insert := &reads[o.first+mate], o.inserts[mate]
			if !o.isClean() || insert+probeLength > r.Keep {
				continue
			}
			tail := probe(r.Letters[insert:])
			earlier := tallies[tail]
			if earlier.lastInsert == insert {
				continue
			}
			tallies[tail] = tally{earlier.count + 1, insert}
			if earlier.count >= tallies[best].count {
				best = tail
			}
		}
		isBest := func(a adapter) bool { return a.probe == best }
		if slices.ContainsFunc(t.sought, isBest) || tallies[best].count < minWitnesses || Check(string(best[:])) != nil || isRepetitive(&best) {
			continue
		}
		learnt := newAdapter("learnt from the mates", string(best[:]))
		t.sought = append(t.sought, learnt)
		if known := slices.IndexFunc(t.known, isBest); known >= 0 {
			learnt = t.known[known]
		}
		t.found = append(t.found, learnt)
	}
}

// isRepetitive is true of a tail, such as one of A, that a genome has in many places.
func isRepetitive(p *probe) bool {
	for period := 1; period <= probeLength/2-2; period++ {
		differences := 0
		for i := period; i < probeLength; i++ {
			if p[i] != p[i-period] {
				differences++
			}
		}
		if differences <= 2 {
			return true
		}
	}
	return false
}

const (
	// vouchingBits of an adapter after an overlap rule out a repeat.
	vouchingBits = 10
	// Repeats give clean overlaps in fewer than one in pairsPerRepeat.
	pairsPerRepeat = 100
	// A clean overlap of longOverlap bases with at most one error is hardly ever a repeat.
	longOverlap = 80
)

// isFollowedByAdapter also holds for a tail that is too short to vouch, but matches in full.
func (t *Trimmer) isFollowedByAdapter(pair []Read, o *overlap) bool {
	tails := max(pair[0].Keep-o.inserts[0], 0) + max(pair[1].Keep-o.inserts[1], 0)
	if tails == 0 {
		return !o.isPeriodic
	}
	bits := pairBits(pair, o.inserts, t.sought)
	if bits < min(vouchingBits, matchBits*tails) {
		// Of all the known adapters, one may well start with a few given bases.
		bits = pairBits(pair, o.inserts, t.known)
		if bits < 2*vouchingBits {
			return false
		}
	}
	o.bits += bits
	return !o.isPeriodic || bits >= min(sureBits, matchBits*tails)
}

// judgeOverlaps keeps at most one overlap for each pair: one that an adapter follows or, if
// repeats cannot account for it, one that anything follows.
func (t *Trimmer) judgeOverlaps(reads []Read) {
	found, unexplained := t.overlaps.found, 0
	for i := range found {
		o := &found[i]
		pair := reads[o.first : o.first+2]
		t.tryGap(pair, o)
		o.hasAdapter = o.fits && t.isFollowedByAdapter(pair, o)
		if !o.hasAdapter && o.isClean() {
			unexplained++
		}
	}
	areCommon, kept := unexplained*pairsPerRepeat > t.overlaps.pairs, found[:0]
	for _, o := range found {
		isCredible := o.hasAdapter || areCommon && !o.mayBeLong || o.isClean() && o.bases >= longOverlap && o.errors <= 1
		if !o.fits || !isCredible {
			continue
		}
		if last := len(kept) - 1; last < 0 || kept[last].first != o.first {
			kept = append(kept, o)
		} else if o.bits > kept[last].bits {
			kept[last] = o
		}
	}
	t.overlaps.found = kept
}
