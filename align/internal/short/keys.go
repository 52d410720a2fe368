package short

import (
	"math/bits"
	"slices"
)

const (
	// bucketBits bounds the buckets of one round of sortKeys.
	bucketBits = 8
	// fewKeys are sorted by insertion.
	fewKeys = 16
)

// sortKeys is slices.Sort by way of buckets, and returns the spare space that it used. The candidates and
// hits of a repeat come in no order, so a sort by comparison would guess half of its branches wrong.
func sortKeys(keys, spare []uint64) []uint64 {
	if len(keys) > fewKeys {
		spare = spreadKeys(keys, spare)
	}
	for i := 1; i < len(keys); i++ {
		key, at := keys[i], i
		for ; at > 0 && keys[at-1] > key; at-- {
			keys[at] = keys[at-1]
		}
		keys[at] = key
	}
	return spare
}

// spreadKeys brings each key within fewKeys of its sorted place.
func spreadKeys(keys, spare []uint64) []uint64 {
	lowest, highest := slices.Min(keys), slices.Max(keys)
	if lowest == highest {
		return spare
	}
	shift := uint(max(0, bits.Len64(highest-lowest)-min(bucketBits, bits.Len(uint(len(keys))))))
	var room [1 << bucketBits]int32
	ends := room[:(highest-lowest)>>shift+1]
	for _, key := range keys {
		ends[(key-lowest)>>shift]++
	}
	var total int32
	for i, count := range ends {
		ends[i], total = total, total+count
	}
	spare = append(spare[:0], keys...)
	for _, key := range spare {
		end := &ends[(key-lowest)>>shift]
		keys[*end] = key
		*end++
	}
	var start int32
	for _, end := range ends {
		if end-start > fewKeys {
			spare = spreadKeys(keys[start:end], spare)
		}
		start = end
	}
	return spare
}
