package score

import (
	"errors"
	"fmt"
	"io"
	"iter"
	"slices"
	"strings"

	"github.com/biogo/hts/sam"
)

const maxExamples = 5

// Difference counts reads or pairs whose records differ, each under the first heading that applies.
type Difference struct {
	Fragments                 int
	Place, Cigar, MapQ, Other int
	Examples                  []string
}

// Changed is the number of reads or pairs that differ in any way.
func (d Difference) Changed() int { return d.Place + d.Cigar + d.MapQ + d.Other }

// Compare sets two SAM files of the same reads in the same order side by side. Headers are ignored.
func Compare(before, after io.Reader) (Difference, error) {
	var d Difference
	next, stop := iter.Pull2(readRecords(after))
	defer stop()
	for old, oldErr := range readRecords(before) {
		now, nowErr, more := next()
		if err := errors.Join(oldErr, nowErr); err != nil {
			return d, err
		}
		if !more || now[0].name != old[0].name {
			return d, fmt.Errorf("read %s is missing from the second file or out of order", old[0].name)
		}
		d.Fragments++
		switch {
		case slices.EqualFunc(old, now, func(a, b record) bool { return a.line == b.line }):
			continue
		case !slices.EqualFunc(primaries(old), primaries(now), samePlace):
			d.Place++
		case !slices.EqualFunc(primaries(old), primaries(now), func(a, b record) bool { return a.cigar == b.cigar }):
			d.Cigar++
		case !slices.EqualFunc(primaries(old), primaries(now), func(a, b record) bool { return a.mapQ == b.mapQ }):
			d.MapQ++
		default:
			d.Other++
		}
		if len(d.Examples) < maxExamples {
			d.Examples = append(d.Examples, fmt.Sprintf("%s\n  - %s\n  + %s", old[0].name, describe(old, now), describe(now, old)))
		}
	}
	if _, _, more := next(); more {
		return d, errors.New("the second file has more reads than the first")
	}
	return d, nil
}

func primaries(records []record) []record {
	return slices.DeleteFunc(slices.Clone(records), func(r record) bool { return !r.primary() })
}

func samePlace(a, b record) bool {
	return a.contig == b.contig && a.start == b.start && (a.flags^b.flags)&(sam.Reverse|sam.Unmapped) == 0
}

// describe gives each record's place, and those of its later fields that its counterpart lacks.
func describe(records, others []record) []string {
	const placeFields = 6
	var places []string
	for i, r := range records {
		place := fmt.Sprintf("flag %d %s:%d MAPQ %d %.40s", r.flags, r.contig, r.start+1, r.mapQ, r.cigar)
		if i < len(others) {
			theirs := strings.Split(others[i].line, "\t")
			for _, field := range strings.Split(r.line, "\t")[placeFields:] {
				if !slices.Contains(theirs, field) {
					place += fmt.Sprintf(" %.40s", field)
				}
			}
		}
		places = append(places, "("+place+")")
	}
	return places
}
