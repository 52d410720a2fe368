// Genome writes synthetic genomes for the benchmarks, and reads from genomes of any size.
package main

import (
	"errors"
	"flag"
	"io"
	"log"
	"math"
	"math/rand/v2"
	"os"

	"github.com/wavelign/wavelign/benchmarks/internal/synth"
)

const usage = `usage: genome COMMAND [FLAG...] REF.fa

Genomes go to standard output.

  human     a genome with the repeats of a whole human one, modelled on the human sequence in REF.fa
  copies    copies of REF.fa in which repeats are mutated and the rest is redrawn
  contigs   REF.fa cut into short contigs
  tandem    one stretch of REF.fa repeated end to end
  strains   strains of the first contig of REF.fa, each descended from an earlier one
  family    diverged copies of one random 300-base unit; takes no REF.fa
  reads     reads from REF.fa, named as dwgsim names them`

func main() {
	log.SetFlags(0)
	log.SetPrefix("genome: ")
	if err := run(os.Args[1:], os.Stdout); err != nil {
		log.Fatal(err)
	}
}

func run(args []string, stdout io.Writer) error {
	if len(args) == 0 {
		return errors.New(usage)
	}
	flags := flag.NewFlagSet(args[0], flag.ExitOnError)
	seed := flags.Uint64("seed", synth.DefaultSeed, "seed of the random numbers")
	out := synth.NewWriter(stdout)
	references := 1
	var write func(path string, random *rand.Rand) error
	switch args[0] {
	case "copies":
		copies := flags.Int("n", 24, "number of copies")
		rate := flags.Float64("mutations", 0.03, "chance that a base of a repeat is mutated")
		write = func(path string, random *rand.Rand) error { return synth.Copies(out, path, random, *copies, *rate) }
	case "contigs":
		count := flags.Int("n", 1_000_000, "number of contigs")
		length := flags.Int("length", 120, "bases in a contig")
		write = func(path string, _ *rand.Rand) error { return synth.Contigs(out, path, *count, *length) }
	case "tandem":
		length := flags.Int("length", 100_000_000, "bases in all")
		unit := flags.Int("unit", 171, "bases in the repeated stretch")
		write = func(path string, _ *rand.Rand) error { return synth.Tandem(out, path, *unit, *length) }
	case "strains":
		count := flags.Int("n", 200, "number of strains")
		length := flags.Int("length", math.MaxInt32, "use only the first so many bases of REF.fa")
		rate := flags.Float64("mutations", 0.0005, "chance that a base differs from that of the strain's parent")
		write = func(path string, random *rand.Rand) error {
			return synth.Strains(out, path, random, *count, *length, *rate)
		}
	case "human":
		size := flags.Int64("size", synth.HumanSize, "bases in all")
		write = func(path string, random *rand.Rand) error { return synth.Human(out, path, random, *size) }
	case "family":
		copies := flags.Int("n", synth.FamilyCopies, "number of copies")
		references = 0
		write = func(_ string, random *rand.Rand) error { return synth.Family(out, random, *copies) }
	case "reads":
		var library synth.Library
		flags.IntVar(&library.Pairs, "n", 500_000, "number of pairs or single reads")
		flags.IntVar(&library.ReadLength, "length", 150, "bases in a read")
		flags.Int64Var(&library.Skip, "skip", 0, "draw no pair from the first so many bases of the genome")
		flags.BoolVar(&library.Single, "single", false, "write single reads")
		flags.BoolVar(&library.Exact, "exact", false, "leave out variants and sequencing errors")
		prefix := flags.String("o", "reads", "write `PREFIX`_1.fq.gz and PREFIX_2.fq.gz")
		write = func(path string, random *rand.Rand) error { return library.Write(*prefix, path, random) }
	default:
		return errors.New(usage)
	}
	if err := flags.Parse(args[1:]); err != nil || flags.NArg() != references {
		return errors.New(usage)
	}
	if err := write(flags.Arg(0), synth.NewRandom(*seed)); err != nil {
		return err
	}
	return out.Flush()
}
