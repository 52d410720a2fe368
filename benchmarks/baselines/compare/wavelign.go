package main

import (
	"bytes"
	"errors"
	"log"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/wavelign/wavelign/index"
)

// exact makes a DNA index answer the same question as the others.
var exact = index.SearchOptions{Forward: true, Literal: true}

func wavelign(layout index.Layout, rival string) contender {
	self, errSelf := os.Executable()
	program, errProgram := os.ReadFile(self)
	return contender{
		id: layout.String(), title: "wavelign " + layout.String(), rival: rival,
		file: layout.String() + "@" + version(program) + ".wvi", measure: measureWavelign,
		build: func(t *text, path string) error {
			source, err := t.asReference()
			if err := errors.Join(errSelf, errProgram, err); err != nil {
				return err
			}
			return index.BuildFile(source, path, index.BuildOptions{
				Alphabet: t.alphabet, Layout: layout, QueryOnly: layout == index.Compact, SampleRate: sampleRate,
			})
		},
	}
}

// asReference returns the file to index: the text itself, or for DNA one contig of FASTA.
func (t *text) asReference() (string, error) {
	if t.alphabet == index.Text {
		return t.path, nil
	}
	path := filepath.Join(t.dir, "text.fa")
	return path, cached(path, func(path string) error {
		return os.WriteFile(path, slices.Concat([]byte(">text\n"), t.bytes), 0o666)
	})
}

func measureWavelign(t *text, path string, budget time.Duration) (measurement, error) {
	file, err := os.Stat(path)
	if err != nil {
		return measurement{}, err
	}
	ix, err := index.Open(path, index.OpenOptions{})
	if err != nil {
		return measurement{}, err
	}
	defer ix.Close()
	w := &t.work
	counted := t.patterns(w.Counts)
	count, errCount := nanosEach(budget, batchLen, func(lo, hi int) bool {
		counts, err := ix.Count(counted[lo:hi], exact)
		return err == nil && slices.EqualFunc(counts, w.Counts[lo:hi], func(n int64, q question) bool { return n == int64(q.Answer) })
	})
	locate, errLocate := nanosToLocate(ix, t, budget)
	var letters []byte
	extract, errExtract := nanosEach(budget, 1, oneByOne(func(i int) bool {
		start := int64(w.Extracts[i])
		letters, err = ix.Extract(letters[:0], 0, start, start+extractLen)
		return err == nil && bytes.Equal(letters, t.bytes[start:start+extractLen])
	}))
	if err := errors.Join(errCount, errLocate, errExtract); err != nil {
		return measurement{}, err
	}
	return measurement{file.Size(), bwtBytes(ix), count[0] / patternLen, locate, extract[0] / extractLen}, nil
}

// nanosToLocate times a row. The API locates patterns and not rows, so the time to find the rows
// is measured beside it and taken off. A disturbance that leaves nothing is met with a longer run.
func nanosToLocate(ix *index.Index, t *text, budget time.Duration) (float64, error) {
	const tries = 5
	patterns := t.patterns(t.work.Locates)
	locate := func(lo, hi int) bool {
		hits, err := ix.Locate(patterns[lo:hi], exact)
		if err != nil {
			return false
		}
		for hit := range hits {
			if lo == hi || hit.Start != int64(t.work.Locates[lo].Start) {
				return false
			}
			lo++
		}
		return lo == hi
	}
	count := func(lo, hi int) bool {
		counts, err := ix.Count(patterns[lo:hi], exact)
		return err == nil && slices.Min(counts) == 1 && slices.Max(counts) == 1
	}
	for try := range tries {
		nanos, err := nanosEach(budget<<try, batchLen, locate, count)
		if err != nil {
			return 0, err
		}
		if nanos[0] > nanos[1] {
			return nanos[0] - nanos[1], nil
		}
		log.Print("locating took less time than counting, so the machine is not quiet")
	}
	return 0, errors.New("the time of a locate is lost in noise")
}

func bwtBytes(ix *index.Index) (total int64) {
	for _, part := range ix.Info().Parts {
		if group, _, _ := strings.Cut(part.Name, "."); slices.Contains([]string{"bwt", "blocks", "starts", "trees"}, group) {
			total += part.Bytes
		}
	}
	return total
}

// patterns copies the patterns side by side, as a caller would have them.
func (t *text) patterns(questions []question) [][]byte {
	patterns := make([][]byte, len(questions))
	for i, q := range questions {
		patterns[i] = bytes.Clone(t.pattern(q))
	}
	return patterns
}
