package main

import (
	"strconv"

	"github.com/urfave/cli/v2"
)

func countCommand() *cli.Command {
	return &cli.Command{
		Name:      "count",
		Usage:     "count the occurrences of patterns",
		ArgsUsage: "REF [PATTERN...]",
		Description: `Prints each pattern, a tab and its number of occurrences.

` + patternHelp + `

Example:
  wavelign count ref.fa GAATTC GANTC
  wavelign count -f primers.txt ref.fa`,
		Flags:  patternFlags(),
		Action: func(c *cli.Context) error { return searchPatterns(c, countBatch) },
	}
}

func countBatch(b *patternBatch, emit func([]byte) bool) error {
	counts, err := b.ix.Count(b.patterns, b.options)
	if err != nil {
		return err
	}
	var rows []byte
	for pattern, count := range counts {
		rows = append(b.appendLabel(rows, pattern), '\t')
		rows = append(strconv.AppendInt(rows, count, 10), '\n')
	}
	emit(rows)
	return nil
}
