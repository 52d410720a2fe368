package markdup

import (
	"bytes"
	"slices"
)

// hashOf is a sum over the UMI's letters, so that the hash of a misreading follows from it in one step.
func hashOf(c class, umi []byte) uint64 {
	hash := scramble(scramble(c.otherEnd) + uint64(c.library)<<8 + uint64(c.kind))
	for i, letter := range umi {
		hash += hashOfLetter(i, letter)
	}
	return hash
}

func hashOfLetter(position int, letter byte) uint64 {
	return scramble(uint64(position+1)<<8 | uint64(letter))
}

// scramble multiplies by the golden ratio's share of 2^64, and folds the well-mixed high bits onto the low ones.
func scramble(x uint64) uint64 {
	for range 3 {
		x *= 0x9e3779b97f4a7c15
		x ^= x >> 32
	}
	return x
}

// familyTable finds the families of a crowded site by hashOf. Its zero value is empty.
type familyTable struct {
	// A slot holds a family's number. One that is taken passes a family on to the next.
	slots []int32
	// marks has a byte of the hash for each slot, and 0 for a free one. Most searches, which are for
	// misreadings that no read has, end in this smaller array.
	marks   []byte
	entered int
}

func markOf(hash uint64) byte { return max(byte(hash>>56), 1) }

func (t *familyTable) reset() { t.slots, t.marks, t.entered = t.slots[:0], t.marks[:0], 0 }

// update enters the families that were added since the last call. The table stays at most half full.
func (t *familyTable) update(families *list[family]) {
	if 2*families.length > len(t.slots) {
		size := max(2*len(t.slots), 4*maxScanned)
		t.reset()
		t.slots, t.marks = slices.Grow(t.slots, size)[:size], slices.Grow(t.marks, size)[:size]
		clear(t.marks)
	}
	for ; t.entered < families.length; t.entered++ {
		f := families.at(t.entered)
		hash := hashOf(f.class, f.umi)
		slot := t.wrap(hash)
		for t.marks[slot] != 0 {
			slot = t.wrap(slot + 1)
		}
		t.slots[slot], t.marks[slot] = f.number, markOf(hash)
	}
}

func (t *familyTable) wrap(slot uint64) uint64 { return slot & uint64(len(t.slots)-1) }

// find returns nil if there is no such family.
func (t *familyTable) find(families *list[family], hash uint64, c class, umi []byte) *family {
	for slot := t.wrap(hash); t.marks[slot] != 0; slot = t.wrap(slot + 1) {
		if t.marks[slot] != markOf(hash) {
			continue
		}
		if f := families.at(int(t.slots[slot])); f.class == c && bytes.Equal(f.umi, umi) {
			return f
		}
	}
	return nil
}
