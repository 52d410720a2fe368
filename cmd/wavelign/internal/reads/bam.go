package reads

import (
	"bytes"
	"fmt"
	"slices"

	hts "github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/align"
	"github.com/wavelign/wavelign/formats/bam"
	"github.com/wavelign/wavelign/formats/fastq"
	"github.com/wavelign/wavelign/formats/sam"
)

const (
	// bamBlockBytes trades the cost of handing over a block for staying in the processor's cache.
	bamBlockBytes = 256 << 10
	// maxBAMBases is the length of the longest read.
	maxBAMBases = 64 << 20
)

// bamFlags is what a record says of its read, beside what FASTQ would.
type bamFlags struct {
	role     align.Role
	failedQC bool
	// group is the number of the read group in the header, from 1 on, or 0.
	group uint32
	// places is a hash of where the read and its mate were aligned, and is the same for both.
	places uint32
}

// bamReader gives the reads of a BAM file as they were sequenced.
type bamReader struct {
	in            *bam.Reader
	name          string
	header        *bamHeader
	dropGroupTags bool
	records       int64
	// err is due once the records before it have been handed over.
	err error
}

func (b *block) emptyForBAM() {
	b.Records, b.flags, b.storage = b.Records[:0], b.flags[:0], b.storage[:0]
	if cap(b.storage) > 4*bamBlockBytes {
		b.storage, b.decoded = nil, sam.Record{}
	}
}

func (r *bamReader) readBlock(b *block) error {
	b.emptyForBAM()
	for r.err == nil && len(b.storage) < bamBlockBytes {
		r.records++
		r.err = r.in.Read(&b.decoded)
		if r.err == nil {
			r.err = r.addDecoded(b)
		}
	}
	if len(b.Records) > 0 {
		return nil
	}
	return r.err
}

// addDecoded adds the read of the record that the block has just decoded.
func (r *bamReader) addDecoded(b *block) error {
	aligned := &b.decoded
	if aligned.Flags&(hts.Secondary|hts.Supplementary) != 0 {
		return nil // the read is in its primary record
	}
	if err := r.checkRead(aligned); err != nil {
		return err
	}
	role, err := r.roleOf(aligned.Flags)
	if err != nil {
		return err
	}

	b.storage = slices.Grow(b.storage, len(aligned.Name)+len(aligned.Seq)+len(aligned.Qual)+len(aligned.Aux))
	record := fastq.Record{Line: r.records, Name: b.reserve(len(aligned.Name)), Seq: b.reserve(len(aligned.Seq)), Qual: b.reserve(len(aligned.Qual))}
	copy(record.Name, aligned.Name)
	// Turning a read to the other strand once more gives what was sequenced.
	sequenced := sam.Record{Flags: aligned.Flags, Seq: record.Seq, Qual: record.Qual}
	sequenced.SetBases(aligned.Seq, aligned.Qual)

	places := placeHash(aligned.Ref, aligned.Pos) + placeHash(aligned.MateRef, aligned.MatePos)
	flags := bamFlags{role: role, failedQC: aligned.Flags&hts.QCFail != 0, places: places}
	if record.Comment, flags.group, err = r.keepFields(b, aligned); err != nil {
		return err
	}
	b.Records, b.flags = append(b.Records, record), append(b.flags, flags)
	return nil
}

func placeHash(ref int, pos int64) uint32 { return uint32(scramble(uint64(ref)<<32 + uint64(pos))) }

// reserve takes n bytes of the room that storage already has.
func (b *block) reserve(n int) []byte {
	start := len(b.storage)
	b.storage = b.storage[:start+n]
	return b.storage[start : start+n : start+n]
}

func (r *bamReader) checkRead(record *sam.Record) error {
	name := record.Name
	if len(name) == 0 || !sam.FitsName(name) || bytes.IndexByte(name, '@') >= 0 {
		return r.errorf("SAM does not allow the read name %q; rename the read", name)
	}
	if len(record.Seq) > maxBAMBases {
		return r.errorf("the read is over the limit of %d bases; split it", maxBAMBases)
	}
	for _, op := range record.Cigar {
		if len(record.Seq) == 0 || op.Type() == hts.CigarHardClipped {
			return r.errorf("bases of read %q were left out when it was aligned; map the original reads, or convert this file with samtools fastq", name)
		}
	}
	return nil
}

func (r *bamReader) roleOf(flags hts.Flags) (align.Role, error) {
	switch mate := flags & (hts.Read1 | hts.Read2); {
	case flags&hts.Paired == 0:
		return align.Single, nil
	case mate == hts.Read1:
		return align.First, nil
	case mate == hts.Read2:
		return align.Second, nil
	}
	return 0, r.errorf("the read is flagged as paired, but not as either the first or the second mate; mend its flags")
}

func (r *bamReader) errorf(format string, args ...any) error {
	return fmt.Errorf("%s: record %d: %s", r.name, r.records, fmt.Sprintf(format, args...))
}
