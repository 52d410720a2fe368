package sorter

import (
	"cmp"
	"slices"
	"sync/atomic"
)

const (
	// lookAhead is how many items are fetched from memory together.
	lookAhead = 32
	// touchedBytes is how much of each is fetched; the hardware follows on for longer ones.
	touchedBytes = 384
	cacheLine    = 64
)

// sources holds items. Its buffer may be nil.
type sources struct {
	runs   []*run
	buffer *buffer
}

// Order is the sorted items, in parts that follow each other. It lasts until its Sorter is closed.
type Order struct {
	// Threads is how many Readers the memory has room for.
	Threads int

	sources
	cuts
	stop *atomic.Bool
}

func (s *Sorter) newOrder(from sources, c cuts, threads int) (*Order, error) {
	o := &Order{Threads: threads, sources: from, cuts: c, stop: s.options.Stop}
	if from.buffer == nil {
		return o, nil
	}
	return o, from.buffer.distribute(&o.cuts, s.options.Threads)
}

// Parts returns the number of parts. Some may be empty.
func (o *Order) Parts() int { return len(o.parts) - 1 }

// Emit receives an item, which is valid until it returns.
type Emit func(key, serial uint64, item []byte) error

// Reader holds the memory in which one goroutine sorts. Its zero value is ready.
type Reader struct {
	items []gathered
	keys  []keyed
	disk  segmentReader
	// touched keeps the compiler from dropping the loads of touch.
	touched byte
}

type gathered struct {
	position
	data []byte
}

// Drain calls emit with the items of a part, in the order of keys and then of serial numbers.
func (r *Reader) Drain(o *Order, part int, emit Emit) error {
	for stretch := o.parts[part]; stretch < o.parts[part+1]; stretch++ {
		if o.stop != nil && o.stop.Load() {
			return ErrStopped
		}
		if err := r.gather(o, stretch); err != nil {
			return err
		}
		for group := range slices.Chunk(r.sort(), lookAhead) {
			r.touch(group)
			for _, k := range group {
				item := &r.items[k.index]
				if err := emit(item.key, item.serial, item.data); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

func (r *Reader) gather(o *Order, stretch int) error {
	r.items, r.disk.kept = r.items[:0], r.disk.kept[:0]
	for _, run := range o.runs {
		if err := r.disk.keep(run, o.bounds[stretch], o.bounds[stretch+1]); err != nil {
			return err
		}
	}
	for rest := r.disk.kept; len(rest) > 0; {
		var item gathered
		item, rest = cutItem(rest)
		r.items = append(r.items, item)
	}
	if o.buffer != nil {
		r.items = o.buffer.gather(r.items, stretch)
	}
	return nil
}

func (r *Reader) sort() []keyed {
	n := len(r.items)
	r.keys = slices.Grow(r.keys[:0], 2*n)[:2*n]
	for i := range r.items {
		r.keys[i] = keyed{r.items[i].key, i}
	}
	sorted := radixSort(r.keys[:n], r.keys[n:])
	bySerial := func(a, b keyed) int { return cmp.Compare(r.items[a.index].serial, r.items[b.index].serial) }
	for from, to := 0, 1; from < n; from, to = to, to+1 {
		for to < n && sorted[to].key == sorted[from].key {
			to++
		}
		if to-from > 1 {
			slices.SortFunc(sorted[from:to], bySerial)
		}
	}
	return sorted
}

// touch loads the items' first lines, so that the misses overlap.
func (r *Reader) touch(group []keyed) {
	var sum byte
	for _, k := range group {
		data := r.items[k.index].data
		for at := min(len(data), touchedBytes) - 1; at > -cacheLine && len(data) > 0; at -= cacheLine {
			sum += data[max(at, 0)]
		}
	}
	r.touched = sum
}
