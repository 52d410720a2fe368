// Genome writes synthetic genomes for the benchmarks of indexing, and reads from genomes of any size.
package main

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"io"
	"log"
	"math/rand/v2"
	"os"

	"github.com/wavelign/wavelign/formats/fasta"
	"github.com/wavelign/wavelign/formats/input"
)

const usage = `usage: genome COMMAND [FLAG...] REF.fa

Genomes go to standard output.

  copies    copies of REF.fa in which repeats are mutated and the rest is redrawn
  contigs   REF.fa cut into short contigs
  tandem    one stretch of REF.fa repeated end to end
  reads     read pairs from REF.fa, named as dwgsim names them`

const (
	bases      = "ACGT"
	lineLength = 60
)

// codeOf numbers the bases in either case, and gives notBase for any other letter.
var codeOf = func() (codes [256]uint8) {
	for letter := range codes {
		codes[letter] = notBase
	}
	for code, base := range []byte(bases) {
		codes[base], codes[base-'A'+'a'] = uint8(code), uint8(code)
	}
	return codes
}()

const notBase = 4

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
	seed := flags.Uint64("seed", 1, "seed of the random numbers")
	out := fasta.NewWriter(stdout, lineLength)
	var write func(path string, random *rand.Rand) error
	switch args[0] {
	case "copies":
		copies := flags.Int("n", 24, "number of copies")
		rate := flags.Float64("mutations", 0.03, "chance that a base of a repeat is mutated")
		write = func(path string, random *rand.Rand) error { return writeCopies(out, path, random, *copies, *rate) }
	case "contigs":
		count := flags.Int("n", 1_000_000, "number of contigs")
		length := flags.Int("length", 120, "bases in a contig")
		write = func(path string, _ *rand.Rand) error { return writeContigs(out, path, *count, *length) }
	case "tandem":
		length := flags.Int("length", 100_000_000, "bases in all")
		unit := flags.Int("unit", 171, "bases in the repeated stretch")
		write = func(path string, _ *rand.Rand) error { return writeTandem(out, path, *unit, *length) }
	case "reads":
		var library library
		flags.IntVar(&library.pairs, "n", 500_000, "number of pairs")
		flags.IntVar(&library.readLength, "length", 150, "bases in a read")
		flags.Int64Var(&library.skip, "skip", 0, "draw no pair from the first so many bases of the genome")
		prefix := flags.String("o", "reads", "write `PREFIX`_1.fq.gz and PREFIX_2.fq.gz")
		write = func(path string, random *rand.Rand) error { return library.write(*prefix, path, random) }
	default:
		return errors.New(usage)
	}
	if err := flags.Parse(args[1:]); err != nil || flags.NArg() != 1 {
		return errors.New(usage)
	}
	if err := write(flags.Arg(0), rand.New(rand.NewPCG(*seed, 0))); err != nil {
		return err
	}
	return out.Flush()
}

// eachContig holds one contig at a time. The letters are valid only during the call.
func eachContig(path string, visit func(name string, letters []byte) error) error {
	source, err := input.Open(path)
	if err != nil {
		return err
	}
	defer source.Close()
	records := fasta.NewReader(source, source.Name(), fasta.DNA)
	var letters bytes.Buffer
	for {
		header, err := records.Next()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		letters.Reset()
		if _, err := letters.ReadFrom(records); err != nil {
			return err
		}
		if err := visit(header.Name, letters.Bytes()); err != nil {
			return err
		}
	}
}

func writeContig(out *fasta.Writer, name string, letters []byte) error {
	if err := out.WriteHeader(fasta.Header{Name: name, Description: "synthetic"}); err != nil {
		return err
	}
	_, err := out.Write(letters)
	return err
}

// plainBases returns the first count letters of a file that are A, C, G or T.
func plainBases(path string, count int) ([]byte, error) {
	var found []byte
	err := eachContig(path, func(_ string, letters []byte) error {
		for _, letter := range letters {
			if len(found) < count && codeOf[letter] != notBase {
				found = append(found, bases[codeOf[letter]])
			}
		}
		return nil
	})
	if err == nil && (count < 1 || len(found) < count) {
		err = fmt.Errorf("%s has %d bases, and %d were asked for", path, len(found), count)
	}
	return found, err
}

func writeContigs(out *fasta.Writer, path string, count, length int) error {
	letters, err := plainBases(path, count*length)
	for i := 0; i < count && err == nil; i++ {
		err = writeContig(out, fmt.Sprintf("contig%d", i+1), letters[i*length:][:length])
	}
	return err
}

func writeTandem(out *fasta.Writer, path string, unit, length int) error {
	letters, err := plainBases(path, unit)
	if err != nil {
		return err
	}
	return writeContig(out, "tandem", bytes.Repeat(letters, length/unit+1)[:length])
}
