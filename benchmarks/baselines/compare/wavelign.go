package main

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"slices"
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
			return index.BuildFile(source, path, index.BuildOptions{Alphabet: t.alphabet, Layout: layout, SampleRate: sampleRate})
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
	counted, located := t.patterns(w.Counts), t.patterns(w.Locates)
	count, errCount := nanosEach(budget, batchLen, func(lo, hi int) bool {
		counts, err := ix.Count(counted[lo:hi], exact)
		return err == nil && slices.EqualFunc(counts, w.Counts[lo:hi], func(n int64, q question) bool { return n == int64(q.Answer) })
	})
	// The API locates patterns and not rows, so the time to find the rows is measured and taken off.
	locate, errLocate := nanosEach(budget, batchLen, func(lo, hi int) bool {
		hits, err := ix.Locate(located[lo:hi], exact)
		if err != nil {
			return false
		}
		for hit := range hits {
			if lo == hi || hit.Start != int64(w.Locates[lo].Start) {
				return false
			}
			lo++
		}
		return lo == hi
	}, func(lo, hi int) bool {
		counts, err := ix.Count(located[lo:hi], exact)
		return err == nil && slices.Min(counts) == 1 && slices.Max(counts) == 1
	})
	var letters []byte
	extract, errExtract := nanosEach(budget, 1, oneByOne(func(i int) bool {
		start := int64(w.Extracts[i])
		letters, err = ix.Extract(letters[:0], 0, start, start+extractLen)
		return err == nil && bytes.Equal(letters, t.bytes[start:start+extractLen])
	}))
	if err := errors.Join(errCount, errLocate, errExtract); err != nil {
		return measurement{}, err
	}
	if locate[0] <= locate[1] {
		return measurement{}, errors.New("locating took less time than counting: use a quiet machine or a larger -budget")
	}
	return measurement{file.Size(), count[0] / patternLen, locate[0] - locate[1], extract[0] / extractLen}, nil
}

// patterns copies the patterns side by side, as a caller would have them.
func (t *text) patterns(questions []question) [][]byte {
	patterns := make([][]byte, len(questions))
	for i, q := range questions {
		patterns[i] = bytes.Clone(t.pattern(q))
	}
	return patterns
}
