package sam

import (
	"cmp"
	"math"
	"slices"

	hts "github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/formats/internal/bases"
)

// HTS returns a copy of r as a biogo/hts record on header's references. That library cannot write
// a CIGAR of over 65,535 operations, so such a one goes into a CG field, as BAM holds it.
func (r *Record) HTS(header *hts.Header) *hts.Record {
	reference := func(i int) *hts.Reference {
		if i < 0 {
			return nil
		}
		return header.Refs()[i]
	}
	record := &hts.Record{
		Name: cmp.Or(string(r.Name), "*"), Flags: r.Flags, MapQ: r.MapQ, Cigar: slices.Clone(r.Cigar),
		Ref: reference(r.Ref), Pos: int(r.Pos), MateRef: reference(r.MateRef), MatePos: int(r.MatePos),
		TempLen: int(r.TemplateLength), Seq: hts.NewSeq(r.Seq),
	}
	if len(r.Qual) > 0 {
		record.Qual = make([]byte, len(r.Qual))
		bases.Phred(record.Qual, r.Qual)
	}
	for field, rest, err := CutField(slices.Clone(r.Aux)); err == nil; field, rest, err = CutField(rest) {
		if field[2] == 'Z' || field[2] == 'H' {
			field = field[:len(field)-1]
		}
		record.AuxFields = append(record.AuxFields, slices.Clip(field))
	}
	if len(r.Cigar) > math.MaxUint16 {
		field := le.AppendUint32([]byte("CGBI"), uint32(len(r.Cigar)))
		for _, op := range r.Cigar {
			field = le.AppendUint32(field, uint32(op))
		}
		record.AuxFields = append(record.AuxFields, field)
		span, _ := r.Cigar.Lengths()
		record.Cigar = hts.Cigar{hts.NewCigarOp(hts.CigarSoftClipped, len(r.Seq)), hts.NewCigarOp(hts.CigarSkipped, span)}
	}
	return record
}
