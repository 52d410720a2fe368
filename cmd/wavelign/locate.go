package main

import (
	"strconv"

	"github.com/urfave/cli/v2"

	"github.com/wavelign/wavelign/index"
)

// rowBytes of output are handed on at a time: more save writes, fewer save memory.
const rowBytes = 256 << 10

func locateCommand() *cli.Command {
	return &cli.Command{
		Name:      "locate",
		Usage:     "list the occurrences of patterns as BED",
		ArgsUsage: "REF [PATTERN...]",
		Description: `Prints BED6 with the pattern as the name, in the order of the patterns and then of the reference.
--context adds three columns: the text before the match, the match and the text after it, all read
on the strand that matched.

` + patternHelp + `

Example:
  wavelign locate ref.fa GTGYCAGCMGCCGCGGTAA
  wavelign locate --context 20 -f guides.txt ref.fa`,
		Flags: patternFlags(&cli.Int64Flag{Name: "context", Usage: "`N` Add columns for the match and for this many letters on each side.", DefaultText: "to leave them out"}),
		Action: func(c *cli.Context) error {
			flank, withContext := c.Int64("context"), c.IsSet("context")
			if flank < 0 {
				return usageErrorf("--context %d: expected 0 or more letters", flank)
			}
			return searchPatterns(c, func(b *patternBatch, emit func([]byte) bool) error {
				return (&bedWriter{patternBatch: b, withContext: withContext, flank: flank}).run(emit)
			})
		},
	}
}

// bedWriter formats the hits of one batch.
type bedWriter struct {
	*patternBatch
	withContext   bool
	flank         int64
	rows, letters []byte
}

func (w *bedWriter) run(emit func([]byte) bool) error {
	hits, err := w.ix.Locate(w.patterns, w.options)
	if err != nil {
		return err
	}
	for hit := range hits {
		w.addColumns(hit)
		if w.withContext {
			if err := w.addContext(hit); err != nil {
				return err
			}
		}
		if w.rows = append(w.rows, '\n'); len(w.rows) >= rowBytes {
			if !emit(w.rows) {
				return nil
			}
			w.rows = make([]byte, 0, rowBytes+rowBytes/16)
		}
	}
	emit(w.rows)
	return nil
}

func (w *bedWriter) addColumns(hit index.Hit) {
	row := append(append(w.rows, w.ix.Contigs()[hit.Contig].Name...), '\t')
	row = append(strconv.AppendInt(row, hit.Start, 10), '\t')
	row = append(strconv.AppendInt(row, hit.End, 10), '\t')
	strand := byte('+')
	if hit.Reverse {
		strand = '-'
	} else if w.ix.Alphabet() != index.DNA {
		strand = '.'
	}
	w.rows = append(w.appendLabel(row, hit.Pattern), '\t', '0', '\t', strand)
}

func (w *bedWriter) addContext(hit index.Hit) (err error) {
	before, after := min(w.flank, hit.Start), min(w.flank, w.ix.Contigs()[hit.Contig].Length-hit.End)
	if w.letters, err = w.ix.Extract(w.letters[:0], hit.Contig, hit.Start-before, hit.End+after); err != nil {
		return err
	}
	if hit.Reverse {
		reverseComplement(w.letters)
		before = after
	}
	matchEnd := before + hit.End - hit.Start
	for _, field := range [][]byte{w.letters[:before], w.letters[before:matchEnd], w.letters[matchEnd:]} {
		w.rows = appendField(append(w.rows, '\t'), field)
		if len(field) == 0 && w.ix.Alphabet() != index.Text { // in plain text a dot is a letter
			w.rows = append(w.rows, '.')
		}
	}
	return nil
}
