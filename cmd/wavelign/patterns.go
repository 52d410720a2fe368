package main

import (
	"cmp"
	"errors"
	"iter"
	"os"
	"slices"

	"github.com/urfave/cli/v2"
	"golang.org/x/term"

	"github.com/wavelign/wavelign/cmd/wavelign/internal/entries"
	"github.com/wavelign/wavelign/cmd/wavelign/internal/ordered"
	"github.com/wavelign/wavelign/cmd/wavelign/internal/outfile"
	"github.com/wavelign/wavelign/index"
)

const (
	// A job takes up to jobPatterns patterns or jobPatternBytes: enough to fill the index's batches.
	jobPatterns     = 2048
	jobPatternBytes = 1 << 20
	// rampJobs for each thread come before jobs grow, so that a short list also spreads over threads.
	rampJobs = 4
)

const patternHelp = `Patterns come from the arguments, then from each -f FILE; with neither, from standard input. A file
has one pattern a line, or is FASTA, whose names then stand for the patterns in the output.

On DNA, case is ignored, both strands are searched, and a place that matches on both counts once.
IUPAC codes match wherever they share a base, but an N in the reference matches nothing.`

func patternFlags(own ...cli.Flag) []cli.Flag {
	return append(own,
		&cli.StringSliceFlag{Name: "file", Aliases: []string{"f"}, Usage: "`FILE` Read patterns from this file. This flag may be repeated.", KeepSpace: true, TakesFile: true},
		&cli.BoolFlag{Name: "forward", Usage: "Search only the forward strand of DNA."},
		&cli.BoolFlag{Name: "literal", Usage: "Let an IUPAC code match only itself."},
		resultFlag(), threadsFlag(), mmapFlag(), quietFlag(),
	)
}

// patternBatch is the work of one job of count or locate.
type patternBatch struct {
	ix       *index.Index
	options  index.SearchOptions
	entries  []entries.Entry
	patterns [][]byte
}

// appendLabel appends what stands for a pattern in the output.
func (b *patternBatch) appendLabel(row []byte, pattern int) []byte {
	if name := b.entries[pattern].Name; name != "" {
		return appendField(row, []byte(name))
	}
	return appendField(row, b.patterns[pattern])
}

// explain turns the index's complaint about a pattern into one that says where the pattern is.
func (b *patternBatch) explain(err error) error {
	bad, ok := errors.AsType[*index.PatternError](err)
	if !ok {
		return err
	}
	entry := b.entries[bad.Pattern]
	err = entry.Errorf("pattern", "%s", bad.Reason)
	if entry.File != "" {
		return err
	}
	if _, statErr := os.Stat(string(entry.Text)); statErr == nil {
		return usageErrorf("%w; to read patterns from that file, put -f before it", err)
	}
	return usageError{err}
}

// searchPatterns runs search on batches of the command's patterns and writes what it emits, in order.
func searchPatterns(c *cli.Context, search func(b *patternBatch, emit func([]byte) bool) error) error {
	if err := wantArgs(c, 1, -1); err != nil {
		return err
	}
	args, files := c.Args().Tail(), c.StringSlice("file")
	implicit := len(args)+len(files) == 0
	noPatterns := usageErrorf("no patterns: give them after REF, with -f FILE or on standard input")
	if implicit {
		if term.IsTerminal(int(os.Stdin.Fd())) {
			return noPatterns
		}
		files = []string{"-"}
	}
	return withQueryIndex(c, openReference, outfile.Other, files, func(ix *index.Index, out *outfile.File) error {
		syntax := entries.Sequences
		if ix.Alphabet() == index.Text {
			syntax = entries.Verbatim
		}
		options := index.SearchOptions{Forward: c.Bool("forward"), Literal: c.Bool("literal")}
		found := false
		jobs := func(yield func(ordered.Job[[]byte]) bool) {
			for list, err := range inBatches(listed(args, files, syntax), threads(c)) {
				b := &patternBatch{ix, options, list, make([][]byte, len(list))}
				for i, entry := range list {
					b.patterns[i], found = entry.Text, true
				}
				if !yield(func(emit func([]byte) bool) error { return cmp.Or(b.explain(search(b, emit)), err) }) {
					return
				}
			}
		}
		err := ordered.Run(threads(c), jobs, func(rows []byte) error {
			_, err := out.Write(rows)
			return err
		})
		switch {
		case err != nil || found:
			return err
		case implicit:
			return noPatterns
		}
		stderr.Warnf("there are no patterns in the input")
		return nil
	})
}

// listed yields the arguments, of which "-" stands for standard input, and then the files' entries.
func listed(args, files []string, syntax entries.Syntax) iter.Seq2[entries.Entry, error] {
	return func(yield func(entries.Entry, error) bool) {
		for i, item := range slices.Concat(args, files) {
			if i < len(args) && item != "-" {
				if !yield(entries.Entry{Text: []byte(item)}, nil) {
					return
				}
				continue
			}
			for entry, err := range entries.Read(item, syntax) {
				if !yield(entry, err) {
					return
				}
			}
		}
	}
}

// inBatches groups entries into jobs. An error comes with the last of the entries before it.
func inBatches(all iter.Seq2[entries.Entry, error], threads int) iter.Seq2[[]entries.Entry, error] {
	return func(yield func([]entries.Entry, error) bool) {
		var batch []entries.Entry
		seen, size := 0, 0
		for entry, err := range all {
			if err != nil {
				yield(batch, err)
				return
			}
			batch, seen, size = append(batch, entry), seen+1, size+len(entry.Text)
			if len(batch) >= min(jobPatterns, seen/(rampJobs*threads)) || size >= jobPatternBytes {
				if !yield(batch, nil) {
					return
				}
				batch, size = make([]entries.Entry, 0, len(batch)), 0
			}
		}
		yield(batch, nil)
	}
}
