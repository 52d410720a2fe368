// Package paf writes alignments in the pairwise mapping format, with the fields of `minimap2 -c`.
package paf

import (
	"strconv"

	hts "github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/formats/internal/decimal"
	"github.com/wavelign/wavelign/formats/sam"
)

// extent is what a CIGAR adds up to.
type extent struct {
	leftClip, rightClip       int
	paired, inserted, deleted int
	gaps, skipped             int
	// unclipped is the CIGAR without its clips.
	unclipped hts.Cigar
}

func measure(cigar hts.Cigar) extent {
	isClip := func(op hts.CigarOp) bool {
		return op.Type() == hts.CigarSoftClipped || op.Type() == hts.CigarHardClipped
	}
	var e extent
	for ; len(cigar) > 0 && isClip(cigar[0]); cigar = cigar[1:] {
		e.leftClip += cigar[0].Len()
	}
	for ; len(cigar) > 0 && isClip(cigar[len(cigar)-1]); cigar = cigar[:len(cigar)-1] {
		e.rightClip += cigar[len(cigar)-1].Len()
	}
	for _, op := range cigar {
		switch op.Type() {
		case hts.CigarInsertion:
			e.inserted, e.gaps = e.inserted+op.Len(), e.gaps+1
		case hts.CigarDeletion:
			e.deleted, e.gaps = e.deleted+op.Len(), e.gaps+1
		case hts.CigarSkipped:
			e.skipped += op.Len()
		default:
			e.paired += op.Len()
		}
	}
	e.unclipped = cigar
	return e
}

// AppendRecord appends the line for r, or nothing if r is unmapped. The count of matching bases
// comes from r's NM field, and the alignment's length leaves out the ambiguous columns of its nn field.
// The s2 field, by which paftools.js knows a primary line, comes from XS. Mates get /1 and /2 after their name.
func AppendRecord(dst []byte, r *sam.Record, refs []sam.Reference) []byte {
	if r.Flags&hts.Unmapped != 0 {
		return dst
	}
	e := measure(r.Cigar)
	edits, _ := r.Int(hts.Tag{'N', 'M'})
	ambiguous, _ := r.Int(hts.Tag{'n', 'n'})
	start, strand := e.leftClip, byte('+')
	if r.Flags&hts.Reverse != 0 {
		start, strand = e.rightClip, '-'
	}
	onRead, columns := e.paired+e.inserted, e.paired+e.inserted+e.deleted

	dst = appendName(dst, r)
	dst = appendNumbers(dst, e.leftClip+onRead+e.rightClip, start, start+onRead)
	dst = append(append(dst, '\t', strand, '\t'), refs[r.Ref].Name...)
	dst = appendNumbers(dst, refs[r.Ref].Length, r.Pos, r.Pos+int64(e.paired+e.deleted+e.skipped))
	dst = appendNumbers(dst, columns-edits, columns-min(max(ambiguous, 0), edits), int(r.MapQ))
	dst = appendCarriedFields(dst, r.Aux)
	if r.Flags&hts.Secondary != 0 {
		dst = append(dst, "\ttp:A:S\tde:f:"...)
	} else {
		rivalScore, _ := r.Int(hts.Tag{'X', 'S'})
		dst = decimal.Append(append(dst, "\ttp:A:P\ts2:i:"...), int64(rivalScore))
		dst = append(dst, "\tde:f:"...)
	}
	// Divergence counts a gap of any length as one difference.
	divergence := float64(edits-e.inserted-e.deleted+e.gaps) / float64(max(1, e.paired+e.gaps))
	dst = strconv.AppendFloat(dst, divergence, 'f', 4, 64)
	return append(sam.AppendCigar(append(dst, "\tcg:Z:"...), e.unclipped), '\n')
}

func appendName(dst []byte, r *sam.Record) []byte {
	dst = append(dst, r.Name...)
	if len(r.Name) == 0 {
		dst = append(dst, '*')
	}
	switch r.Flags & (hts.Read1 | hts.Read2) {
	case hts.Read1:
		return append(dst, "/1"...)
	case hts.Read2:
		return append(dst, "/2"...)
	}
	return dst
}

func appendNumbers[N int | int64](dst []byte, numbers ...N) []byte {
	for _, n := range numbers {
		dst = decimal.Append(append(dst, '\t'), int64(n))
	}
	return dst
}

// appendCarriedFields leaves out the fields about other SAM records, and those of PAF's own.
func appendCarriedFields(dst, aux []byte) []byte {
	for len(aux) > 0 {
		field, rest, err := sam.CutField(aux)
		if err != nil {
			break
		}
		aux = rest
		switch string(field[:2]) {
		case "SA", "XA", "XB", "XS", "MC", "MQ", "ms", "tp", "s2", "de", "cg":
		default:
			dst = sam.AppendAuxText(dst, field)
		}
	}
	return dst
}
