package reads

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"slices"

	"github.com/biogo/biogo/alphabet"
	hts "github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/align"
	"github.com/wavelign/wavelign/formats/fastq"
	"github.com/wavelign/wavelign/formats/sam"
)

const (
	// bamBlockBytes trades the cost of handing over a block for staying in the processor's cache.
	bamBlockBytes = 256 << 10
	// maxBAMBases is the length of the longest read.
	maxBAMBases = 64 << 20
	// maxBAMRecordBytes holds the longest read with its qualities and as much again in tags.
	maxBAMRecordBytes = 3 * maxBAMBases
	bamFixedBytes     = 32
	missingQuality    = 0xff
	highestQuality    = '~' - '!'
)

// bamBases gives the letter of each BAM base code, which has one bit for each of A, C, G and T.
const bamBases = "NACMGRSVTWYHKDBN"

var bamBasePairs = func() (pairs [256]uint16) {
	for b := range pairs {
		pairs[b] = uint16(bamBases[b>>4]) | uint16(bamBases[b&15])<<8
	}
	return pairs
}()

// bamFlags is what a record's flags say of its read.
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
	in            *bufio.Reader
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
		b.storage = nil
	}
}

func (r *bamReader) readBlock(b *block) error {
	b.emptyForBAM()
	for r.err == nil && len(b.storage) < bamBlockBytes {
		r.err = r.readRecord(b)
	}
	if len(b.Records) > 0 {
		return nil
	}
	return r.err
}

func (r *bamReader) readRecord(b *block) error {
	r.records++
	size, err := r.readSize(maxBAMRecordBytes)
	if errors.Is(err, io.EOF) {
		return io.EOF
	}
	var data []byte
	if err == nil {
		data, err = r.readBytes(size)
	}
	if err != nil {
		return r.explainCut(err)
	}
	return r.addRecord(b, data)
}

// addRecord takes a record without the size that precedes it.
func (r *bamReader) addRecord(b *block, data []byte) error {
	size := len(data)
	if size < bamFixedBytes {
		return r.damaged("the record is too short")
	}
	flags, length := hts.Flags(le.Uint16(data[14:])), int(le.Uint32(data[16:]))
	cigarAt := bamFixedBytes + int(data[8])
	seqAt := cigarAt + 4*int(le.Uint16(data[12:]))
	qualAt := seqAt + (length+1)/2
	auxAt := qualAt + length
	if length < 0 || length > size || auxAt > size || cigarAt == bamFixedBytes || data[cigarAt-1] != 0 {
		return r.damaged("the record's lengths do not add up")
	}
	if flags&(hts.Secondary|hts.Supplementary) != 0 {
		return nil // the read is in its primary record
	}
	name := data[bamFixedBytes : cigarAt-1]
	if err := r.checkRead(name, data[cigarAt:seqAt], length); err != nil {
		return err
	}
	role, err := r.roleOf(flags)
	if err != nil {
		return err
	}

	b.storage = slices.Grow(b.storage, size+length+1)
	record := fastq.Record{Line: r.records, Name: b.reserve(len(name)), Seq: b.reserve(length + length&1)}
	copy(record.Name, name)
	for i, pair := range data[seqAt:qualAt] {
		le.PutUint16(record.Seq[2*i:], bamBasePairs[pair])
	}
	record.Seq = record.Seq[:length]
	if length > 0 && data[qualAt] != missingQuality {
		if record.Qual = b.reserve(length); !toQualityLetters(record.Qual, data[qualAt:auxAt]) {
			return r.damaged("a quality is over %d", highestQuality)
		}
	}
	if flags&hts.Reverse != 0 {
		turnBack(&record)
	}
	own := bamFlags{role: role, failedQC: flags&hts.QCFail != 0, places: uint32(scramble(le.Uint64(data)) + scramble(le.Uint64(data[20:])))}
	if record.Comment, own.group, err = r.keepFields(b, data[auxAt:], flags, length); err != nil {
		return err
	}
	b.Records, b.flags = append(b.Records, record), append(b.flags, own)
	return nil
}

// reserve takes n bytes of the room that storage already has.
func (b *block) reserve(n int) []byte {
	start := len(b.storage)
	b.storage = b.storage[:start+n]
	return b.storage[start : start+n : start+n]
}

func (r *bamReader) checkRead(name, cigar []byte, length int) error {
	if len(name) == 0 || !sam.FitsName(name) || bytes.IndexByte(name, '@') >= 0 {
		return r.errorf("SAM does not allow the read name %q; rename the read", name)
	}
	if length > maxBAMBases {
		return r.errorf("the read is over the limit of %d bases; split it", maxBAMBases)
	}
	for at := 0; at < len(cigar); at += 4 {
		if length == 0 || hts.CigarOp(binary.LittleEndian.Uint32(cigar[at:])).Type() == hts.CigarHardClipped {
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

// toQualityLetters reports whether every value has a letter.
func toQualityLetters(letters, values []byte) bool {
	const ones = 0x0101010101010101
	var over uint64
	for ; len(values) >= 8; letters, values = letters[8:], values[8:] {
		word := binary.LittleEndian.Uint64(values)
		over |= word | (word + (127-highestQuality)*ones)
		binary.LittleEndian.PutUint64(letters, word+'!'*ones)
	}
	for i, value := range values {
		over |= uint64(value | (value + 127 - highestQuality))
		letters[i] = value + '!'
	}
	return over&(0x80*ones) == 0
}

// turnBack undoes the reverse complement of a read that was aligned to the other strand.
func turnBack(record *fastq.Record) {
	slices.Reverse(record.Seq)
	slices.Reverse(record.Qual)
	for i, base := range record.Seq {
		record.Seq[i] = complementOf[base]
	}
}

var complementOf = func() (table [256]byte) {
	for _, base := range []byte(bamBases) {
		paired, _ := alphabet.DNAredundant.Complement(alphabet.Letter(base))
		table[base] = byte(paired)
	}
	return table
}()
