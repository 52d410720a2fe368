package markdup

import (
	hts "github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/formats/sam"
)

// Rules say what tells molecules apart beside their ends and libraries.
type Rules struct {
	// UMI is UMIInName, the name of a tag, or empty.
	UMI string
	// OpticalDistance, in the units of the coordinates in reads' names, is how close on the flow
	// cell an optical duplicate lies to a better copy. Zero tells none apart.
	OpticalDistance int
	// Bisulfite keeps the two original strands apart, as the XG tag gives them. Each is converted
	// and copied on its own, and tells of other cytosines.
	Bisulfite bool
}

// Layout numbers the read ends that a reference allows, and the libraries.
type Layout struct {
	Rules
	// origins holds each contig's first position on one line through all of them.
	origins []int64
	// length is that of the line. The bottom strands of bisulfite reads lie on a second one after it.
	length    int64
	libraries map[string]uint32
	// circles holds the circular contigs under their indexes.
	circles map[int]sam.Reference
}

// maxClip is the room around each contig for unclipped ends, in bases: all that a CIGAR can clip.
const maxClip = 1 << 28

// NewLayout reads the libraries from the @RG lines. Read groups that name none form one library.
func NewLayout(header *sam.Header, rules Rules, circular []int) *Layout {
	l := &Layout{Rules: rules, libraries: map[string]uint32{}, circles: map[int]sam.Reference{}}
	for _, contig := range circular {
		l.circles[contig] = header.References[contig]
	}
	origin := int64(maxClip)
	for _, ref := range header.References {
		l.origins = append(l.origins, origin)
		origin += ref.Length + 2*maxClip
	}
	l.length = origin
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

// span is an alignment with its clipped bases put back. Both ends belong to it.
type span struct {
	left, right   int64
	reverse       bool
	fivePrimeClip int
}

func unclip(position int64, cigar hts.Cigar, reverse bool) span {
	s := span{left: position, right: position - 1, reverse: reverse}
	for i, op := range cigar {
		isClip := op.Type() == hts.CigarSoftClipped
		if isClip && (i > 0) == reverse {
			s.fivePrimeClip = op.Len()
		}
		if isClip && i == 0 {
			s.left -= int64(op.Len())
		} else if op.Type() != hts.CigarInsertion {
			s.right += int64(op.Len())
		}
	}
	return s
}

func (s span) fivePrime() int64 {
	if s.reverse {
		return s.right
	}
	return s.left
}

// end is the unclipped 5' end of a mapped read.
type end struct {
	// position is on the Layout's line.
	position int64
	reverse  bool
	score    int
}

// key identifies the position and the strand.
func (e end) key() uint64 {
	if e.reverse {
		return uint64(e.position)<<1 | 1
	}
	return uint64(e.position) << 1
}

// endOf takes a primary record.
func (l *Layout) endOf(r *sam.Record) end {
	e := end{position: l.origins[r.Ref], reverse: r.Flags&hts.Reverse != 0, score: sam.QualityScore(r.Qual)}
	if len(r.Qual) == 0 {
		e.score = 0xff * len(r.Seq)
	}
	if l.Bisulfite && string(r.Text(hts.Tag{'X', 'G'})) == "GA" {
		e.position += l.length
	}
	if circle, isCircular := l.circles[r.Ref]; isCircular {
		e.position += fivePrimeOnCircle(r, circle)
	} else {
		e.position += unclip(r.Pos, r.Cigar, e.reverse).fivePrime()
	}
	return e
}
