package score

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/biogo/hts/sam"
)

const (
	// breakTolerance is how many bases a breakpoint may be off.
	breakTolerance = 50
	// An indel's length may be off by minLengthTolerance bases, or by this share of it.
	lengthTolerance, minLengthTolerance = 0.05, 10
	// LargeVariant is the length in bases from which variants are counted as large.
	LargeVariant = 500
)

// Kind is a kind of structural variant.
type Kind string

// The kinds that are simulated.
const (
	Deletion  Kind = "deletion"
	Insertion Kind = "insertion"
	Inversion Kind = "inversion"
)

// Variant is the one structural variant that a read spans.
type Variant struct {
	Kind   Kind
	Contig string
	// Start is the first base deleted or inverted, or the one after an insertion, from zero.
	Start, Length int
	// Reverse is set when the read's flanks are of the reverse strand.
	Reverse bool
}

// ReadName writes the variant into the name of the read with the given serial number.
func (v Variant) ReadName(serial int) string {
	return fmt.Sprintf("%s:%d:%d:%t:%d:%s", v.Kind, v.Start, v.Length, v.Reverse, serial, v.Contig)
}

func parseVariant(name string) (Variant, error) {
	var v Variant
	var serial int
	if _, err := fmt.Sscan(strings.Replace(name, ":", " ", 5), &v.Kind, &v.Start, &v.Length, &v.Reverse, &serial, &v.Contig); err != nil {
		return v, fmt.Errorf("read %s names no variant: %w", name, err)
	}
	return v, nil
}

// Class counts the variants of one kind and size, and how they show.
type Class struct {
	Kind                    Kind
	Large                   bool
	Total, InCigar, AsSplit int
}

// Variants checks that each read's variant shows at its place as one CIGAR operation or one split.
// It also returns the names of the reads where it does not.
func Variants(r io.Reader) (classes []Class, missed []string, err error) {
	for _, kind := range []Kind{Deletion, Insertion, Inversion} {
		classes = append(classes, Class{Kind: kind}, Class{Kind: kind, Large: true})
	}
	for records, err := range readRecords(r) {
		if err != nil {
			return nil, nil, err
		}
		v, err := parseVariant(records[0].name)
		if err != nil {
			return nil, nil, err
		}
		which := slices.IndexFunc(classes, func(c Class) bool { return c.Kind == v.Kind && c.Large == (v.Length >= LargeVariant) })
		if which < 0 {
			return nil, nil, fmt.Errorf("read %s names an unknown kind of variant", records[0].name)
		}
		parts, err := v.parts(records)
		if err != nil {
			return nil, nil, err
		}
		classes[which].Total++
		switch {
		case slices.ContainsFunc(parts, v.inCigar):
			classes[which].InCigar++
		case v.asSplit(parts):
			classes[which].AsSplit++
		default:
			missed = append(missed, records[0].name)
		}
	}
	return classes, missed, nil
}

// part is an aligned piece of a read. Its offsets count along the read as the flanks run on the reference.
type part struct {
	cigar              sam.Cigar
	onContig, inverted bool
	start, end         int
	readStart, readEnd int
}

func (v Variant) parts(records []record) ([]part, error) {
	var parts []part
	for _, rec := range records {
		if rec.is(sam.Unmapped | sam.Secondary) {
			continue
		}
		cigar, err := rec.operations()
		if err != nil {
			return nil, err
		}
		p := part{cigar: cigar, onContig: rec.contig == v.Contig, inverted: rec.is(sam.Reverse) != v.Reverse, start: rec.start}
		before, after := clips(cigar)
		if p.readStart = before; p.inverted {
			p.readStart = after
		}
		referenceBases, readBases := slices.DeleteFunc(slices.Clone(cigar), isClip).Lengths()
		p.end, p.readEnd = p.start+referenceBases, p.readStart+readBases
		parts = append(parts, p)
	}
	slices.SortFunc(parts, func(a, b part) int { return cmp.Compare(a.readStart, b.readStart) })
	return parts, nil
}

func (p part) isFlank() bool { return p.onContig && !p.inverted }

func (v Variant) hasLength(n int) bool {
	return near(n, v.Length, max(minLengthTolerance, int(lengthTolerance*float64(v.Length))))
}

func (v Variant) inCigar(p part) bool {
	position := p.start
	for _, op := range p.cigar {
		sameKind := v.Kind == Deletion && op.Type() == sam.CigarDeletion || v.Kind == Insertion && op.Type() == sam.CigarInsertion
		if sameKind && p.isFlank() && v.hasLength(op.Len()) && near(position, v.Start, breakTolerance) {
			return true
		}
		position += op.Len() * op.Type().Consumes().Reference
	}
	return false
}

// asSplit looks for two flanks that follow each other in the read, with only the inverted part of
// an inversion between them.
func (v Variant) asSplit(parts []part) bool {
	end, step := v.Start+v.Length, 1
	switch v.Kind {
	case Insertion:
		end = v.Start
	case Inversion:
		step = 2
	}
	for i := 0; i+step < len(parts); i++ {
		left, next, right := parts[i], parts[i+1], parts[i+step]
		if !left.isFlank() || !right.isFlank() || !near(left.end, v.Start, breakTolerance) || !near(right.start, end, breakTolerance) {
			continue
		}
		gained := (right.readStart - left.readEnd) - (right.start - left.end)
		switch v.Kind {
		case Deletion:
			return v.hasLength(-gained)
		case Insertion:
			return v.hasLength(gained)
		case Inversion:
			return next.onContig && next.inverted && near(next.start, v.Start, breakTolerance) && near(next.end, end, breakTolerance)
		}
	}
	return false
}
