// Cores tells how many cores a run of wavelign can use, from the CPU time of the stages that threads
// cannot share. See benchmarks/README.md for the method.
package main

import (
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"regexp"

	"github.com/wavelign/wavelign/benchmarks/internal/dataset"
)

type options struct {
	store           dataset.Store
	set, cases      string
	wavelign, index string
	threads         int
}

func main() {
	log.SetFlags(0)
	log.SetPrefix("cores: ")
	o := options{store: dataset.Store{Seed: dataset.DefaultSeed}}
	flag.StringVar(&o.store.Dir, "data", "build/data", "`directory` of references, reads and indexes; the outputs go there too")
	flag.StringVar(&o.store.Real, "real", "", "`directory` of the real runs")
	flag.StringVar(&o.set, "set", "pe150", "`name` of a set of pairs")
	flag.StringVar(&o.cases, "cases", "", "`pattern` that the names of the cases must match")
	flag.StringVar(&o.wavelign, "wavelign", "bin/wavelign", "the `program` under test")
	flag.StringVar(&o.index, "index", "", "index `file` of the set's reference (default one that is built in the data's directory)")
	flag.IntVar(&o.threads, "threads", 8, "threads of each run; from 8 up, wavelign divides its work as on a large machine")
	flag.Parse()
	if err := run(o); err != nil {
		log.Fatal(err)
	}
}

func run(o options) (err error) {
	wanted, err := regexp.Compile(o.cases)
	if err != nil {
		return err
	}
	b, err := newBench(o)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(b.scratch)) }()
	var results []result
	for _, c := range cases {
		if !wanted.MatchString(c.name) {
			continue
		}
		log.Print(c.name)
		r, err := b.measure(c)
		if err != nil {
			return fmt.Errorf("%s: %w", c.name, err)
		}
		results = append(results, r)
	}
	return report(os.Stdout, results)
}
