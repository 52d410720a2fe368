package markdup

import (
	"bytes"
	"encoding/binary"

	hts "github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/cmd/wavelign/internal/sorter"
	"github.com/wavelign/wavelign/formats/sam"
)

// The kinds of signature. A pair leaves two: its own at its left end, and a mark at its right end,
// since a lone read with either end of a pair is a duplicate.
const (
	rightEnd byte = iota
	loneRead
	oppositeStrands
	// Mates on one strand are told apart by which of them lies left.
	firstOnLeft
	secondOnLeft
)

// The offsets of a signature's fields. The UMI is followed by the fragment's spot, if it has one, and its name.
const (
	atLibrary  = 0
	atKind     = 4
	atFragment = 5
	// atOtherEnd holds a lone read's position, which breaks ties.
	atOtherEnd   = 13
	atScore      = 21
	atSpotLength = 29
	atUMILength  = 30
	atUMI        = 31
)

var le = binary.LittleEndian

// signature is all that marking needs to know of a fragment. Without UMIs or an optical distance,
// that of a right end stops after the kind.
type signature []byte

func (s signature) library() uint32  { return le.Uint32(s[atLibrary:]) }
func (s signature) kind() byte       { return s[atKind] }
func (s signature) fragment() uint64 { return le.Uint64(s[atFragment:]) }
func (s signature) otherEnd() uint64 { return le.Uint64(s[atOtherEnd:]) }
func (s signature) score() uint64    { return le.Uint64(s[atScore:]) }
func (s signature) name() []byte     { return s[atUMI+len(s.umi())+int(s[atSpotLength]):] }
func (s signature) hasSpot() bool    { return s[atSpotLength] > 0 }

func (s signature) umi() []byte {
	if len(s) < atUMI {
		return nil
	}
	return s[atUMI:][:s[atUMILength]]
}

func (s signature) spot() spot {
	data := s[atUMI+len(s.umi()):]
	return spot{le.Uint64(data), int64(le.Uint64(data[8:])), int64(le.Uint64(data[16:]))}
}

// beats says which of two pairs, or of two lone reads, is kept. samtools keeps the first of equal
// lone reads in its sorted input.
func (s signature) beats(other signature) bool {
	switch {
	case s.score() != other.score():
		return s.score() > other.score()
	case s.kind() == loneRead && s.otherEnd() != other.otherEnd():
		return s.otherEnd() < other.otherEnd()
	case s.kind() == loneRead || bytes.Equal(s.name(), other.name()):
		return s.fragment() < other.fragment()
	}
	return bytes.Compare(s.name(), other.name()) < 0
}

// Batch holds the signatures of consecutive fragments. Its zero value is empty.
type Batch struct {
	Counts
	signatures []sorter.Item
	data       []byte

	// The rest describes the first mate of the pair at hand.
	first       end
	firstFailed bool
	firstUMI    []byte
	// spot is that of the fragment at hand, as a signature holds it, or empty.
	spot []byte
}

// Reset empties the batch.
func (b *Batch) Reset() { b.Counts, b.signatures, b.data = Counts{}, b.signatures[:0], b.data[:0] }

// Add takes the records in the order of the reads. Fragments count from 0 in each batch. One that
// failed quality control takes no part, so it neither wins nor is marked. The comment is that of
// the fragment's header line, if it has one.
func (b *Batch) Add(l *Layout, r *sam.Record, fragment int, comment []byte) {
	if r.Flags&(hts.Unmapped|hts.Secondary|hts.Supplementary) != 0 {
		return
	}
	e, failed := l.endOf(r), r.Flags&hts.QCFail != 0
	paired := r.Flags&(hts.Paired|hts.MateUnmapped) == hts.Paired
	if paired && r.Flags&hts.Read1 != 0 {
		b.first, b.firstFailed, b.firstUMI = e, failed, append(b.firstUMI[:0], l.umiOf(r)...)
		return
	}
	if failed || paired && b.firstFailed {
		return
	}
	umi := b.firstUMI
	if !paired || len(umi) == 0 {
		umi = l.umiOf(r)
	}
	if l.UMI != "" && len(umi) == 0 {
		b.WithoutUMI++
	}
	if l.OpticalDistance > 0 {
		b.takeSpot(r.Name, comment)
	}
	var library uint32
	if len(l.libraries) > 0 {
		library = l.libraries[string(r.Text(hts.Tag{'R', 'G'}))]
	}
	if !paired {
		b.Lone.All++
		b.start(library, loneRead, fragment, uint64(r.Pos), e.score, umi)
		if l.OpticalDistance > 0 {
			b.data = append(b.data, r.Name...)
		}
		b.finish(e.key())
		return
	}
	b.Pairs.All++
	left, right, kind := b.first, e, firstOnLeft
	if right.key() < left.key() {
		left, right, kind = right, left, secondOnLeft
	}
	if left.reverse != right.reverse {
		kind = oppositeStrands
	}
	b.start(library, kind, fragment, right.key(), left.score+right.score, umi)
	b.data = append(b.data, r.Name...)
	b.finish(left.key())
	if l.UMI == "" && l.OpticalDistance == 0 {
		b.data = append(le.AppendUint32(b.data, library), rightEnd)
	} else {
		b.start(library, rightEnd, fragment, 0, 0, umi)
	}
	b.finish(right.key())
}

func (b *Batch) takeSpot(name, comment []byte) {
	b.spot = b.spot[:0]
	at, ok := spotOf(name, comment)
	if !ok {
		b.WithoutSpot++
		return
	}
	b.spot = le.AppendUint64(le.AppendUint64(le.AppendUint64(b.spot, at.tile), uint64(at.x)), uint64(at.y))
}

func (b *Batch) start(library uint32, kind byte, fragment int, otherEnd uint64, score int, umi []byte) {
	umi = umi[:min(len(umi), maxUMIBytes)]
	data := append(le.AppendUint32(b.data, library), kind)
	data = le.AppendUint64(le.AppendUint64(le.AppendUint64(data, uint64(fragment)), otherEnd), uint64(score))
	data = append(data, byte(len(b.spot)), byte(len(umi)))
	b.data = append(append(data, umi...), b.spot...)
}

func (b *Batch) finish(key uint64) {
	b.signatures = append(b.signatures, sorter.Item{Key: key, End: len(b.data)})
}
