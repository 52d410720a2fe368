package cram

import (
	"errors"
	"fmt"

	hts "github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/formats/internal/deflate"
	"github.com/wavelign/wavelign/formats/sam"
)

// The flags that CRAM adds to a record's own.
const (
	hasQualities = 1 << iota
	detached
	mateFollows
	lacksBases
)

// missingQuality fills the qualities of a BAM record that has none.
const missingQuality = 0xff

// Encoder fills containers. It serves one goroutine, and what it writes depends on its input alone.
type Encoder struct {
	refs       []sam.Reference
	sorted     bool
	reference  reference
	readGroups map[string]int

	records []record
	// byName is a hash table of records' places plus 1.
	byName []int32
	series [seriesCount][]byte
	tags   tags
	features
	compressor compressor
}

// NewEncoder returns an Encoder for the records of a file with the given header.
func NewEncoder(h *sam.Header, bases Bases) *Encoder {
	e := &Encoder{refs: h.References, sorted: h.Sorted, reference: reference{fetch: bases}, readGroups: map[string]int{}}
	for _, line := range h.Lines {
		if line.Kind() != "RG" {
			continue
		}
		if _, repeated := e.readGroups[line.Get("ID")]; !repeated {
			e.readGroups[line.Get("ID")] = len(e.readGroups)
		}
	}
	delete(e.readGroups, "UNKNOWN") // htslib takes this one for none, so it stays a plain tag
	return e
}

// Encode replaces the container's content with whole BAM records. About 10,000 of them, and in a
// sorted file those of one long reference sequence, balance size against the speed of queries.
// It fails on what CRAM would not give back, such as = and X in a CIGAR.
func (e *Encoder) Encode(c *Container, records []byte) error {
	*c = Container{runs: c.runs[:0], encodings: c.encodings[:0], blocks: c.blocks[:0], ids: c.ids[:0]}
	if err := e.survey(c, records); err != nil || len(e.records) == 0 {
		return err
	}
	var err error
	if c.checksum, err = e.reference.start(c.extent); err != nil {
		return err
	}
	e.linkMates()
	e.tags.reset()
	for s := range e.series {
		e.series[s] = e.series[s][:0]
	}
	previous, _ := c.place()
	for i := range e.records {
		r := &e.records[i]
		if c.ref == severalRefs {
			e.putInt(refID, r.ref)
		}
		if e.sorted {
			e.putInt(position, r.start+1-previous)
			previous = r.start + 1
		} else {
			e.putInt(position, r.start+1)
		}
		length, err := e.put(r)
		if err != nil {
			return r.failure(err)
		}
		c.bases += int64(length)
	}

	c.records, c.encodings = len(e.records), e.appendEncodings(c.encodings)
	c.blocks = appendBlock(c.blocks, raw, core, 0, nil, 0)
	add := func(id int, data []byte, kind deflate.Kind) {
		c.ids, c.blocks = append(c.ids, id), e.compressor.appendExternal(c.blocks, id, data, kind)
	}
	for s := range seriesCount {
		if e.uses(s) {
			add(int(s)+1, e.series[s], s.kind())
		}
	}
	for _, t := range e.tags.used {
		add(t.id, t.values, deflate.Fields)
	}
	return nil
}

func (r *record) failure(err error) error {
	return fmt.Errorf("the record of %q: %w", r.name[:len(r.name)-1], err)
}

// survey takes the records apart and finds their extents.
func (e *Encoder) survey(c *Container, records []byte) (err error) {
	for e.records = e.records[:0]; len(records) > 0; {
		e.records = append(e.records, record{})
		r := &e.records[len(e.records)-1]
		if records, err = r.cut(records); err != nil {
			return err
		}
		if err := e.check(r); err != nil {
			return r.failure(err)
		}
		if last := len(c.runs) - 1; last >= 0 && c.runs[last].ref == r.ref {
			c.runs[last].start, c.runs[last].end = min(c.runs[last].start, r.start), max(c.runs[last].end, r.end)
		} else {
			c.runs = append(c.runs, r.extent)
		}
	}
	// Records in no order would make readers load and check a whole sequence for each container.
	c.ref = severalRefs
	if len(c.runs) == 1 && (e.sorted || c.runs[0].ref == unplaced || c.runs[0].end-c.runs[0].start <= maxHeld) {
		c.extent = c.runs[0]
	}
	return nil
}

func (e *Encoder) check(r *record) error {
	switch mapped := !r.has(hts.Unmapped); {
	case r.ref < unplaced || r.ref >= len(e.refs) || r.ref == unplaced && mapped ||
		r.ref >= 0 && (r.start < 0 || int64(r.end) > e.refs[r.ref].Length):
		return errors.New("it lies outside the reference")
	case !mapped && (len(r.cigar) > 0 || r.mapQ != 0):
		return errors.New("CRAM holds no CIGAR or MAPQ for an unmapped read")
	case !r.has(hts.Paired) && (r.mateRef >= 0 || r.has(hts.MateReverse)):
		return errors.New("CRAM holds no mate for a read that is not paired")
	}
	return nil
}

func (e *Encoder) putInt(s series, value int) { e.series[s] = appendInt(e.series[s], value) }

func (e *Encoder) putBytes(s series, data ...byte) { e.series[s] = append(e.series[s], data...) }

// put writes all of a record but its place, and returns the read's length.
func (e *Encoder) put(r *record) (length int, err error) {
	length, flags := len(r.qualities), e.putMate(r)
	if length > 0 && r.qualities[0] != missingQuality {
		flags |= hasQualities
		e.putBytes(qualities, r.qualities...)
	}
	e.md = e.md[:0]
	if r.has(hts.Unmapped) {
		e.series[plainBases] = appendBases(e.series[plainBases], r.bases, length, &plainLetters)
	} else {
		if length == 0 {
			flags |= lacksBases
		}
		if length, err = e.putFeatures(r); err != nil {
			return 0, err
		}
		e.putInt(mappingQuality, int(r.mapQ))
	}
	e.putInt(bamFlags, int(r.flags))
	e.putInt(cramFlags, flags)
	e.putInt(readLength, length)
	e.putBytes(readName, r.name...)
	return length, e.putTags(r.aux)
}

// putMate returns the flags that say how the mate's fields are stored.
func (e *Encoder) putMate(r *record) int {
	switch {
	case r.toMate < 0:
		return 0
	case r.toMate > 0:
		e.putInt(recordsToMate, r.toMate-1)
		return mateFollows
	}
	flags := 0
	if r.has(hts.MateReverse) {
		flags |= 1
	}
	if r.has(hts.MateUnmapped) {
		flags |= 2
	}
	e.putInt(mateFlags, flags)
	e.putInt(mateRef, r.mateRef)
	e.putInt(matePosition, r.matePos+1)
	e.putInt(templateSize, r.templateSize)
	return detached
}
