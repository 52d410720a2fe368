package main

import (
	"errors"
	"fmt"
	"io"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"time"

	"github.com/wavelign/wavelign/benchmarks/internal/dataset"
	"github.com/wavelign/wavelign/benchmarks/internal/score"
)

// runner runs mappers for one command.
type runner struct {
	options
	started time.Time
	work    string // holds the alignments
}

func withRunner(action func(runner) error) func(options) error {
	return func(o options) error {
		if err := os.MkdirAll(o.results, 0o777); err != nil {
			return err
		}
		if err := makeDataApart(o); err != nil {
			return err
		}
		work, err := os.MkdirTemp(o.results, "alignments")
		if err != nil {
			return err
		}
		err = action(runner{o, time.Now(), work})
		if o.keep {
			log.Printf("the alignments are in %s", work)
			return err
		}
		return errors.Join(err, os.RemoveAll(work))
	}
}

// makeDataApart simulates in another process: Linux counts the peak memory of this one into that
// of every mapper it starts.
func makeDataApart(o options) error {
	self, err := os.Executable()
	if err != nil {
		return err
	}
	for _, set := range o.sets {
		data := exec.Command(self, "data", "-data", o.store.Dir, "-real", o.store.Real, "-seed", strconv.Itoa(o.store.Seed), "-sets", set.Name)
		data.Stderr = os.Stderr
		if err := data.Run(); err != nil {
			return fmt.Errorf("making set %s: %w", set.Name, err)
		}
	}
	return nil
}

func (s runner) job(set dataset.Set, m mapper) job {
	format := ".sam"
	if m.archives {
		format = ".cram"
	} else if m.sorts {
		format = ".bam"
	}
	plainReference, variants := s.store.KnownVariants(set)
	return job{
		plainReference: plainReference, variants: variants,
		set: set, program: m.program, threads: strconv.Itoa(s.threads),
		reference: s.store.Reference(set), reads: s.store.Reads(set),
		output: filepath.Join(s.work, set.Name+"."+m.name+format),
	}
}

// measure runs the mappers on a set. They take turns, so that a drift in the machine's speed hits
// all alike. The first run is scored, and keepOutput leaves the last one's alignments in place.
func (s runner) measure(set dataset.Set, mappers []mapper, keepOutput bool) ([]result, error) {
	reads, err := s.store.ReadCount(set)
	if err != nil {
		return nil, err
	}
	results, outputs := make([]result, len(mappers)), make([]string, len(mappers))
	keepOutput = keepOutput || set.Truth == dataset.Unknown
	for i, m := range mappers {
		j := s.job(set, m)
		outputs[i] = j.output
		if err := ensureIndex(m, j, m.plan(j)); err != nil {
			return nil, err
		}
		results[i] = result{
			Set: set.Name, Mapper: m.name, Seed: s.store.Seed, Threads: s.threads, Started: s.started,
			Command: m.plan(j).align, Reads: reads, Truth: set.Truth,
		}
	}
	for repeat := range s.repeats {
		for i, m := range mappers {
			j := s.job(set, m)
			spent, err := align(j, m.plan(j))
			if err != nil {
				return nil, err
			}
			log.Printf("%s on %s: %.2f CPU s", m.name, set.Name, spent.CPUSeconds)
			results[i].Runs = append(results[i].Runs, spent)
			if repeat == 0 {
				err = results[i].judge(set, j.output)
			}
			if !keepOutput || repeat < s.repeats-1 {
				err = errors.Join(err, os.Remove(j.output))
			}
			if err != nil {
				return nil, fmt.Errorf("%s on %s: %w", m.name, set.Name, err)
			}
		}
	}
	return results, compareWithPeers(set, results, outputs)
}

func (s runner) run() error {
	mappers, err := selectMappers(s.mappers, s.wavelign)
	if err != nil {
		return err
	}
	var failures []error
	for _, set := range s.sets {
		able := slices.DeleteFunc(slices.Clone(mappers), func(m mapper) bool { return !m.takes(set) })
		if len(able) == 0 {
			log.Printf("leaving out %s: none of these mappers is run on such reads", set.Name)
			continue
		}
		results, err := s.measure(set, able, s.keep)
		if err != nil {
			log.Printf("set %s failed; going on with the others", set.Name)
			failures = append(failures, err)
			continue
		}
		for i, r := range results {
			if err := r.save(s.results); err != nil {
				return err
			}
			if able[i].own && r.Accuracy.Reads != r.Reads {
				failures = append(failures, fmt.Errorf("%s wrote %d primary records for the %d reads of %s",
					r.Mapper, r.Accuracy.Reads, r.Reads, r.Set))
			}
		}
		if err := printResults(os.Stdout, results); err != nil {
			return err
		}
	}
	if !slices.ContainsFunc(mappers, func(m mapper) bool { return m.sorts }) {
		s.mappers = nil // the plot takes in the saved results of the others
		failures = append(failures, drawPlot(s.options, savedMappers(s.options)))
	}
	return errors.Join(failures...)
}

// compare fails if any record differs between two builds. Each makes its own index.
func (s runner) compare() error {
	if s.base == "" {
		return errors.New("compare needs -base PROGRAM")
	}
	base := mapper{name: "base", program: s.base, plan: planWavelign(".base.wvi"), own: true}
	current := allMappers(s.wavelign)[0]
	changed := 0
	for _, set := range s.sets {
		results, err := s.measure(set, []mapper{base, current}, true)
		if err != nil {
			return err
		}
		var d score.Difference
		err = withFile(s.job(set, base).output, func(before io.Reader) error {
			return withFile(s.job(set, current).output, func(after io.Reader) (err error) {
				d, err = score.Compare(before, after)
				return err
			})
		})
		if err := errors.Join(err, printResults(os.Stdout, results)); err != nil {
			return err
		}
		fmt.Print(table{
			cells("reads or pairs|changed|in place|else in CIGAR|else in MAPQ|otherwise"),
			cells("%d|%d|%d|%d|%d|%d", d.Fragments, d.Changed(), d.Place, d.Cigar, d.MapQ, d.Other),
		})
		for _, example := range d.Examples {
			fmt.Printf("%s\n\n", example)
		}
		changed += d.Changed()
	}
	if changed > 0 {
		return fmt.Errorf("the records of %d reads or pairs changed", changed)
	}
	return nil
}
