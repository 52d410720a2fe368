package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"math/rand/v2"
	"os"
	"path/filepath"
	"time"

	"github.com/wavelign/wavelign/benchmarks/baselines/internal/design"
	"github.com/wavelign/wavelign/index"
)

const (
	queries    = 50_000 // of each kind
	patternLen = 20
	extractLen = 512
	minTextLen = 10 * extractLen
	// batchLen queries go into one call of an index that takes batches.
	batchLen = 1000
)

// entropyOrders are shown beside the sizes.
var entropyOrders = []int{0, 2, 4}

// workload holds the queries that every index gets, with their answers.
type workload struct {
	AlphabetSize int
	Entropies    []float64
	// Counts are random substrings, each with its number of occurrences.
	Counts []question
	// Locates are random substrings that occur once, each with its row.
	Locates []question
	// Extracts are the starts of random stretches.
	Extracts []int
}

type question struct{ Start, Answer int }

func (t *text) pattern(q question) []byte { return t.bytes[q.Start : q.Start+patternLen] }

func (t *text) loadWorkload() error {
	path := filepath.Join(t.dir, "queries.json")
	err := cached(path, func(path string) error {
		work, err := t.newWorkload()
		if err != nil {
			return err
		}
		encoded, err := json.Marshal(work)
		return errors.Join(err, os.WriteFile(path, encoded, 0o666))
	})
	if err != nil {
		return err
	}
	encoded, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	return json.Unmarshal(encoded, &t.work)
}

func (t *text) newWorkload() (workload, error) {
	const maxDraws = 100 * queries
	suffixes, bwt := t.sorted()
	w := workload{AlphabetSize: len(bwt.Alphabet.Letters)}
	for _, k := range entropyOrders {
		w.Entropies = append(w.Entropies, design.Entropy(t.bytes, k))
	}
	random := rand.New(rand.NewPCG(2, 2))
	for draws := 0; len(w.Locates) < queries; draws++ {
		if draws == maxDraws {
			return w, errors.New("too few substrings occur only once")
		}
		start := random.IntN(len(t.bytes) - extractLen)
		pattern := t.pattern(question{Start: start})
		if t.alphabet == index.DNA && bytes.IndexByte(pattern, 'N') >= 0 {
			continue // an N matches nothing in a DNA index
		}
		lo, hi := suffixes.Rows(pattern)
		if len(w.Counts) < queries {
			w.Counts = append(w.Counts, question{start, hi - lo})
			w.Extracts = append(w.Extracts, random.IntN(len(t.bytes)-extractLen))
		} else if hi-lo == 1 {
			w.Locates = append(w.Locates, question{start, lo})
		}
	}
	return w, nil
}

var errWrongAnswer = errors.New("a query gave the wrong answer")

// task answers the queries from lo up to hi and reports whether all answers were right.
type task func(lo, hi int) bool

// nanosEach runs tasks in turn, round and round the queries, for the budget each, and returns the
// mean time of one query of each. Calls start with first queries and grow to batchLen, so that
// a slow index keeps to the budget and a fast one is not charged for reading the clock.
// Tasks work on different queries at any one time, so that none warms the cache for another.
func nanosEach(budget time.Duration, first int, tasks ...task) ([]float64, error) {
	nanos := make([]float64, len(tasks))
	done, deadline := 0, time.Now().Add(budget*time.Duration(len(tasks)))
	for size := first; done == 0 || time.Now().Before(deadline); size = min(2*size, batchLen) {
		for i, run := range tasks {
			lo := (done + i*queries/len(tasks)) % (queries - batchLen)
			began := time.Now()
			right := run(lo, lo+size)
			nanos[i] += float64(time.Since(began))
			if !right {
				return nil, errWrongAnswer
			}
		}
		done += size
	}
	for i := range nanos {
		nanos[i] /= float64(done)
	}
	return nanos, nil
}

// oneByOne makes a task of a function that answers one query.
func oneByOne(answer func(i int) bool) task {
	return func(lo, hi int) bool {
		for i := lo; i < hi; i++ {
			if !answer(i) {
				return false
			}
		}
		return true
	}
}
