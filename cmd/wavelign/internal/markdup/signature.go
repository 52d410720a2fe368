package markdup

import (
	"encoding/binary"

	hts "github.com/biogo/hts/sam"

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

// The offsets of a signature's fields. That of a right end stops after the kind.
const (
	atLibrary  = 0
	atKind     = 4
	atFragment = 5
	atOtherEnd = 13
	atScore    = 21
	// The lowest tie-breaker wins among equal scores: a pair's name, or a lone read's position.
	atTieBreaker = 29
)

var le = binary.LittleEndian

// Layout numbers the read ends that a reference allows, and the libraries.
type Layout struct {
	// origins holds each contig's first position on one line through all of them.
	origins   []int64
	libraries map[string]uint32
}

// maxClip is the room around each contig for unclipped ends, in bases: all that a CIGAR can clip.
const maxClip = 1 << 28

// NewLayout reads the libraries from the @RG lines. Read groups that name none form one library.
func NewLayout(header *sam.Header) *Layout {
	l := &Layout{libraries: map[string]uint32{}}
	origin := int64(maxClip)
	for _, ref := range header.References {
		l.origins = append(l.origins, origin)
		origin += ref.Length + 2*maxClip
	}
	numbers := map[[2]string]uint32{{}: 0}
	for _, line := range header.Lines {
		if line.Kind() != "RG" {
			continue
		}
		// Two samples never share a molecule, even if both call their library "lib1".
		library := [2]string{line.Get("SM"), line.Get("LB")}
		if _, ok := numbers[library]; !ok {
			numbers[library] = uint32(len(numbers))
		}
		if numbers[library] != 0 {
			l.libraries[line.Get("ID")] = numbers[library]
		}
	}
	return l
}

// end is a mapped primary record, with its clipped bases put back.
type end struct {
	left, right int64
	reverse     bool
	score       int
}

// key identifies the 5' end and the strand.
func (e end) key() uint64 {
	if e.reverse {
		return uint64(e.right)<<1 | 1
	}
	return uint64(e.left) << 1
}

func (l *Layout) endOf(r *sam.Record) end {
	e := end{left: l.origins[r.Ref] + r.Pos, reverse: r.Flags&hts.Reverse != 0, score: sam.QualityScore(r.Qual)}
	if len(r.Qual) == 0 {
		e.score = 0xff * len(r.Seq)
	}
	e.right = e.left - 1
	for i, op := range r.Cigar {
		if i == 0 && op.Type() == hts.CigarSoftClipped {
			e.left -= int64(op.Len())
		} else if op.Type() != hts.CigarInsertion {
			e.right += int64(op.Len())
		}
	}
	return e
}

// Batch holds the signatures of consecutive fragments. Its zero value is empty.
type Batch struct {
	signatures []signature
	data       []byte
	// first is the first mate of the pair at hand.
	first end
}

type signature struct {
	key uint64
	// end is where the signature's bytes stop in Batch.data.
	end int
}

// Reset empties the batch.
func (b *Batch) Reset() { b.signatures, b.data = b.signatures[:0], b.data[:0] }

// CanBeDuplicate reports whether a record with these flags takes part in marking.
func CanBeDuplicate(flags hts.Flags) bool {
	return flags&(hts.Unmapped|hts.Secondary|hts.Supplementary) == 0
}

// Add takes the records in the order of the reads. Fragments count from 0 in each batch.
func (b *Batch) Add(l *Layout, r *sam.Record, fragment int) {
	if !CanBeDuplicate(r.Flags) {
		return
	}
	e := l.endOf(r)
	paired := r.Flags&(hts.Paired|hts.MateUnmapped) == hts.Paired
	if paired && r.Flags&hts.Read1 != 0 {
		b.first = e
		return
	}
	var library uint32
	if len(l.libraries) > 0 {
		library = l.libraries[string(r.Text(hts.Tag{'R', 'G'}))]
	}
	if !paired {
		b.start(library, loneRead, fragment, 0, e.score)
		b.data = binary.BigEndian.AppendUint64(b.data, uint64(r.Pos))
		b.finish(e.key())
		return
	}
	left, right, kind := b.first, e, firstOnLeft
	if right.key() < left.key() {
		left, right, kind = right, left, secondOnLeft
	}
	if left.reverse != right.reverse {
		kind = oppositeStrands
	}
	b.start(library, kind, fragment, right.key(), left.score+right.score)
	b.data = append(b.data, r.Name...)
	b.finish(left.key())
	b.data = append(le.AppendUint32(b.data, library), rightEnd)
	b.finish(right.key())
}

func (b *Batch) start(library uint32, kind byte, fragment int, otherEnd uint64, score int) {
	data := append(le.AppendUint32(b.data, library), kind)
	b.data = le.AppendUint64(le.AppendUint64(le.AppendUint64(data, uint64(fragment)), otherEnd), uint64(score))
}

func (b *Batch) finish(key uint64) { b.signatures = append(b.signatures, signature{key, len(b.data)}) }
