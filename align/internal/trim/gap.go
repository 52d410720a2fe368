package trim

import "slices"

const (
	// maxGap is the most bases that one mate may have gained or lost against the other.
	maxGap = 8
	// A gap is taken for as rare as two mismatches, and half as likely with each base of its length.
	gapErrors = 2
	gapBits   = gapErrors * maxMismatchBits
	// Errors beside a gap leave a few bases that agree with neither side of it. Each costs looseBits.
	maxLoose, looseBits = 8, 4
	// agreementDrop ends the comparison from one end once so many bits are lost.
	agreementDrop = 3 * maxMismatchBits
)

// tryGap gives the mates inserts of different lengths if one gap between them, with the adapters
// that then follow, explains them better than the overlap as it is.
func (t *Trimmer) tryGap(pair []Read, o *overlap) {
	if o.isPeriodic || o.fits && !t.mayHideGap(pair, o) {
		return
	}
	proposed, best := o.inserts, 0
	if o.fits {
		best = o.bits + pairBits(pair, proposed, t.sought)
	}
	for mate := range pair {
		for gap := -maxGap; gap <= maxGap; gap++ {
			inserts := proposed
			inserts[mate] += gap
			if gap == 0 || inserts[mate] < probeLength {
				continue
			}
			gapped := compareAroundGap(pair, inserts)
			if !gapped.fits {
				continue
			}
			if bits := gapped.bits + pairBits(pair, inserts, t.sought); bits > best {
				gapped.first = o.first
				*o, best = gapped, bits
			}
		}
	}
}

// mayHideGap is for an overlap that fits. A gap near an end of the insert shows only in a few
// errors, or in an adapter that starts elsewhere.
func (t *Trimmer) mayHideGap(pair []Read, o *overlap) bool {
	if len(t.sought) == 0 {
		return o.errors > 1
	}
	for mate := range pair {
		tail := pair[mate].Keep - o.inserts[mate]
		if bestBitsAt(&pair[mate], o.inserts[mate], t.sought) < min(vouchingBits, matchBits*tail) {
			return true
		}
	}
	return false
}

// compareAroundGap follows the mates inwards from both ends of the insert, until they meet.
func compareAroundGap(pair []Read, inserts [2]int) overlap {
	shorter, longer := slices.Min(inserts[:]), slices.Max(inserts[:])
	left := agreement(&pair[0], &pair[1], inserts[1], shorter)
	right := agreement(&pair[1], &pair[0], inserts[0], shorter-left.reach)
	loose := shorter - left.reach - right.reach
	found := overlap{
		inserts: inserts,
		bases:   left.bases + right.bases + loose,
		errors:  left.errors + right.errors + gapErrors,
		bits:    left.bits + right.bits - gapBits - (longer - shorter) - looseBits*loose,
	}
	found.fits = loose <= maxLoose && found.isStrong()
	return found
}

// stretch is the start of a mate, as far as it agrees with the other.
type stretch struct {
	// reach is its length, and bases counts those that both mates have read.
	reach, bases, errors, bits int
}

// agreement returns the best stretch, of up to limit bases, in which r is the other strand of the
// end of its mate's insert.
func agreement(r, mate *Read, mateInsert, limit int) stretch {
	// The mate may have stopped short of its insert's end.
	best := stretch{reach: min(max(mateInsert-mate.Keep, 0), limit)}
	for s := best; s.reach < min(limit, r.Keep) && s.bits > best.bits-agreementDrop; {
		own, other := s.reach, mateInsert-1-s.reach
		s.reach++
		s.bases++
		if r.Letters[own] == complement[mate.Letters[other]] && r.Letters[own] != 'N' {
			s.bits += matchBits
		} else {
			cost := min(r.mismatchBits(own), mate.mismatchBits(other))
			s.bits -= cost
			s.errors += cost / maxMismatchBits
		}
		if s.bits >= best.bits {
			best = s
		}
	}
	return best
}
