package main

import (
	"bytes"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"slices"

	"github.com/wavelign/wavelign/benchmarks/internal/plot"
	"github.com/wavelign/wavelign/benchmarks/internal/score"
)

// report prints and plots saved results.
func report(o options) error {
	found := false
	for _, set := range o.sets {
		results, err := loadResults(o, set, savedMappers(o))
		if err != nil {
			return err
		}
		if len(results) > 0 {
			found = true
			if err := printResults(os.Stdout, results); err != nil {
				return err
			}
		}
	}
	if !found {
		return fmt.Errorf("%s holds no result for these sets with seed %d and %d threads", o.results, o.store.Seed, o.threads)
	}
	return drawPlot(o, savedMappers(o))
}

// savedMappers selects without regard to what is installed.
func savedMappers(o options) []mapper {
	return slices.DeleteFunc(allMappers(o.wavelign), func(m mapper) bool {
		if len(o.mappers) == 0 {
			return m.sorts
		}
		return !slices.Contains(o.mappers, m.name)
	})
}

// drawPlot draws the saved results of the chosen sets: two panels for one set, or one for each of several.
func drawPlot(o options, mappers []mapper) error {
	var correct, wrong []plot.Chart
	for _, set := range o.sets {
		results, err := loadResults(o, set, mappers)
		if err != nil {
			return err
		}
		if !set.Truth.HasPlace() || len(results) == 0 {
			continue
		}
		correct = append(correct, speedChart(results, "correct at MAPQ 20+, %", func(r result) float64 {
			return r.correctPercent(score.ConfidentMapQ)
		}))
		wrong = append(wrong, speedChart(results, "wrong at MAPQ 20+, reads", func(r result) float64 {
			return float64(r.Accuracy.From(score.ConfidentMapQ).Wrong)
		}))
	}
	if len(correct) == 0 {
		return nil
	}
	charts := correct
	if len(charts) == 1 {
		charts = append(charts, wrong...)
	}
	var svg bytes.Buffer
	if err := plot.WriteSVG(&svg, 2, charts...); err != nil {
		return err
	}
	path := filepath.Join(o.results, "speed-accuracy.svg")
	log.Printf("drawing %s", path)
	return os.WriteFile(path, svg.Bytes(), 0o666)
}

func speedChart(results []result, label string, accuracy func(result) float64) plot.Chart {
	chart := plot.Chart{
		Title: results[0].Set,
		X:     plot.Axis{Label: "thousand reads a CPU second", Log: true},
		Y:     plot.Axis{Label: label},
	}
	for _, r := range results {
		point := plot.Point{X: 1000 / r.microsecondsPerRead(), Y: accuracy(r), Label: r.Mapper}
		chart.Series = append(chart.Series, plot.Series{Name: r.Mapper, Points: []plot.Point{point}})
	}
	return chart
}
