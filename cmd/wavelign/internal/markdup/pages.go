package markdup

// A site may have millions of reads. What it holds of them grows a page at a time, as a slice that
// grows by copying would leave several times its size to the collector.

const (
	pageItems = 1 << 8
	pageBytes = 16 << 10
)

// list holds items that never move. Its zero value is empty.
type list[T any] struct {
	pages  []*[pageItems]T
	length int
}

func (l *list[T]) at(i int) *T { return &l.pages[i/pageItems][i%pageItems] }

func (l *list[T]) add(item T) *T {
	if l.length == len(l.pages)*pageItems {
		l.pages = append(l.pages, new([pageItems]T))
	}
	added := l.at(l.length)
	*added = item
	l.length++
	return added
}

func (l *list[T]) all(yield func(*T) bool) {
	for i := range l.length {
		if !yield(l.at(i)) {
			return
		}
	}
}

// reset empties the list and keeps its memory.
func (l *list[T]) reset() { l.length = 0 }

// shelf holds copies of signatures. Its zero value is empty.
type shelf struct {
	pages [][]byte
	// page is the one being filled, and the pages before next are in use.
	page []byte
	next int
}

func (s *shelf) hold(sig signature) signature {
	if len(s.page)+len(sig) > cap(s.page) {
		if s.next == len(s.pages) {
			s.pages = append(s.pages, make([]byte, 0, pageBytes))
		}
		s.page = s.pages[s.next]
		s.next++
	}
	s.page = append(s.page, sig...)
	return s.page[len(s.page)-len(sig):]
}

// dropLast gives up the signature that hold has just returned.
func (s *shelf) dropLast(sig signature) { s.page = s.page[:len(s.page)-len(sig)] }

// reset empties the shelf and keeps its memory.
func (s *shelf) reset() { s.page, s.next = nil, 0 }
