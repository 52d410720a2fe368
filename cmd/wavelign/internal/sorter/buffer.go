package sorter

import (
	"encoding/binary"
	"io"
	"slices"
)

const (
	// digitBits is the width of a radix sort digit; it trades passes against cache misses in each.
	digitBits = 11
	// lookAhead is how many items are fetched from memory together.
	lookAhead = 32
	// touchedBytes is how much of each is fetched; the hardware follows on for longer ones.
	touchedBytes = 384
	cacheLine    = 64
	// sizePrefix is the number of bytes before each item that give its size.
	sizePrefix = 4
)

type entry struct {
	key    uint64
	offset int
}

// buffer holds items from the front of its memory and their entries from the back. It keeps
// as much again as the entries free between them, for the radix sort.
type buffer struct {
	memory []byte
	// slots is the same memory seen as entries.
	slots       []entry
	used, count int
	// inOrder holds the entries once they are sorted.
	inOrder []entry
}

func (b *buffer) fits(size int) bool {
	return b.used+sizePrefix+size+2*(b.count+1)*entrySize <= len(b.memory)
}

func (b *buffer) add(key uint64, size int) []byte {
	b.count++
	b.slots[len(b.slots)-b.count] = entry{key, b.used}
	binary.LittleEndian.PutUint32(b.memory[b.used:], uint32(size))
	b.used += sizePrefix + size
	return b.memory[b.used-size : b.used : b.used]
}

func (b *buffer) reset() { b.used, b.count, b.inOrder = 0, 0, nil }

// sorted ends the adding of items until the next reset.
func (b *buffer) sorted() *bufferReader {
	if len(b.inOrder) != b.count {
		both := b.slots[len(b.slots)-2*b.count:]
		entries, spare := both[b.count:], both[:b.count]
		slices.Reverse(entries)
		b.inOrder = radixSort(entries, spare)
	}
	return &bufferReader{memory: b.memory, entries: b.inOrder}
}

// radixSort sorts stably, and returns whichever of its two slices holds the result.
func radixSort(entries, spare []entry) []entry {
	var varying uint64
	for _, e := range entries {
		varying |= e.key ^ entries[0].key
	}
	const mask = 1<<digitBits - 1
	for shift := uint(0); shift < 64; shift += digitBits {
		if varying>>shift&mask == 0 {
			continue
		}
		var starts [mask + 1]int
		for _, e := range entries {
			starts[e.key>>shift&mask]++
		}
		total := 0
		for digit, count := range &starts {
			starts[digit], total = total, total+count
		}
		for _, e := range entries {
			start := &starts[e.key>>shift&mask]
			spare[*start] = e
			*start++
		}
		entries, spare = spare, entries
	}
	return entries
}

type bufferReader struct {
	memory  []byte
	entries []entry
	at      int
	// touched keeps the compiler from dropping the loads of touch.
	touched byte
}

func (r *bufferReader) next() (uint64, []byte, error) {
	if r.at == len(r.entries) {
		return 0, nil, io.EOF
	}
	if r.at%lookAhead == 0 {
		r.touch(r.entries[r.at:min(r.at+lookAhead, len(r.entries))])
	}
	e := r.entries[r.at]
	r.at++
	size := binary.LittleEndian.Uint32(r.memory[e.offset:])
	return e.key, r.memory[e.offset+sizePrefix:][:size], nil
}

// touch loads the items' first lines and then their further ones, so that the misses overlap.
func (r *bufferReader) touch(entries []entry) {
	var sum byte
	for _, e := range entries {
		sum += r.memory[e.offset]
	}
	for _, e := range entries {
		last := e.offset + sizePrefix - 1 + min(int(binary.LittleEndian.Uint32(r.memory[e.offset:])), touchedBytes)
		for at := last; at > e.offset; at -= cacheLine {
			sum += r.memory[at]
		}
	}
	r.touched = sum
}
