package main

import (
	"bytes"
	"crypto/sha256"
	"encoding/gob"
	"errors"
	"fmt"
	"os"
	"slices"
	"time"

	"github.com/wavelign/wavelign/benchmarks/baselines/internal/design"
	"github.com/wavelign/wavelign/index"
)

// measurement is one row of the table. A 0 means that the index has no such part or query.
type measurement struct {
	// BWTBytes is the part of Bytes that stores the BWT and ranks in it.
	Bytes, BWTBytes int64
	// Nanoseconds for a pattern symbol, for an occurrence and for an extracted symbol.
	Count, Locate, Extract float64
}

// contender is one way to index a text.
type contender struct {
	id, title string
	// file is the name under which its index is cached.
	file string
	// rival is the id of the contender that its figures are set against.
	rival   string
	build   func(t *text, path string) error
	measure func(t *text, path string, budget time.Duration) (measurement, error)
}

func allContenders(dir string) []contender {
	fmIndex := func(build func(*design.SuffixArray, design.BWT, int) *design.FMIndex) func(*text) design.Index {
		return func(t *text) design.Index {
			suffixes, bwt := t.sorted()
			return build(suffixes, bwt, sampleRate)
		}
	}
	return []contender{
		wavelign(index.Compact, "sdsl-rrr"),
		sdsl(dir, "rrr", "SDSL, RRR bit vectors"),
		wavelign(index.Fast, "sdsl-plain"),
		sdsl(dir, "plain", "SDSL, plain bit vectors"),
		baseline("wavelet", "one wavelet tree", fmIndex(design.NewWaveletIndex)),
		baseline("vectors", "a bit vector a symbol", fmIndex(design.NewSymbolVectorIndex)),
		baseline("original", "original FM-index", fmIndex(design.NewOriginalIndex)),
		baseline("suffixes", "suffix array", func(t *text) design.Index { suffixes, _ := t.sorted(); return suffixes }),
		baseline("scan", "scan", func(t *text) design.Index { return design.Scan{Text: t.bytes} }),
		{id: "compressor", title: "Burrows-Wheeler compressor", file: "compressor.gob", build: compress, measure: measureCompressor},
	}
}

func baseline(id, title string, build func(*text) design.Index) contender {
	return contender{
		id: id, title: title, file: id + ".gob", measure: measureBaseline,
		build: func(t *text, path string) error { return save(path, new(build(t))) },
	}
}

func save(path string, value any) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	return errors.Join(gob.NewEncoder(file).Encode(value), file.Close())
}

func load[T any](path string) (value T, err error) {
	file, err := os.Open(path)
	if err != nil {
		return value, err
	}
	err = errors.Join(gob.NewDecoder(file).Decode(&value), file.Close())
	return value, err
}

func measureBaseline(t *text, path string, budget time.Duration) (measurement, error) {
	ix, err := load[design.Index](path)
	if err != nil {
		return measurement{}, err
	}
	w := &t.work
	locate := func(i int) bool { return slices.Equal(ix.Locate(t.pattern(w.Locates[i])), []int{w.Locates[i].Start}) }
	if sorted, ok := ix.(design.Sorted); ok {
		locate = func(i int) bool { return sorted.Position(w.Locates[i].Answer) == w.Locates[i].Start }
	}
	var nanos []float64
	for _, answer := range []func(int) bool{
		func(i int) bool { return ix.Count(t.pattern(w.Counts[i])) == w.Counts[i].Answer },
		locate,
		func(i int) bool {
			start := w.Extracts[i]
			return bytes.Equal(ix.Extract(start, start+extractLen), t.bytes[start:start+extractLen])
		},
	} {
		each, err := nanosEach(budget, 1, oneByOne(answer))
		if err != nil {
			return measurement{}, err
		}
		nanos = append(nanos, each...)
	}
	m := measurement{Bytes: int64(ix.Size()), Count: nanos[0] / patternLen, Locate: nanos[1], Extract: nanos[2] / extractLen}
	if fmIndex, ok := ix.(*design.FMIndex); ok {
		m.BWTBytes = int64(fmIndex.BWTSize())
	}
	return m, nil
}

func compress(t *text, path string) error {
	_, bwt := t.sorted()
	compressed := design.Compress(bwt)
	if !bytes.Equal(compressed.Decompress(), t.bytes) {
		return errWrongAnswer
	}
	return save(path, compressed)
}

func measureCompressor(_ *text, path string, _ time.Duration) (measurement, error) {
	compressed, err := load[design.Compressed](path)
	return measurement{Bytes: int64(compressed.Size()), BWTBytes: int64(compressed.Size())}, err
}

// version tells builds of some code apart, so that no index of an older one is measured.
func version(code []byte) string { return fmt.Sprintf("%.6x", sha256.Sum256(code)) }
