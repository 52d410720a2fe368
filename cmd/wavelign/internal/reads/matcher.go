package reads

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"slices"

	"github.com/wavelign/wavelign/align"
	"github.com/wavelign/wavelign/cmd/wavelign/internal/sorter"
	"github.com/wavelign/wavelign/formats/fastq"
)

var le = binary.LittleEndian

// maxNamesakes is how many paired reads of a read group may have one name. It bounds the search for their mates.
const maxNamesakes = 1000

// scramble is the last step of SplitMix64 (Steele, Lea and Flood, 2014): each bit of x sways all of the result.
func scramble(x uint64) uint64 {
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// fragmentHash is equal for all names that mateSuffix takes for mates.
func fragmentHash(name []byte) uint64 {
	before, after := withoutMateNumber(name)
	return hashOnto(hashOnto(0, before), after)
}

func hashOnto(hash uint64, text []byte) uint64 {
	for ; len(text) >= 8; text = text[8:] {
		hash = scramble(hash + le.Uint64(text))
	}
	var last [8]byte
	last[7] = byte(1 + copy(last[:], text))
	return scramble(hash + le.Uint64(last[:]))
}

// A stowed read is these fields, then its name, bases, qualities and optional fields.
const atRole, atFailedQC, atHasQualities, atNameBytes, atGroup, atPlaces, atBases, stowedFixedBytes = 0, 1, 2, 3, 4, 8, 12, 16

func appendStowed(dst []byte, record *fastq.Record, flags bamFlags) []byte {
	fixed := [stowedFixedBytes]byte{atRole: byte(flags.role), atNameBytes: byte(len(record.Name))}
	if flags.failedQC {
		fixed[atFailedQC] = 1
	}
	if len(record.Qual) > 0 {
		fixed[atHasQualities] = 1
	}
	le.PutUint32(fixed[atGroup:], flags.group)
	le.PutUint32(fixed[atPlaces:], flags.places)
	le.PutUint32(fixed[atBases:], uint32(len(record.Seq)))
	for _, part := range [...][]byte{fixed[:], record.Name, record.Seq, record.Qual, record.Comment} {
		dst = append(dst, part...)
	}
	return dst
}

// stowed is a read as the sorter holds it.
type stowed []byte

func (s stowed) name() []byte { return s[stowedFixedBytes:][:s[atNameBytes]] }

func (s stowed) flags() bamFlags {
	return bamFlags{role: align.Role(s[atRole]), failedQC: s[atFailedQC] != 0, group: le.Uint32(s[atGroup:]), places: le.Uint32(s[atPlaces:])}
}

// addStowed copies a read to the block.
func (b *block) addStowed(s stowed, flags bamFlags) {
	b.storage = slices.Grow(b.storage, len(s))
	rest, bases := s[stowedFixedBytes:], int(le.Uint32(s[atBases:]))
	take := func(n int) []byte {
		part := b.reserve(n)
		rest = rest[copy(part, rest):]
		return part
	}
	var record fastq.Record
	record.Name = take(int(s[atNameBytes]))
	record.Seq = take(bases)
	record.Qual = take(bases * int(s[atHasQualities]))
	record.Comment = take(len(rest))
	b.Records, b.flags = append(b.Records, record), append(b.flags, flags)
}

// matcher turns parts of a collator's order into blocks in which mates are neighbours.
type matcher struct {
	*collator
	order *sorter.Order
	// taken counts the parts that any matcher has taken.
	taken  *int
	part   int
	reader sorter.Reader
	blocks []*block

	// namesakes holds copies of the paired reads with the latest key. They lie in held.
	key       uint64
	namesakes []stowed
	held      []byte
}

func (m *matcher) Read() error {
	if *m.taken == m.order.Parts() {
		return io.EOF
	}
	m.part = *m.taken
	*m.taken++
	return nil
}

func (m *matcher) Process(blocks *[]*block) error {
	m.blocks = (*blocks)[:0]
	if err := m.reader.Drain(m.order, m.part, m.take); err != nil {
		return err
	}
	m.matchNamesakes()
	for _, b := range m.blocks {
		m.file.outline(b)
	}
	*blocks = m.blocks
	return nil
}

func (m *matcher) take(key, _ uint64, item []byte) error {
	if key != m.key {
		m.matchNamesakes()
		m.key = key
	}
	read := stowed(item)
	if read.flags().role == align.Single {
		m.addSingle(read)
		return nil
	}
	if len(m.namesakes) == maxNamesakes {
		return fmt.Errorf("%s: over %d paired reads are named %q, so their mates cannot be told; map the original reads", m.file.name, maxNamesakes, read.name())
	}
	m.held = append(m.held, read...)
	m.namesakes = append(m.namesakes, m.held[len(m.held)-len(read):])
	return nil
}

// matchNamesakes makes the surest pairs first. Nearly always there are two reads, which are mates.
func (m *matcher) matchNamesakes() {
	for wanted := surestMatch; wanted > noMatch; wanted-- {
		for i, read := range m.namesakes {
			for j := i + 1; read != nil && j < len(m.namesakes); j++ {
				if other := m.namesakes[j]; other != nil && matchOf(read, other) == wanted {
					m.addPair(read, other)
					read, m.namesakes[i], m.namesakes[j] = nil, nil, nil
				}
			}
		}
	}
	for _, read := range m.namesakes {
		if read != nil {
			m.lone.Add(1)
			m.addSingle(read)
		}
	}
	m.namesakes, m.held = m.namesakes[:0], m.held[:0]
}

const noMatch, surestMatch = 0, 4

// matchOf rates two paired reads as mates. Files that were merged may use a name twice, and the
// places that each record gives for itself and its mate then tell the pairs apart.
func matchOf(a, b stowed) int {
	suffix, ok := mateSuffix(a.name(), b.name())
	if !ok || a[atRole] == b[atRole] {
		return noMatch
	}
	match := surestMatch
	if suffix != noSuffix {
		match -= 2
	}
	if !bytes.Equal(a[atPlaces:atBases], b[atPlaces:atBases]) {
		match--
	}
	return match
}

func (m *matcher) addSingle(read stowed) {
	flags := read.flags()
	flags.role = align.Single
	m.blockFor(flags.group, len(read)).addStowed(read, flags)
}

func (m *matcher) addPair(read, mate stowed) {
	b := m.blockFor(read.flags().group, len(read)+len(mate))
	b.addStowed(read, read.flags())
	b.addStowed(mate, mate.flags())
}

// blockFor returns a block of the given read group with room for size bytes.
func (m *matcher) blockFor(group uint32, size int) *block {
	id := m.file.header.groupID(group)
	if last := len(m.blocks) - 1; last >= 0 && m.blocks[last].group == id && len(m.blocks[last].storage)+size <= bamBlockBytes {
		return m.blocks[last]
	}
	b := m.file.source.pieces.get()
	b.emptyForBAM()
	b.group, b.storage = id, slices.Grow(b.storage, max(size, bamBlockBytes))
	m.blocks = append(m.blocks, b)
	return b
}
