package score

import (
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/biogo/hts/sam"
)

const (
	// startTolerance is how many bases a correct read's unclipped start may be off.
	startTolerance = 20
	// ConfidentMapQ is the lowest MAPQ that variant callers commonly trust.
	ConfidentMapQ = 20
)

// BinFloors holds the lowest MAPQ of each bin.
var BinFloors = [...]int{0, 1, 10, ConfidentMapQ, 30, 40}

// Bin counts mapped reads.
type Bin struct{ Mapped, Wrong int }

// Accuracy counts primary records.
type Accuracy struct {
	Reads, Duplicates int
	// Proper counts the mapped reads that are flagged as properly paired.
	Proper int
	Bins   [len(BinFloors)]Bin
}

// From sums the bins from the given MAPQ up.
func (a Accuracy) From(mapQ int) Bin {
	var sum Bin
	for i, bin := range a.Bins {
		if BinFloors[i] >= mapQ {
			sum.Mapped += bin.Mapped
			sum.Wrong += bin.Wrong
		}
	}
	return sum
}

// Count tallies SAM records of reads with no true place. None counts as wrong.
func Count(r io.Reader) (Accuracy, error) {
	return tally(r, func(record) (bool, error) { return true, nil })
}

// Origins tallies SAM records of reads named by dwgsim. A read is correct when it is on the true
// contig and strand, and starts within 20 bases of the true start once its clips are undone.
func Origins(r io.Reader) (Accuracy, error) { return tally(r, atOrigin) }

func tally(r io.Reader, correct func(record) (bool, error)) (Accuracy, error) {
	var a Accuracy
	for records, err := range readRecords(r) {
		if err != nil {
			return a, err
		}
		for _, rec := range records {
			if !rec.primary() {
				continue
			}
			a.Reads++
			if rec.is(sam.Duplicate) {
				a.Duplicates++
			}
			if rec.is(sam.Unmapped) {
				continue
			}
			if rec.is(sam.ProperPair) {
				a.Proper++
			}
			right, err := correct(rec)
			if err != nil {
				return a, err
			}
			bin := len(BinFloors) - 1
			for rec.mapQ < BinFloors[bin] {
				bin--
			}
			a.Bins[bin].Mapped++
			if !right {
				a.Bins[bin].Wrong++
			}
		}
	}
	return a, nil
}

// atOrigin reads a name of the form CONTIG_START1_START2_REVERSE1_REVERSE2 and five more fields.
func atOrigin(rec record) (bool, error) {
	const fieldsAfterContig = 9
	fields := strings.Split(rec.name, "_")
	if len(fields) <= fieldsAfterContig {
		return false, fmt.Errorf("read %s was not named by dwgsim", rec.name)
	}
	contig, truth := fields[:len(fields)-fieldsAfterContig], fields[len(fields)-fieldsAfterContig:]
	if rec.is(sam.Read2) {
		truth = truth[1:]
	}
	position, err := strconv.Atoi(truth[0])
	if err != nil {
		return false, fmt.Errorf("read %s was not named by dwgsim: %w", rec.name, err)
	}
	cigar, err := rec.operations()
	clipped, _ := clips(cigar)
	return rec.contig == strings.Join(contig, "_") && rec.is(sam.Reverse) == (truth[2] == "1") &&
		near(rec.start-clipped, position-1, startTolerance), err
}
