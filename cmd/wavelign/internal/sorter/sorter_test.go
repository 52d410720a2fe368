package sorter

import (
	"cmp"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
)

type item struct {
	key  uint64
	text string
}

func filled(t *testing.T, options Options, items []item) *Sorter {
	t.Helper()
	s, err := New(options)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(s.Close)
	for _, it := range items {
		room, err := s.Add(it.key, len(it.text))
		if err != nil {
			t.Fatal(err)
		}
		copy(room, it.text)
	}
	return s
}

func TestOrderIsThatOfAStableSortInAnyMemory(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, count := range []int{0, 1, 4000} {
		items := make([]item, count)
		for i := range items {
			items[i] = item{random.Uint64N(8) << random.IntN(62), strings.Repeat(fmt.Sprint(i, " "), random.IntN(8))}
		}
		if count > 1 {
			items[count-100].text = strings.Repeat("larger than the memory", 10000)
		}
		want := slices.Clone(items)
		slices.SortStableFunc(want, func(a, b item) int { return cmp.Compare(a.key, b.key) })
		for memory, deepestTier := range map[int64]int{4 << 10: 2, 128 << 10: 0, 8 << 20: -1} {
			dir := t.TempDir()
			s := filled(t, Options{Memory: memory, TempDir: dir, Threads: 2}, items)
			if count > 1 && (deepestTier < 0 != (len(s.runs) == 0) || len(s.runs) > 0 && s.runs[0].tier != deepestTier) {
				t.Errorf("memory %d: %d runs, not tier %d", memory, len(s.runs), deepestTier)
			}
			if names, _ := os.ReadDir(dir); len(names) > 0 {
				t.Errorf("a killed process would leave %v", names)
			}
			for range 2 {
				if !slices.Equal(drained(t, s), want) {
					t.Errorf("%d items in %d bytes: wrong order", count, memory)
				}
			}
		}
	}
}

func drained(t *testing.T, s *Sorter) (items []item) {
	t.Helper()
	err := s.Drain(func(key uint64, text []byte) error {
		items = append(items, item{key, string(text)})
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return items
}

func TestMemoryIsTakenAsNeeded(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("only Linux enlarges a mapping")
	}
	items := make([]item, 10_000)
	for i := range items {
		items[i] = item{uint64(len(items) - i), fmt.Sprintf("%1000d", i)}
	}
	s := filled(t, Options{Memory: 1 << 50, TempDir: t.TempDir()}, items)
	slices.Reverse(items)
	if held := len(s.buffer.memory); held > 20<<20 || len(s.runs) > 0 || !slices.Equal(drained(t, s), items) {
		t.Errorf("10 MB of items take %d bytes and %d runs, or come back changed", held, len(s.runs))
	}
}

func TestFailures(t *testing.T) {
	discard := func(uint64, []byte) error { return nil }
	missing := filepath.Join(t.TempDir(), "missing")
	if _, err := New(Options{Memory: 1 << 20, TempDir: missing}); err == nil || !strings.Contains(err.Error(), missing) {
		t.Errorf("a missing directory gives %v", err)
	}

	options := Options{Memory: 4 << 10, TempDir: t.TempDir(), Stop: new(atomic.Bool)}
	s := filled(t, options, make([]item, 200))
	if err := s.runs[0].file.Truncate(0); err != nil {
		t.Fatal(err)
	}
	if err := s.Drain(discard); err == nil {
		t.Error("a cut run loses its items silently")
	}

	s = filled(t, options, make([]item, 200))
	options.Stop.Store(true)
	if err := s.Drain(discard); !errors.Is(err, ErrStopped) {
		t.Errorf("a stopped sorter gives %v", err)
	}
}
