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
	learningStage  = "learning from the batches before"
	unclaimedStage = "code that no stage claims"
)

// result holds CPU seconds.
type result struct {
	benchCase
	total, startUp float64
	// runtime is the garbage collector and the scheduler, which every thread has a share in.
	runtime float64
	// serial holds each stage's time for the file at which it is longest, as files go side by side.
	serial map[string]float64
	// overlapping names the stages that run beside each other.
	overlapping map[string]bool
}

func newResult(c benchCase, stages reading, s sampled) result {
	r := result{c, stages.total(), stages.Before, max(stages.Rest-s.unclaimed, 0), map[string]float64{learningStage: s.learning, unclaimedStage: s.unclaimed}, map[string]bool{}}
	for _, s := range stages.Serial {
		if s.Overlaps {
			s.Name += ` \*`
		}
		r.serial[s.Name], r.overlapping[s.Name] = max(r.serial[s.Name], s.Seconds), s.Overlaps
	}
	return r
}

// serialTime is the least time that the run could take on any number of cores.
func (r *result) serialTime() float64 {
	var longest, halted float64
	for name, seconds := range r.serial {
		if r.overlapping[name] {
			longest = max(longest, seconds)
		} else {
			halted += seconds
		}
	}
	return longest + halted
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
	milliseconds("**the longest with \\*, and all without**", (*result).serialTime)
	milliseconds("**the whole run**", func(r *result) float64 { return r.total })
	milliseconds("of which Go's runtime", func(r *result) float64 { return r.runtime })
	milliseconds("opening the index, which is in neither", func(r *result) float64 { return r.startUp })
	row("**cores**", func(r *result) string { return fmt.Sprint(r.cores()) })
	row("cores, were the runtime on one thread", func(r *result) string { return fmt.Sprint(int(r.total / (r.serialTime() + r.runtime))) })
	_, writeErr := io.WriteString(w, table.String())
	return errors.Join(writeErr, err)
}
