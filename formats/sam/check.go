package sam

import (
	"errors"
	"fmt"
	"math"
	"slices"

	hts "github.com/biogo/hts/sam"
)

// Check says why r cannot be written to a file whose header lists refs, or returns nil.
func (r *Record) Check(refs []Reference) error {
	isRef := func(ref int) bool { return ref >= -1 && ref < len(refs) }
	isPos := func(pos int64) bool { return pos >= -1 && pos < MaxReferenceLength }
	switch {
	case !FitsName(r.Name):
		return errors.New("SAM does not allow its name")
	case !isRef(r.Ref) || !isRef(r.MateRef):
		return errors.New("it names a reference that is not in the header")
	case !isPos(r.Pos) || !isPos(r.MatePos) || r.TemplateLength < -math.MaxInt32 || r.TemplateLength > math.MaxInt32:
		return errors.New("a position or its template length is out of range")
	case slices.ContainsFunc(r.Seq, func(b byte) bool { return b < 'A' || b > 'Z' }):
		return errors.New("its bases are not all upper-case letters")
	case len(r.Qual) > 0 && len(r.Qual) != len(r.Seq):
		return fmt.Errorf("it has %d bases and %d qualities", len(r.Seq), len(r.Qual))
	case QualityScore(r.Qual) < 0:
		return errors.New("a quality is outside ! to ~")
	case slices.ContainsFunc(r.Cigar, func(op hts.CigarOp) bool { return op.Type() > hts.CigarMismatch }):
		return errors.New("its CIGAR has an operation that SAM lacks")
	}
	if _, bases := r.Cigar.Lengths(); len(r.Cigar) > 0 && len(r.Seq) > 0 && bases != len(r.Seq) {
		return fmt.Errorf("it has %d bases and its CIGAR has %d", len(r.Seq), bases)
	}
	return checkFields(r.Aux)
}

func checkFields(aux []byte) error {
	for len(aux) > 0 {
		field, rest, err := CutField(aux)
		if err != nil {
			return err
		}
		if field[2] == 'Z' && slices.ContainsFunc(field[3:len(field)-1], func(b byte) bool { return b < ' ' }) {
			return fmt.Errorf("its %s field holds a control character", field[:2])
		}
		aux = rest
	}
	return nil
}
