package sorter

// digitBits is the width of a radix sort digit; it trades passes against cache misses in each.
const digitBits = 11

// keyed stands for one of a list of items.
type keyed struct {
	key   uint64
	index int
}

// radixSort sorts stably, and returns whichever of its two slices holds the result.
func radixSort(entries, spare []keyed) []keyed {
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
