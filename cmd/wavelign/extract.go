package main

import (
	"iter"

	"github.com/urfave/cli/v2"

	"github.com/wavelign/wavelign/cmd/wavelign/internal/entries"
	"github.com/wavelign/wavelign/cmd/wavelign/internal/ordered"
	"github.com/wavelign/wavelign/cmd/wavelign/internal/outfile"
	"github.com/wavelign/wavelign/cmd/wavelign/internal/region"
	"github.com/wavelign/wavelign/formats/fasta"
	"github.com/wavelign/wavelign/index"
)

// pieceLetters are extracted by one job: fewer spread better over threads, more cost less to hand on.
const pieceLetters = 1 << 18

func extractCommand() *cli.Command {
	return &cli.Command{
		Name:      "extract",
		Usage:     "print regions of the reference, or all of it",
		ArgsUsage: "REF [REGION...]",
		Description: `Prints each region as FASTA, as samtools faidx does. A region is NAME, NAME:START or NAME:START-END,
counting from 1 with the end included. With no region it prints the whole reference with its
descriptions. An index of plain text gives back plain bytes; its one contig is named "text".

Example:
  wavelign extract ref.fa chr1:10,001-10,100 'HLA-A*01:01'
  wavelign extract ref.fa.wvi > restored.fa`,
		Flags: []cli.Flag{
			&cli.StringSliceFlag{Name: "region-file", Aliases: []string{"r"}, Usage: "`FILE` Read regions from this file, one a line.", KeepSpace: true, TakesFile: true},
			&cli.IntFlag{Name: "length", Aliases: []string{"n"}, Usage: "`N` Put this many letters on a line, or all of them if it is 0.", Value: 60},
			&cli.BoolFlag{Name: "reverse-complement", Aliases: []string{"i"}, Usage: "Print the other strand, and add /rc to the names."},
			resultFlag(), threadsFlag(), mmapFlag(), quietFlag(),
		},
		Action: runExtract,
	}
}

// excerpt is a region and the header to print above it.
type excerpt struct {
	region.Region
	header fasta.Header
}

// piece is part of an excerpt. Only the first has the header.
type piece struct {
	header  *fasta.Header
	letters []byte
}

func runExtract(c *cli.Context) error {
	if err := wantArgs(c, 1, -1); err != nil {
		return err
	}
	if c.Int("length") < 0 {
		return usageErrorf("-n %d: expected 0 or more letters", c.Int("length"))
	}
	files, reverse := c.StringSlice("region-file"), c.Bool("reverse-complement")
	return withQueryIndex(c, openIndex, outfile.FASTA, files, func(ix *index.Index, out *outfile.File) error {
		if reverse && ix.Alphabet() != index.DNA {
			return usageErrorf("-i needs an index of DNA, and this one holds %s", ix.Alphabet())
		}
		excerpts, err := chooseExcerpts(ix, c.Args().Tail(), files)
		if err != nil {
			return err
		}
		jobs := extractJobs(ix, excerpts, reverse)
		if ix.Alphabet() == index.Text {
			return ordered.Run(threads(c), jobs, func(p piece) error {
				_, err := out.Write(p.letters)
				return err
			})
		}
		w := fasta.NewWriter(out, c.Int("length"))
		err = ordered.Run(threads(c), jobs, func(p piece) (err error) {
			if p.header != nil {
				err = w.WriteHeader(*p.header)
			}
			if err == nil {
				_, err = w.Write(p.letters)
			}
			return err
		})
		if err != nil {
			return err
		}
		return w.Flush()
	})
}

// chooseExcerpts reads all regions first, so that a bad one stops the run before any output.
func chooseExcerpts(ix *index.Index, args, files []string) ([]excerpt, error) {
	var excerpts []excerpt
	if len(args)+len(files) == 0 {
		for number, contig := range ix.Contigs() {
			header := fasta.Header{Name: contig.Name, Description: contig.Description}
			excerpts = append(excerpts, excerpt{region.Region{Contig: number, End: contig.Length}, header})
		}
		return excerpts, nil
	}
	parser := region.NewParser(ix.Contigs())
	for entry, err := range listed(args, files, entries.Words) {
		if err != nil {
			return nil, err
		}
		r, err := parser.Parse(string(entry.Text))
		if err != nil {
			return nil, entry.Errorf("region", "%v", err)
		}
		if r.Clipped {
			stderr.Warnf("%v", entry.Errorf("region", "the contig ends at %d", ix.Contigs()[r.Contig].Length))
		}
		excerpts = append(excerpts, excerpt{r, fasta.Header{Name: string(entry.Text)}})
	}
	return excerpts, nil
}

func extractJobs(ix *index.Index, excerpts []excerpt, reverse bool) iter.Seq[ordered.Job[piece]] {
	return func(yield func(ordered.Job[piece]) bool) {
		for _, e := range excerpts {
			if reverse {
				e.header.Name += "/rc"
			}
			for done := int64(0); done == 0 || done < e.End-e.Start; done += pieceLetters {
				if !yield(func(emit func(piece) bool) error {
					p, err := e.piece(ix, done, reverse)
					emit(p)
					return err
				}) {
					return
				}
			}
		}
	}
}

// piece extracts what comes after the first done letters of the output.
func (e *excerpt) piece(ix *index.Index, done int64, reverse bool) (p piece, err error) {
	if done == 0 {
		p.header = &e.header
	}
	if !reverse {
		p.letters, err = ix.Extract(nil, e.Contig, e.Start+done, min(e.End, e.Start+done+pieceLetters))
		return p, err
	}
	p.letters, err = ix.Extract(nil, e.Contig, max(e.Start, e.End-done-pieceLetters), e.End-done)
	reverseComplement(p.letters)
	return p, err
}
