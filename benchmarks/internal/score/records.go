// Package score judges a mapper's SAM output against the truth in simulated reads' names.
package score

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"iter"
	"math"
	"strconv"
	"strings"

	"github.com/biogo/hts/sam"
)

// record holds the fields that are judged. The header is not parsed, so a peer's unusual one does no harm.
type record struct {
	line, name, contig, cigar string
	flags                     sam.Flags
	start, mapQ               int
}

func (r record) is(flags sam.Flags) bool { return r.flags&flags != 0 }

func (r record) primary() bool { return !r.is(sam.Secondary | sam.Supplementary) }

func (r record) operations() (sam.Cigar, error) {
	cigar, err := sam.ParseCigar([]byte(r.cigar))
	if err != nil {
		return nil, fmt.Errorf("read %s: %w", r.name, err)
	}
	return cigar, nil
}

func parseRecord(line string) (record, error) {
	fields := strings.SplitN(line, "\t", 11)
	if len(fields) == 11 {
		flags, flagsErr := strconv.ParseUint(fields[1], 10, 16)
		position, positionErr := strconv.Atoi(fields[3])
		mapQ, mapQErr := strconv.ParseUint(fields[4], 10, 8)
		if flagsErr == nil && positionErr == nil && mapQErr == nil {
			return record{line, fields[0], fields[2], fields[5], sam.Flags(flags), position - 1, int(mapQ)}, nil
		}
	}
	return record{}, fmt.Errorf("not a SAM record: %.80q", line)
}

// readRecords yields the neighbouring records of one read or pair at a time. An error is the last thing yielded.
func readRecords(r io.Reader) iter.Seq2[[]record, error] {
	return func(yield func([]record, error) bool) {
		lines := bufio.NewScanner(r)
		lines.Buffer(make([]byte, 1<<16), math.MaxInt32)
		var group []record
		for lines.Scan() {
			if bytes.HasPrefix(lines.Bytes(), []byte("@")) {
				continue
			}
			next, err := parseRecord(lines.Text())
			if err != nil {
				yield(nil, err)
				return
			}
			if len(group) > 0 && next.name != group[0].name {
				if !yield(group, nil) {
					return
				}
				group = nil
			}
			group = append(group, next)
		}
		if len(group) > 0 || lines.Err() != nil {
			yield(group, lines.Err())
		}
	}
}

func isClip(op sam.CigarOp) bool {
	return op.Type() == sam.CigarSoftClipped || op.Type() == sam.CigarHardClipped
}

// clips gives the bases left out before and after an alignment.
func clips(cigar sam.Cigar) (before, after int) {
	aligned := false
	for _, op := range cigar {
		switch {
		case !isClip(op):
			aligned = true
		case aligned:
			after += op.Len()
		default:
			before += op.Len()
		}
	}
	return before, after
}

func near(a, b, tolerance int) bool { return max(a-b, b-a) <= tolerance }
