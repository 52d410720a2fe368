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
	// A caller takes a gap or a split of leastSignal bases for a variant, in records from confidentMapQ up.
	leastSignal, confidentMapQ = 50, 20
)

// Kind is a kind of structural variant.
type Kind string

// The kinds that are simulated.
const (
	Deletion  Kind = "deletion"
	Insertion Kind = "insertion"
	Inversion Kind = "inversion"
	// None marks a read that spans its locus unchanged.
	None Kind = "none"
)

// Locus is a kind of tandem repeat that a variant lies in or makes.
type Locus string

// The loci that are simulated.
const (
	VNTR        Locus = "vntr"
	Expansion   Locus = "expansion"
	Satellite   Locus = "satellite"
	Duplication Locus = "duplication"
)

// Loci lists them.
var Loci = []Locus{VNTR, Expansion, Satellite, Duplication}

// Variant is the one structural variant that a read spans.
type Variant struct {
	Kind   Kind
	Contig string
	// Start is the first base deleted or inverted, or the one after an insertion, from zero.
	Start, Length int
	// Reverse is set when the read's flanks are of the reverse strand.
	Reverse bool
	// Locus is empty outside a tandem repeat. Within one, the variant may lie up to Leeway bases after Start.
	Locus  Locus
	Leeway int
}

// ReadName writes the variant into the name of the read with the given serial number.
func (v Variant) ReadName(serial int) string {
	name := fmt.Sprintf("%s:%d:%d:%t:%d:%s", v.Kind, v.Start, v.Length, v.Reverse, serial, v.Contig)
	if v.Locus != "" {
		return fmt.Sprintf("%s:%d:%s", v.Locus, v.Leeway, name)
	}
	return name
}

func parseVariant(name string) (Variant, error) {
	var v Variant
	var serial int
	fields := []any{&v.Kind, &v.Start, &v.Length, &v.Reverse, &serial, &v.Contig}
	if first, _, _ := strings.Cut(name, ":"); slices.Contains(Loci, Locus(first)) {
		fields = append([]any{&v.Locus, &v.Leeway}, fields...)
	}
	if _, err := fmt.Sscan(strings.Replace(name, ":", " ", len(fields)-1), fields...); err != nil {
		return v, fmt.Errorf("read %s names no variant: %w", name, err)
	}
	return v, nil
}

// Class counts the variants of one kind and size, or of one locus, and how they show.
type Class struct {
	Kind                    Kind
	Large                   bool
	Locus                   Locus `json:",omitempty"`
	Total, InCigar, AsSplit int
	// False counts the other variants that its reads show with confidence.
	False int
}

func (c Class) holds(v Variant) bool {
	return c.Locus == v.Locus && (v.Locus != "" || c.Kind == v.Kind && c.Large == (v.Length >= LargeVariant))
}

// Variants checks that each read's variant shows at its place as one CIGAR operation or one split.
// It also returns the names of the reads where it does not, or where a false one shows.
func Variants(r io.Reader) (classes []Class, missed []string, err error) {
	for _, kind := range []Kind{Deletion, Insertion, Inversion} {
		classes = append(classes, Class{Kind: kind}, Class{Kind: kind, Large: true})
	}
	for _, locus := range Loci {
		classes = append(classes, Class{Locus: locus})
	}
	for records, err := range readRecords(r) {
		if err != nil {
			return nil, nil, err
		}
		v, err := parseVariant(records[0].name)
		if err != nil {
			return nil, nil, err
		}
		which := slices.IndexFunc(classes, func(c Class) bool { return c.holds(v) })
		if which < 0 {
			return nil, nil, fmt.Errorf("read %s names an unknown kind of variant", records[0].name)
		}
		parts, err := v.parts(records)
		if err != nil {
			return nil, nil, err
		}
		class, wrong, shown := &classes[which], v.falseSignals(parts), true
		class.False += wrong
		switch {
		case v.Kind == None:
		case slices.ContainsFunc(parts, v.inCigar):
			class.InCigar++
		case v.asSplit(parts):
			class.AsSplit++
		default:
			shown = false
		}
		if v.Kind != None {
			class.Total++
		}
		if !shown || wrong > 0 {
			missed = append(missed, records[0].name)
		}
	}
	return slices.DeleteFunc(classes, func(c Class) bool { return c.Total+c.False == 0 }), missed, nil
}

// falseSignals counts the long gaps and the splits among a read's confident parts, less those of its variant.
func (v Variant) falseSignals(parts []part) (signals int) {
	parts = slices.DeleteFunc(slices.Clone(parts), func(p part) bool { return p.mapQ < confidentMapQ })
	for i, p := range parts {
		for _, op := range p.cigar {
			if op.Len() >= leastSignal && (op.Type() == sam.CigarInsertion || op.Type() == sam.CigarDeletion) {
				signals++
			}
		}
		if i > 0 && (!p.isFlank() || !parts[i-1].isFlank() || !near(gained(parts[i-1], p), 0, leastSignal-1)) {
			signals++
		}
	}
	switch {
	case v.Kind == Inversion && v.asSplit(parts):
		signals -= 2
	case slices.ContainsFunc(parts, v.inCigar) || v.asSplit(parts):
		signals--
	}
	return max(0, signals)
}

// gained returns how many more bases lie between two flanks in the read than in the reference.
func gained(left, right part) int { return (right.readStart - left.readEnd) - (right.start - left.end) }

// allows reports whether a breakpoint may be shown at a position.
func (v Variant) allows(position, breakpoint int) bool {
	return near(position, min(max(position, breakpoint), breakpoint+v.Leeway), breakTolerance)
}

// part is an aligned piece of a read. Its offsets count along the read as the flanks run on the reference.
type part struct {
	cigar              sam.Cigar
	onContig, inverted bool
	start, end         int
	readStart, readEnd int
	mapQ               int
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
		p := part{cigar: cigar, onContig: rec.contig == v.Contig, inverted: rec.is(sam.Reverse) != v.Reverse, start: rec.start, mapQ: rec.mapQ}
		before, after := clips(cigar)
		p.readStart = before
		if p.inverted {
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
		if sameKind && p.isFlank() && v.hasLength(op.Len()) && v.allows(position, v.Start) {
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
		if !left.isFlank() || !right.isFlank() || !v.allows(left.end, v.Start) || !v.allows(right.start, end) {
			continue
		}
		switch v.Kind {
		case Deletion:
			return v.hasLength(-gained(left, right))
		case Insertion:
			return v.hasLength(gained(left, right))
		case Inversion:
			return next.onContig && next.inverted && near(next.start, v.Start, breakTolerance) && near(next.end, end, breakTolerance)
		}
	}
	return false
}
