package long

import (
	"slices"

	"github.com/wavelign/wavelign/align/internal/chain"
)

// Wherever a corridor widens, all of it is searched again. So a long chain is aligned in sections, which join
// afterwards. It is cut only where every alignment must pass: in a clean stretch that has no other place.

const (
	// sectionLength is the fewest bases of a section.
	sectionLength = 16_000
	// A cut lies in the middle of cleanAnchors anchors that share a diagonal within cleanLength bases.
	cleanAnchors, cleanLength = 8, 512
	// flankPerGap is how many bases, for each of a gap's, lie between that and a cut. They pay for it.
	flankPerGap = 2
)

// cutIntoSections parts the open stretch that holds a long chain, and reports whether it did.
func (m *Mapper) cutIntoSections(anchors chain.Anchors) (cut bool) {
	from, to := int(anchors[0].Query)+sectionLength, int(anchors[len(anchors)-1].Query)-sectionLength
	if from > to || m.Protocol.Whole {
		return false
	}
	m.noteContested(anchors)
	for i := 0; i+cleanAnchors <= len(anchors); i++ {
		clean := anchors[i : i+cleanAnchors]
		at := int(clean[cleanAnchors/2].Query)
		isOff := func(a chain.Anchor) bool { return a.IsSampled() || a.Diagonal() != clean[0].Diagonal() }
		if at < from || at > to || clean[cleanAnchors-1].Query-clean[0].Query > cleanLength || slices.ContainsFunc(clean, isOff) {
			continue
		}
		if border := (stretch{at, at}).on(anchors[0].Strand, &m.read); !m.contested[border.start/cleanLength] {
			m.open.take(border)
			from, cut = at+sectionLength, true
		}
	}
	return cut
}

// noteContested marks each cleanLength bases of the read that lie near another chain's anchor, or near a long gap of this one.
func (m *Mapper) noteContested(anchors chain.Anchors) {
	m.contested = slices.Grow(m.contested[:0], m.read.Length/cleanLength+1)[:m.read.Length/cleanLength+1]
	clear(m.contested)
	mark := func(near chain.Anchors, reach int) {
		start, end := near.AsSequenced(m.read.Length)
		for bin := max(0, start-reach) / cleanLength; bin <= min(end+reach, m.read.Length)/cleanLength; bin++ {
			m.contested[bin] = true
		}
	}
	for _, other := range m.queue {
		for i := 0; i < len(other.Anchors) && len(other.Anchors) >= trustedAnchors; i++ {
			mark(other.Anchors[i:i+1], cleanLength/2)
		}
	}
	for i := 1; i < len(anchors); i++ {
		if gap := int(anchors[i].Diagonal() - anchors[i-1].Diagonal()); max(gap, -gap) >= longJump {
			mark(anchors[i-1:i+1], cleanLength+flankPerGap*max(gap, -gap))
		}
	}
}
