package sorter

import (
	"cmp"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/wavelign/wavelign/cmd/wavelign/internal/cores"
)

type item struct {
	key  uint64
	text string
}

// filled adds the items in small batches, in no particular order. Their serial numbers are their indexes.
func filled(t *testing.T, options Options, items []item) *Sorter {
	t.Helper()
	s, err := New(options)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(s.Close)
	s.maxRuns = 4
	const batchItems = 50
	batches := rand.New(rand.NewPCG(3, 4)).Perm(len(items)/batchItems + 1)
	err = cores.Share(options.Threads, len(batches), func(_, n int) error {
		var ends []Item
		var data []byte
		first := batches[n] * batchItems
		for _, it := range items[first:min(first+batchItems, len(items))] {
			data = append(data, it.text...)
			ends = append(ends, Item{it.key, len(data)})
		}
		return s.Add(ends, data, uint64(first))
	})
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func drain(s *Sorter, plan Plan) ([][]item, error) {
	order, err := s.Finish(plan)
	if err != nil {
		return nil, err
	}
	parts, readers := make([][]item, order.Parts()), make([]Reader, order.Threads)
	return parts, cores.Share(order.Threads, len(parts), func(thread, n int) error {
		return readers[thread].Drain(order, n, func(key, _ uint64, text []byte) error {
			parts[n] = append(parts[n], item{key, string(text)})
			return nil
		})
	})
}

func drawItems(count int) []item {
	random := rand.New(rand.NewPCG(1, 2))
	items := make([]item, count)
	for i := range items {
		// Half of the items have the key 0, and need several stretches.
		items[i] = item{random.Uint64N(2) * random.Uint64N(50) << random.IntN(57), strings.Repeat(fmt.Sprint(i, " "), random.IntN(150))}
	}
	if count > 1 {
		items[count-100].text = strings.Repeat("larger than the memory", 20_000)
	}
	return items
}

func TestOrderAndPartsAreTheSameInAnyMemory(t *testing.T) {
	for _, count := range []int{0, 1, 16_000} {
		items := drawItems(count)
		want := slices.Clone(items)
		slices.SortStableFunc(want, func(a, b item) int { return cmp.Compare(a.key, b.key) })
		var earlier [][]item
		for memory, tiers := range map[int64]int{256 << 10: 3, 4 << 20: 1, 64 << 20: 0} {
			dir := t.TempDir()
			s := filled(t, Options{Memory: memory, TempDir: dir, Threads: 1 + 20*tiers}, items)
			if count > 1 && (len(s.tiers) != max(tiers, 1) || (s.spills > 0) != (tiers > 0)) {
				t.Errorf("memory %d: %d spills into %d tiers, not %d", memory, s.spills, len(s.tiers), tiers)
			}
			if names, _ := os.ReadDir(dir); len(names) > 0 {
				t.Errorf("a killed process would leave %v", names)
			}
			parts, err := drain(s, Plan{})
			if err != nil || !slices.Equal(slices.Concat(parts...), want) {
				t.Errorf("%d items in %d bytes: wrong order, %v", count, memory, err)
			}
			if count > 1 && len(parts) < 4 || earlier != nil && !slices.EqualFunc(parts, earlier, slices.Equal) {
				t.Errorf("%d items in %d bytes: %d parts, which are too few or other ones", count, memory, len(parts))
			}
			earlier = parts
		}
	}
}

func TestALargeItemTakesTheRoomOfEmptyPages(t *testing.T) {
	s := filled(t, Options{Memory: 1 << 20, TempDir: t.TempDir()}, nil)
	serial := uint64(0)
	add := func(size int) {
		if err := s.Add([]Item{{serial, size}}, make([]byte, size), serial); err != nil {
			t.Fatal(err)
		}
		serial++
	}
	for s.spills == 0 {
		add(1000)
	}
	if add(300_000); s.spills != 1 || s.buffer.held() > s.buffer.limit {
		t.Errorf("%d spills, and %d bytes held", s.spills, s.buffer.held())
	}
}

func TestAKeyCanBeKeptInOnePart(t *testing.T) {
	items := drawItems(16_000)
	parts, err := drain(filled(t, Options{Memory: 2 << 20, TempDir: t.TempDir(), Threads: 3}, items), Plan{WholeKeys: true})
	if err != nil || len(parts) < 3 || len(slices.Concat(parts...)) != len(items) {
		t.Fatalf("got %d parts, %v", len(parts), err)
	}
	for n, part := range parts[1:] {
		if last := parts[n][len(parts[n])-1]; last.key >= part[0].key {
			t.Errorf("part %d ends with key %d, and the next starts with %d", n, last.key, part[0].key)
		}
	}
}

func TestMemoryIsTakenAsNeeded(t *testing.T) {
	s := filled(t, Options{Memory: 1 << 50, TempDir: t.TempDir()}, drawItems(16_000))
	if held := s.buffer.held(); held > 20<<20 || s.spills > 0 {
		t.Errorf("7 MB of items take %d bytes and %d spills", held, s.spills)
	}
}

func TestFailures(t *testing.T) {
	missing := filepath.Join(t.TempDir(), "missing")
	if _, err := New(Options{Memory: 1 << 20, TempDir: missing}); err == nil || !strings.Contains(err.Error(), missing) {
		t.Errorf("a missing directory gives %v", err)
	}

	options := Options{Memory: 64 << 10, TempDir: t.TempDir(), Stop: new(atomic.Bool)}
	for fault, spoil := range map[string]func(segment) error{
		"is cut":                  func(s segment) error { return s.file.file.Truncate(0) },
		"has a changed block":     func(s segment) error { return overwrite(s, s.offset+100) },
		"has a changed directory": func(s segment) error { return overwrite(s, s.directory) },
	} {
		s := filled(t, options, drawItems(200))
		if err := spoil(s.tiers[0].runs[0].segments[0]); err != nil {
			t.Fatal(err)
		}
		if _, err := drain(s, Plan{}); !errors.Is(err, errChanged) || !strings.Contains(err.Error(), options.TempDir) {
			t.Errorf("a run that %s gives %v", fault, err)
		}
	}

	s := filled(t, options, drawItems(200))
	options.Stop.Store(true)
	if _, err := drain(s, Plan{}); !errors.Is(err, ErrStopped) {
		t.Errorf("a stopped sorter gives %v", err)
	}
}

func TestAFolderThatVanishesCostsOnlyFurtherFiles(t *testing.T) {
	const items, itemBytes = 2000, 1000
	for maxRuns, needsSecondTier := range map[int]bool{maxRuns: false, 2: true} {
		dir := t.TempDir()
		s := filled(t, Options{Memory: 256 << 10, TempDir: dir, Threads: 4}, nil)
		s.maxRuns = maxRuns
		if err := os.Remove(dir); err != nil {
			t.Fatal(err)
		}
		addErr := cores.Share(4, items, func(_, n int) error {
			return s.Add([]Item{{uint64(n), itemBytes}}, make([]byte, itemBytes), uint64(n))
		})
		parts, err := drain(s, Plan{})
		switch {
		case needsSecondTier && (!errors.Is(addErr, os.ErrNotExist) || err == nil || !strings.Contains(err.Error(), dir)):
			t.Errorf("with no file to merge into, adding gives %v and finishing %v", addErr, err)
		case !needsSecondTier && (addErr != nil || err != nil || s.spills < 2 || len(slices.Concat(parts...)) != items):
			t.Errorf("after %d spills to one file, adding gives %v and finishing %v", s.spills, addErr, err)
		}
	}
}

func overwrite(s segment, offset int64) error {
	_, err := s.file.file.WriteAt([]byte("other"), offset)
	return err
}
