package fmtest

import (
	"math/rand/v2"
	"os"
	"testing"

	"github.com/wavelign/wavelign/index/internal/fm"
)

// Benchmark times a layout's batched queries at sample rate 32, on the bytes of the file that
// WAVELIGN_TEXT names, or without it on a generated text.
func Benchmark(b *testing.B, s Subject) {
	const batch, patternLength, extractLength = 256, 20, 200
	random := rand.New(rand.NewPCG(15, 16))
	text := Skewed(random, 1<<22, s.Alphabet)
	if path := os.Getenv("WAVELIGN_TEXT"); path != "" {
		var err error
		if text, err = os.ReadFile(path); err != nil {
			b.Fatal(err)
		}
	}
	layout, err := s.Build(text, 32)
	if err != nil {
		b.Fatal(err)
	}
	size := 0
	for _, section := range layout.Sections() {
		size += len(section.Data)
	}
	run := func(name, unit string, units int, query func()) {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				query()
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*units), unit)
			b.ReportMetric(8*float64(size)/float64(len(text)), "bits/symbol")
			b.ReportMetric(float64(layout.Blocks()), "blocks")
		})
	}

	intervals, symbols, starts := make([]fm.Interval, batch), make([]fm.Symbol, batch), make([]int, batch)
	run("count", "ns/symbol", batch*patternLength, func() {
		for i := range intervals {
			intervals[i], starts[i] = fm.Interval{Hi: fm.Row(len(text) + 1)}, random.IntN(len(text)-patternLength)
		}
		for step := patternLength - 1; step >= 0; step-- {
			for i, start := range starts {
				symbols[i] = text[start+step]
			}
			layout.Extend(intervals, symbols)
		}
	})
	rows, found := make([]fm.Row, batch), make([]fm.Pos, batch)
	run("locate", "ns/row", batch, func() {
		for i := range rows {
			rows[i] = fm.Row(random.IntN(len(text)))
		}
		layout.Locate(found, rows)
	})
	letters := make([]fm.Symbol, extractLength)
	run("extract", "ns/symbol", extractLength, func() { layout.Extract(letters, fm.Pos(random.IntN(len(text)-extractLength))) })
}
