package main

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/wavelign/wavelign/benchmarks/internal/dataset"
)

// wantedCores is the project's target.
const wantedCores = 64

type benchCase struct {
	name string
	// input returns the arguments that name the reads.
	input func(*bench) ([]string, error)
	// flags end with the output's name. Without them, standard output goes to a file.
	flags string
	// held says that the benchmark fails if the case cannot use wantedCores.
	held bool
}

var cases = []benchCase{
	{"BGZF to SAM", (*bench).bgzf, "-o out.sam", true},
	{"BGZF to BAM", (*bench).bgzf, "-o out.bam", true},
	{"BGZF to marked BAM", (*bench).bgzf, "--sort --markdup -o out.bam", true},
	{"BGZF to marked BAM, spilled", (*bench).bgzf, "--sort --markdup --memory 200M -o out.bam", true},
	{"BAM to BAM", (*bench).bam, "-o out.bam", true},
	{"BGZF to marked CRAM", (*bench).bgzf, "--sort --markdup -o out.cram", false},
	{"BGZF to SAM with >", (*bench).bgzf, "", false},
	{"gzip to BAM", (*bench).gzip, "-o out.bam", false},
	{"8 lanes of gzip to marked BAM", (*bench).lanes, "--sort --markdup -o out.bam", false},
}

type bench struct {
	options
	reads []string
	// scratch is the folder in which all programs run.
	scratch string
	// made holds the scripts that have made an input.
	made map[string]bool
}

func newBench(o options) (*bench, error) {
	sets, err := dataset.Select([]string{o.set})
	if err != nil {
		return nil, err
	}
	if len(sets) != 1 || !sets[0].Paired {
		return nil, fmt.Errorf("%s is not one set of pairs", o.set)
	}
	for _, path := range []*string{&o.store.Dir, &o.store.Real, &o.wavelign, &o.index} {
		if *path != "" && err == nil {
			*path, err = filepath.Abs(*path)
		}
	}
	if err = errors.Join(err, o.store.Make(sets[0])); err != nil {
		return nil, err
	}
	b := &bench{options: o, reads: o.store.Reads(sets[0]), made: map[string]bool{}}
	if b.scratch, err = os.MkdirTemp(o.store.Dir, "scratch"); err != nil || b.index != "" {
		return b, err
	}
	b.index = filepath.Join(b.scratch, "reference.wvi")
	if err := b.command(b.wavelign, "index", "--quiet", "-o", b.index, o.store.Reference(sets[0])).Run(); err != nil {
		return nil, errors.Join(err, os.RemoveAll(b.scratch))
	}
	return b, nil
}

func (b *bench) command(program string, args ...string) *exec.Cmd {
	command := exec.Command(program, args...)
	command.Dir, command.Stderr = b.scratch, os.Stderr
	return command
}

// derive runs a script once, with the files of reads as $1 and $2, wavelign as $3 and the index as $4.
func (b *bench) derive(script, args string) ([]string, error) {
	if !b.made[script] {
		b.made[script] = true
		if err := b.command("bash", "-e", "-o", "pipefail", "-c", script, "bash", b.reads[0], b.reads[1], b.wavelign, b.index).Run(); err != nil {
			return nil, fmt.Errorf("making %s: %w", args, err)
		}
	}
	return strings.Fields(args), nil
}

func (b *bench) gzip() ([]string, error) { return b.reads, nil }

func (b *bench) bgzf() ([]string, error) {
	return b.derive(`gzip -dc "$1" | bgzip -l 2 > 1.bgz; gzip -dc "$2" | bgzip -l 2 > 2.bgz`, "1.bgz 2.bgz")
}

func (b *bench) bam() ([]string, error) {
	return b.derive(`"$3" map --quiet -o in.bam "$4" "$1" "$2"`, "in.bam")
}

func (b *bench) lanes() ([]string, error) {
	return b.derive(`lines=$((($(gzip -dc "$1" | wc -l) + 31) / 32 * 4))
		gzip -dc "$1" | split -d -a 1 -l $lines --filter 'gzip -1 > $FILE.gz' - reads
		gzip -dc "$2" | split -d -a 1 -l $lines --filter 'gzip -1 > $FILE.gz' - mates
		{ echo reads,mates,id; for i in {0..7}; do echo reads$i.gz,mates$i.gz,lane$i; done; } > lanes.csv`, "--lanes lanes.csv")
}
