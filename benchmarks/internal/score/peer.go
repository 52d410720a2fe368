package score

import (
	"cmp"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/biogo/hts/sam"
)

// Contest counts the reads, which need no true place, that fare differently under a mapper and under its peer.
type Contest struct {
	// Lost reads are unmapped where the peer is confident, and gained ones the other way round.
	Lost, Gained int
	// Worse and Better reads have a clearly lower or higher score than under the peer.
	Worse, Better int
}

// Scoring rates every mapper's alignments alike, from their CIGAR and NM.
type Scoring struct {
	match, mismatch, clip int
	gap                   func(length int) int
	// A score is clearly lower by nearMargin at the same place, and by farMargin elsewhere.
	nearMargin, farMargin int
}

var (
	// ShortReads has the defaults of bwa mem.
	ShortReads = Scoring{match: 1, mismatch: 4, clip: 5, gap: func(n int) int { return 6 + n }, nearMargin: 5, farMargin: 30}
	// LongReads has those of minimap2's map-ont.
	LongReads = Scoring{match: 2, mismatch: 4, gap: func(n int) int { return min(4+2*n, 24+n) }, nearMargin: 20, farMargin: 200}
)

type readID struct {
	name string
	mate sam.Flags
}

// hit is a read's best alignment. It is the zero value for an unmapped read.
type hit struct {
	contig                  string
	start, end, score, mapQ int
}

func (h hit) mapped() bool { return h.contig != "" }

// Against compares two SAM files of the same reads, in any order. A read that is missing counts as unmapped.
func (s Scoring) Against(ours, peer io.Reader) (Contest, error) {
	var c Contest
	ourHits, err := s.bestHits(ours)
	if err != nil {
		return c, err
	}
	peerHits, err := s.bestHits(peer)
	if err != nil {
		return c, err
	}
	c.Lost, c.Worse = s.behind(ourHits, peerHits)
	c.Gained, c.Better = s.behind(peerHits, ourHits)
	return c, nil
}

func (s Scoring) behind(hits, rivals map[readID]hit) (lost, worse int) {
	for id, rival := range rivals {
		h, margin := hits[id], s.farMargin
		if h.contig == rival.contig && h.start < rival.end && rival.start < h.end {
			margin = s.nearMargin
		}
		if !h.mapped() && rival.mapQ >= ConfidentMapQ {
			lost++
		} else if h.mapped() && h.score <= rival.score-margin {
			worse++
		}
	}
	return lost, worse
}

// bestHits holds the mapped reads. The parts of a split read compete, as mappers differ in which they make primary.
func (s Scoring) bestHits(r io.Reader) (map[readID]hit, error) {
	best := map[readID]hit{}
	for records, err := range readRecords(r) {
		if err != nil {
			return nil, err
		}
		for _, rec := range records {
			if rec.is(sam.Unmapped | sam.Secondary) {
				continue
			}
			h, err := s.rate(rec)
			if err != nil {
				return nil, err
			}
			id := readID{strings.TrimSuffix(strings.TrimSuffix(rec.name, "/1"), "/2"), rec.flags & (sam.Read1 | sam.Read2)}
			if old := best[id]; !old.mapped() || cmp.Or(h.score-old.score, h.mapQ-old.mapQ) > 0 {
				best[id] = h
			}
		}
	}
	return best, nil
}

func (s Scoring) rate(rec record) (hit, error) {
	cigar, err := rec.operations()
	if err != nil {
		return hit{}, err
	}
	mismatches, err := rec.editDistance()
	span, _ := cigar.Lengths()
	h := hit{contig: rec.contig, start: rec.start, end: rec.start + span, mapQ: rec.mapQ}
	for _, op := range cigar {
		switch op.Type() {
		case sam.CigarMatch, sam.CigarEqual, sam.CigarMismatch:
			h.score += s.match * op.Len()
		case sam.CigarInsertion, sam.CigarDeletion:
			h.score, mismatches = h.score-s.gap(op.Len()), mismatches-op.Len()
		case sam.CigarSoftClipped, sam.CigarHardClipped:
			h.score -= s.clip
		}
	}
	h.score -= (s.match + s.mismatch) * mismatches
	return h, err
}

func (r record) editDistance() (int, error) {
	_, tag, _ := strings.Cut(r.line, "\tNM:i:")
	tag, _, _ = strings.Cut(tag, "\t")
	edits, err := strconv.Atoi(tag)
	if err != nil {
		return 0, fmt.Errorf("read %s is mapped but has no valid NM tag", r.name)
	}
	return edits, nil
}
