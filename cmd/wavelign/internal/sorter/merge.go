package sorter

import (
	"errors"
	"io"
)

// head is the next item of a source.
type head struct {
	key uint64
	// source also orders equal keys, since earlier sources hold earlier items.
	source int
}

func (h head) before(other head) bool {
	return h.key < other.key || h.key == other.key && h.source < other.source
}

// merge emits the items of runs and of the buffer in order.
func (s *Sorter) merge(runs []*run, emit Emit) error {
	var sources []source
	for _, r := range runs {
		sources = append(sources, r.reader())
	}
	sources = append(sources, s.buffer.sorted())

	items := make([][]byte, len(sources))
	var heap []head
	for i, src := range sources {
		if key, item, err := src.next(); err == nil {
			heap, items[i] = append(heap, head{key, i}), item
		} else if !errors.Is(err, io.EOF) {
			return err
		}
	}
	for i := len(heap) / 2; i >= 0; i-- {
		siftDown(heap, i)
	}
	for len(heap) > 0 {
		if s.options.Stop != nil && s.options.Stop.Load() {
			return ErrStopped
		}
		top := &heap[0]
		err := emit(top.key, items[top.source])
		if err != nil {
			return err
		}
		if top.key, items[top.source], err = sources[top.source].next(); err != nil {
			if !errors.Is(err, io.EOF) {
				return err
			}
			heap[0], heap = heap[len(heap)-1], heap[:len(heap)-1]
		}
		siftDown(heap, 0)
	}
	return nil
}

func siftDown(heap []head, i int) {
	for child := 2*i + 1; child < len(heap); i, child = child, 2*child+1 {
		if child+1 < len(heap) && heap[child+1].before(heap[child]) {
			child++
		}
		if !heap[child].before(heap[i]) {
			return
		}
		heap[i], heap[child] = heap[child], heap[i]
	}
}
