// Mappers measures wavelign beside other read mappers. See benchmarks/README.md for the method.
package main

import (
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"strings"

	"github.com/wavelign/wavelign/benchmarks/internal/dataset"
)

const usage = `usage: mappers COMMAND [FLAG...]

  data      fetch the references and simulate the reads
  run       time and score the mappers, and save the results
  report    print and plot saved results
  compare   compare the alignments of -wavelign with those of -base
  profile   print a CPU profile of -wavelign on the sets
  score     score the SAM or BAM files named after the flags, which hold one set's reads
  jobs      score wavelign and minimap2 by what racon, Sniffles and variant calls make of their alignments
  job-data  only make the inputs of those jobs
`

type options struct {
	store                   dataset.Store
	sets                    []dataset.Set
	jobs                    []dataset.Job
	mappers, files          []string
	wavelign, base, results string
	threads, repeats        int
	keep                    bool
}

var commands = map[string]func(options) error{
	"data":     makeData,
	"run":      withRunner(runner.run),
	"report":   report,
	"compare":  withRunner(runner.compare),
	"profile":  withRunner(runner.profile),
	"score":    scoreFiles,
	"jobs":     runJobs,
	"job-data": makeJobData,
}

func main() {
	log.SetFlags(0)
	log.SetPrefix("mappers: ")
	if len(os.Args) < 2 || commands[os.Args[1]] == nil {
		fmt.Fprint(os.Stderr, usage)
		os.Exit(2)
	}
	o, err := parseOptions(os.Args[1], os.Args[2:])
	if err != nil {
		log.Print(err)
		os.Exit(2)
	}
	if err := commands[os.Args[1]](o); err != nil {
		log.Fatal(err)
	}
}

func parseOptions(command string, args []string) (o options, err error) {
	flags := flag.NewFlagSet(command, flag.ExitOnError)
	flags.StringVar(&o.store.Dir, "data", "build/data", "`directory` of references, reads and indexes")
	flags.IntVar(&o.store.Seed, "seed", dataset.DefaultSeed, "which draw of the sets to use")
	flags.StringVar(&o.store.Real, "real", "", "`directory` of the real runs")
	sets := flags.String("sets", "pe150", "`names` of sets or groups of sets")
	jobs := flags.String("jobs", "", "`names` of jobs or tasks (default all but that of 3 Gbp)")
	mappers := flags.String("mappers", "", "`names` of mappers; ratios are to the first (default all that are installed)")
	flags.StringVar(&o.wavelign, "wavelign", "bin/wavelign", "the `program` under test")
	flags.StringVar(&o.base, "base", "", "the `program` to compare it with")
	flags.StringVar(&o.results, "results", "build/results", "`directory` of saved results and the plot")
	flags.IntVar(&o.threads, "threads", 2, "threads for each mapper")
	flags.IntVar(&o.repeats, "repeats", 1, "runs of each mapper")
	flags.BoolVar(&o.keep, "keep", false, "keep the alignments")
	if err := flags.Parse(args); err != nil {
		return o, err
	}
	o.files, o.mappers = flags.Args(), splitNames(*mappers)
	if o.jobs, err = dataset.SelectJobs(splitNames(*jobs)); err != nil {
		return o, err
	}
	o.sets, err = dataset.Select(splitNames(*sets))
	switch {
	case err != nil:
		return o, err
	case len(o.sets) == 0 || o.threads < 1 || o.repeats < 1 || o.store.Seed < 0:
		return o, errors.New("give at least one set, thread and repeat, and a seed from 0 up")
	case command == "score" && (len(o.sets) != 1 || len(o.files) == 0):
		return o, errors.New("score needs one set and at least one file")
	case command != "score" && len(o.files) > 0:
		return o, fmt.Errorf("unexpected argument %q", o.files[0])
	}
	return o, nil
}

func splitNames(list string) []string { return strings.Fields(strings.ReplaceAll(list, ",", " ")) }

func makeData(o options) error {
	for _, set := range o.sets {
		if err := o.store.Make(set); err != nil {
			return err
		}
	}
	return nil
}

func scoreFiles(o options) error {
	set := o.sets[0]
	reads, err := o.store.ReadCount(set)
	if err != nil {
		return err
	}
	var results []result
	for _, path := range o.files {
		r := result{Set: set.Name, Mapper: filepath.Base(path), Seed: o.store.Seed, Reads: reads, Truth: set.Truth}
		if err := r.judge(set, path); err != nil {
			return fmt.Errorf("%s: %w", path, err)
		}
		for _, name := range r.Missed {
			log.Printf("%s misses %s", path, name)
		}
		results = append(results, r)
	}
	if err := compareWithPeers(set, results, o.files); err != nil {
		return err
	}
	return printResults(os.Stdout, results)
}
