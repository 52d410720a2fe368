package sorter

import (
	"sort"

	"github.com/wavelign/wavelign/cmd/wavelign/internal/cores"
)

// Memory is taken a page at a time. The size trades system calls against what is left unused.
const pagesInLimit, maxPageBytes = 16, 16 << 20

// buffer holds items in the order of their arrival.
type buffer struct {
	limit int64
	// pages[:used] hold slabs, and room is what the last of them has left.
	pages        [][]byte
	used         int
	room         []byte
	slabs        []slab
	taken, items int64

	// locators lists the items by stretch: those of stretch n from starts[n] up to starts[n+1].
	locators      []locator
	locatorMemory []byte
	starts        []int
}

// slab is items with the serial numbers from first on.
type slab struct {
	first   uint64
	entries []entry
	data    []byte
}

type entry struct {
	key uint64
	// end is where the item stops in its slab's data.
	end, stretch uint32
}

type locator struct{ slab, entry uint32 }

// held returns the bytes that the buffer takes once its items are distributed.
func (b *buffer) held() int64 { return b.taken + b.items*int64(locatorSize) }

// claim returns a slab for the first few items, whose bytes begin at start. It is empty if the buffer is full.
func (b *buffer) claim(items []Item, start int, first uint64) (slab, error) {
	sizeOf := func(n int) int { return (n*entrySize + items[n-1].End - start + 7) &^ 7 }
	if len(b.slabs) > 0 && b.held() > b.limit {
		return slab{}, nil
	}
	if sizeOf(1) > len(b.room) {
		if ok, err := b.turnPage(sizeOf(1)); !ok {
			return slab{}, err
		}
	}
	n := sort.Search(len(items), func(i int) bool { return sizeOf(i+1) > len(b.room) })
	s := slab{first, view[entry](b.room, n), b.room[n*entrySize:][:items[n-1].End-start]}
	b.room, b.slabs, b.items = b.room[sizeOf(n):], append(b.slabs, s), b.items+int64(n)
	return s, nil
}

func (b *buffer) pageBytes() int { return int(min(b.limit/pagesInLimit, maxPageBytes)) }

// turnPage moves on to a page of at least size bytes. An empty buffer gets one whatever the limit:
// an item larger than all the memory has been in memory anyway.
func (b *buffer) turnPage(size int) (ok bool, err error) {
	if b.used == len(b.pages) || len(b.pages[b.used]) < size {
		size = max(size, b.pageBytes())
		// Pages kept from before the last spill would leave a large item no room, however empty they are.
		for b.used < len(b.pages) && b.held()+int64(size) > b.limit {
			last := b.pages[len(b.pages)-1]
			b.pages, b.taken = b.pages[:len(b.pages)-1], b.taken-int64(len(last))
			release(last)
		}
		if len(b.slabs) > 0 && (b.held()+int64(size) > b.limit || !isAvailable(size+int(b.items)*locatorSize+headroom)) {
			return false, nil
		}
		page, err := take(size)
		if err != nil {
			return false, err
		}
		b.pages, b.taken = append(b.pages, page), b.taken+int64(size)
		b.pages[b.used], b.pages[len(b.pages)-1] = page, b.pages[b.used]
	}
	b.room = b.pages[b.used]
	b.used++
	return true, nil
}

// fill copies the items that the slab was claimed for, and returns the samples among them.
func (s slab) fill(items []Item, data []byte, start int) (samples []sample) {
	copy(s.data, data[start:])
	from := start
	for i, item := range items[:len(s.entries)] {
		s.entries[i] = entry{key: item.Key, end: uint32(item.End - start)}
		if serial, size := s.first+uint64(i), item.End-from; isSampled(serial, size) {
			samples = append(samples, sample{position{item.Key, serial}, int64(max(size, sampleBytes))})
		}
		from = item.End
	}
	return samples
}

// distribute lists the items by stretch. Each thread counts those of its own slabs, and then enters them.
func (b *buffer) distribute(c *cuts, threads int) (err error) {
	b.dropLocators()
	stretches := len(c.bounds) - 1
	b.starts = make([]int, stretches+1)
	if b.items == 0 {
		return nil
	}
	if b.locatorMemory, err = take(int(b.items) * locatorSize); err != nil {
		return err
	}
	b.locators = view[locator](b.locatorMemory, int(b.items))
	threads = min(threads, len(b.slabs))
	counts := make([][]int, threads)
	err = cores.Share(threads, threads, func(_, share int) error {
		counts[share] = make([]int, stretches)
		for _, s := range b.slabs[share*len(b.slabs)/threads : (share+1)*len(b.slabs)/threads] {
			for i := range s.entries {
				n := c.stretchOf(position{s.entries[i].key, s.first + uint64(i)})
				s.entries[i].stretch = uint32(n)
				counts[share][n]++
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	for n := range stretches {
		next := b.starts[n]
		for _, count := range counts {
			count[n], next = next, next+count[n]
		}
		b.starts[n+1] = next
	}
	return cores.Share(threads, threads, func(_, share int) error {
		for at := share * len(b.slabs) / threads; at < (share+1)*len(b.slabs)/threads; at++ {
			for i, e := range b.slabs[at].entries {
				next := &counts[share][e.stretch]
				b.locators[*next] = locator{uint32(at), uint32(i)}
				*next++
			}
		}
		return nil
	})
}

// gather appends the items of a stretch.
func (b *buffer) gather(items []gathered, stretch int) []gathered {
	for _, l := range b.locators[b.starts[stretch]:b.starts[stretch+1]] {
		s, start := &b.slabs[l.slab], uint32(0)
		if l.entry > 0 {
			start = s.entries[l.entry-1].end
		}
		e := &s.entries[l.entry]
		items = append(items, gathered{position{e.key, s.first + uint64(l.entry)}, s.data[start:e.end:e.end]})
	}
	return items
}

func (b *buffer) dropLocators() {
	if b.locatorMemory != nil {
		release(b.locatorMemory)
	}
	b.locators, b.locatorMemory = nil, nil
}

// reset empties the buffer, and keeps its pages of the usual size.
func (b *buffer) reset() { b.keepPages(b.pageBytes()) }

func (b *buffer) free() { b.keepPages(0) }

func (b *buffer) keepPages(size int) {
	b.dropLocators()
	pages := b.pages
	*b = buffer{limit: b.limit}
	for _, page := range pages {
		if len(page) == size {
			b.pages, b.taken = append(b.pages, page), b.taken+int64(size)
		} else {
			release(page)
		}
	}
}
