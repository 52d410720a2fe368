package main

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
)

const (
	learningStage = "learning from the batches before"
	restStage     = "all that no stage claims"
)

// result holds CPU seconds.
type result struct {
	benchCase
	total, startUp float64
	// serial holds each stage's time for the file at which it is longest, as files go side by side.
	serial map[string]float64
}

func newResult(c benchCase, stages reading, learning float64) result {
	r := result{c, stages.total(), stages.Before, map[string]float64{learningStage: learning, restStage: stages.Rest}}
	for _, s := range stages.Serial {
		r.serial[s.Name] = max(r.serial[s.Name], s.Seconds)
	}
	return r
}

// serialTime adds up the stages, though most of them overlap.
func (r *result) serialTime() (sum float64) {
	for _, seconds := range r.serial {
		sum += seconds
	}
	return sum
}

func (r *result) cores() int { return int(r.total / r.serialTime()) }

// report prints a column for each result, and fails if one misses the target.
func report(w io.Writer, results []result) (err error) {
	var table strings.Builder
	row := func(name string, cell func(*result) string) {
		table.WriteString("| " + name)
		for i := range results {
			table.WriteString(" | " + cell(&results[i]))
		}
		table.WriteString(" |\n")
	}
	milliseconds := func(name string, seconds func(*result) float64) {
		row(name, func(r *result) string { return fmt.Sprintf("%.0f", 1000*seconds(r)) })
	}
	stages := map[string]float64{}
	for _, r := range results {
		maps.Copy(stages, r.serial)
		if r.held && r.cores() < wantedCores {
			err = errors.Join(err, fmt.Errorf("%s can use %d cores, not %d", r.name, r.cores(), wantedCores))
		}
	}
	row("CPU ms", func(r *result) string { return r.name })
	row("---", func(*result) string { return "--:" })
	for _, name := range slices.Sorted(maps.Keys(stages)) {
		milliseconds(name, func(r *result) float64 { return r.serial[name] })
	}
	milliseconds("**not shared**", (*result).serialTime)
	milliseconds("**the whole run**", func(r *result) float64 { return r.total })
	milliseconds("opening the index, which is in neither", func(r *result) float64 { return r.startUp })
	row("**cores**", func(r *result) string { return fmt.Sprint(r.cores()) })
	_, writeErr := io.WriteString(w, table.String())
	return errors.Join(writeErr, err)
}
