package reads

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"

	"github.com/wavelign/wavelign/align"
	"github.com/wavelign/wavelign/formats/sam"
)

// maxNameBytes is SAM's limit.
const maxNameBytes = 254

// Finish does the part of reading that need not be done in turn: it sets Reads, and checks that
// mates belong together. After an error, Reads is empty.
func (b *Batch) Finish() error {
	err := b.setReads()
	if err != nil {
		b.Reads = b.Reads[:0]
	}
	return err
}

func (b *Batch) setReads() error {
	l, addReads := b.lane, b.addFromOne
	if l.mates != nil {
		addReads = b.addFromBoth
	}
	b.Reads = slices.Grow(b.Reads[:0], 2*b.fragments)
	if err := cmp.Or(addReads(), b.err); err != nil {
		return err
	}
	if b.isFirst && b.matesAreCopies() {
		l.source.warnOnce("%s: each of the first reads has the same bases as its mate; check that the same reads were not given as both mates", l.reads.name)
	}
	if l.source.options.Comments && l.reads.header == nil {
		b.encodeComments()
	}
	if l.source.options.UMIOf != nil {
		return b.findUMIs()
	}
	return nil
}

// cursor walks through a batch's loans from one file.
type cursor struct {
	record
	end   int
	loans []loan
	// touched keeps the compiler from dropping the loads of touchNames.
	touched byte
}

// namesAhead is how many names are fetched from memory together.
const namesAhead = 16

// next moves to the next record, and reports whether there is one.
func (c *cursor) next() bool {
	c.at++
	if c.at >= c.end {
		if len(c.loans) == 0 {
			return false
		}
		c.block, c.at, c.end, c.loans = c.loans[0].block, c.loans[0].from, c.loans[0].to, c.loans[1:]
	}
	if c.at%namesAhead == 0 {
		c.touchNames()
	}
	c.Record = &c.block.Records[c.at]
	return true
}

// touchNames loads both ends of the next names. They have left the cache since they were parsed, and
// in a loop this plain the misses overlap.
func (c *cursor) touchNames() {
	var sum byte
	records := c.block.Records[c.at:min(c.at+namesAhead, c.end)]
	for i := range records {
		name := records[i].Name
		sum += name[0] + name[len(name)-1]
	}
	c.touched = sum
}

func (b *Batch) addFromBoth() error {
	l, swapNoticed := b.lane, false
	first, second := cursor{record: record{file: l.reads}, loans: b.loans[0]}, cursor{record: record{file: l.mates}, loans: b.loans[1]}
	for first.next() && second.next() {
		suffix, ok := mateSuffix(first.Name, second.Name)
		if !ok {
			return second.errorf("read %q is not the mate of %q at line %d of %s; the files are out of step, so check that they belong together, or pair them again with seqkit pair",
				second.Name, first.Name, first.line(), l.reads.name)
		}
		if !swapNoticed && inReverse(first.Name, second.Name, suffix) {
			swapNoticed = true
			l.source.warnOnce("%s seems to hold the second mates and %s the first; they are flagged in the order given", l.reads.name, l.mates.name)
		}
		if err := b.addRead(&first.record, align.First, suffix); err != nil {
			return err
		}
		if err := b.addRead(&second.record, align.Second, suffix); err != nil {
			return err
		}
	}
	return nil
}

func (b *Batch) addFromOne() (err error) {
	c := cursor{record: record{file: b.lane.reads}, loans: b.loans[0]}
	for i := 0; err == nil && c.next(); i++ {
		if b.isPair[i] {
			err = b.addNeighbours(&c)
		} else {
			err = b.addRead(&c.record, align.Single, noSuffix)
		}
	}
	return err
}

// addNeighbours adds the cursor's record and the next as a pair. In BAM, only the first one's flags have said that they are.
func (b *Batch) addNeighbours(c *cursor) error {
	first, suffix := c.record, noSuffix
	ok := c.next()
	if ok {
		suffix, ok = mateSuffix(first.Name, c.Name)
	}
	reversed := ok && inReverse(first.Name, c.Name, suffix)
	if ok && c.file.header != nil {
		role, other := first.block.flags[first.at].role, c.block.flags[c.at].role
		reversed, ok = role == align.Second, other != align.Single && other != role
	}
	if !ok {
		return first.errorf("read %q is flagged as paired, but its mate does not follow it; sort the file with samtools sort, after which mates may lie anywhere or be missing", first.Name)
	}
	second := c.record
	if reversed {
		first, second = second, first
	}
	return cmp.Or(b.addRead(&first, align.First, suffix), b.addRead(&second, align.Second, suffix))
}

// addRead leaves the suffix that starts at the given place out of the name.
func (b *Batch) addRead(r *record, role align.Role, suffix int) error {
	options, isBAM := &r.file.source.options, r.file.header != nil
	if suffix == noSuffix && options.AsBWA && endsInMateNumber(r.Name) {
		suffix = len(r.Name) - suffixBytes
	}
	name := b.withoutSuffix(r.Name, suffix)
	if len(name) > maxNameBytes {
		return r.errorf("the read name has %d bytes and SAM holds %d; shorten the names", len(name), maxNameBytes)
	}
	b.Reads = append(b.Reads, align.Read{})
	read := &b.Reads[len(b.Reads)-1]
	read.Name, read.Seq, read.Qual, read.Role = name, r.Seq, r.Qual, role
	if isBAM || options.Comments {
		read.Aux = r.Comment
	}
	if options.ListComments && !isBAM && role != align.Second {
		b.Comments = append(b.Comments, r.Comment)
	}
	if isBAM {
		read.FailedQC = r.block.flags[r.at].failedQC
	} else if options.Phred64 {
		return fromPhred64(*r)
	}
	return nil
}

func (b *Batch) withoutSuffix(name []byte, suffix int) []byte {
	if suffix == noSuffix {
		return name
	}
	if suffix+suffixBytes == len(name) {
		return name[:suffix]
	}
	start := len(b.names)
	b.names = append(append(b.names, name[:suffix]...), name[suffix+suffixBytes:]...)
	return b.names[start:len(b.names):len(b.names)]
}

// findUMIs gives both mates the first one's UMI or, if that has none, the second one's.
func (b *Batch) findUMIs() error {
	for i := range b.Reads {
		read := &b.Reads[i]
		umi, err := b.lane.source.options.UMIOf(read.Name, read.Aux)
		if err != nil {
			return fmt.Errorf("%s: read %q: %w", b.lane.reads.name, read.Name, err)
		}
		read.UMI = umi
		if read.Role != align.Second {
			continue
		}
		if first := &b.Reads[i-1]; len(first.UMI) > 0 {
			read.UMI = first.UMI
		} else {
			first.UMI = umi
		}
	}
	return nil
}

func (b *Batch) matesAreCopies() bool {
	copies := 0
	for i := 1; i < len(b.Reads); i++ {
		if read := &b.Reads[i]; read.Role == align.Second && len(read.Seq) > 0 {
			if !bytes.Equal(read.Seq, b.Reads[i-1].Seq) {
				return false
			}
			copies++
		}
	}
	return copies > 0
}

// encodeComments turns the text in each read's Aux into optional fields.
func (b *Batch) encodeComments() {
	b.aux = b.aux[:0]
	for i := range b.Reads {
		start := len(b.aux)
		b.aux = sam.AppendComment(b.aux, b.Reads[i].Aux)
		b.Reads[i].Aux = b.aux[start:len(b.aux):len(b.aux)]
	}
}
