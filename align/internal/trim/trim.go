// Package trim finds where a read leaves its insert: at an adapter, or at the tail of G that a
// two-colour sequencer reports once the signal is gone.
//
// Evidence is counted in bits of log odds against chance, so a matching base is worth two.
package trim

// Read is a read and the outcome for it.
type Read struct {
	Letters, Qualities []byte
	// HasMate says that the next read is this one's mate.
	HasMate bool
	// Keep is set to the number of bases that belong to the insert.
	Keep int
}

const (
	matchBits = 2
	// maxMismatchBits allows for an error in about every hundredth base, whatever its quality says.
	maxMismatchBits = 6
)

// mismatchBits returns what it costs to take a base for an error.
func (r *Read) mismatchBits(at int) int {
	switch {
	case r.Letters[at] == 'N':
		return 0
	case len(r.Qualities) != len(r.Letters):
		return maxMismatchBits
	}
	// Three steps of Phred quality halve the chance.
	return min(max(int(r.Qualities[at])-'!'+1, 0)/3, maxMismatchBits)
}

const (
	// A tail of G has at least minPolyG of them, and three more for each other base in it.
	minPolyG, polyGMismatch = 10, 3
	// polyGDrop ends the search once so much has been lost.
	polyGDrop = 3 * polyGMismatch
)

// polyGStart returns len(letters) if there is no such tail.
func polyGStart(letters []byte) int {
	start, best, score := len(letters), minPolyG-1, 0
	for at, top := len(letters)-1, 0; at >= 0 && score > top-polyGDrop; at-- {
		score -= polyGMismatch
		if letters[at] == 'G' {
			score += polyGMismatch + 1
		}
		top = max(top, score)
		if score > best {
			start, best = at, score
		}
	}
	return start
}

// Trimmer holds the scratch space of one goroutine.
type Trimmer struct {
	// FilledInEnds says that inserts may end as those of RRBS do, and that their last bases matter.
	FilledInEnds bool

	// known holds the named adapters, then the common ones.
	known []adapter
	named int
	// sought holds the adapters that the batch is searched for.
	sought []adapter
	// found holds those of them that are worth naming.
	found    []adapter
	scanners [2]scanner
	overlaps overlaps
}

// New returns a Trimmer that always looks for the named adapters, which must pass Check.
func New(named []string) *Trimmer {
	t := &Trimmer{named: len(named)}
	for _, letters := range named {
		t.known = append(t.known, newAdapter("named", letters))
	}
	for _, a := range commonAdapters {
		t.known = append(t.known, newAdapter(a.name, a.letters))
	}
	return t
}

// Found describes the adapters that the census showed to the last batch, and those learnt from that batch.
func (t *Trimmer) Found() (adapters []string) {
	for _, a := range t.found {
		adapters = append(adapters, a.letters+" ("+a.name+")")
	}
	return adapters
}

// Trim sets Keep in each read of a batch. adapters returns the census of the run so far, and may
// call its argument for that of this batch.
func (t *Trimmer) Trim(reads []Read, adapters func(survey func() Census) Census) {
	for i := range reads {
		reads[i].Keep = polyGStart(reads[i].Letters)
	}
	seen := adapters(func() Census { return t.survey(reads) })
	t.sought, t.found = t.sought[:0], t.found[:0]
	for i, a := range t.known {
		isShown := seen.shows(i, &a)
		if isShown || i < t.named {
			t.sought = append(t.sought, a)
		}
		if isShown && !seen.isMinor(i) {
			t.found = append(t.found, a)
		}
	}
	t.overlaps.find(reads, &t.scanners)
	t.learn(reads)
	t.judgeOverlaps(reads)

	needed, overlaps := seen.bitsAtEnd(t.named > 0), t.overlaps.found
	for i := 0; i < len(reads); i++ {
		switch {
		case !reads[i].HasMate:
			t.trimSingle(&reads[i], needed)
			if t.FilledInEnds {
				t.trimAfterFilledInEnd(&reads[i])
			}
			continue
		case len(overlaps) == 0 || overlaps[0].first != i:
			t.trimByAdapters(reads[i : i+2])
		default:
			trimToInsert(reads[i:i+2], overlaps[0].inserts)
			overlaps = overlaps[1:]
		}
		i++
	}
}
