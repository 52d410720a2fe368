package main

import (
	"bytes"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"text/tabwriter"

	"github.com/urfave/cli/v2"

	"github.com/wavelign/wavelign/cmd/wavelign/internal/outfile"
	"github.com/wavelign/wavelign/index"
)

// defaultOrders leave about a million contexts in a large text, which take seconds at most.
var defaultOrders = [...]int{index.DNA: 10, index.Protein: 4, index.Text: 5}

func infoCommand() *cli.Command {
	return &cli.Command{
		Name:      "info",
		Usage:     "describe an index and where its space goes",
		ArgsUsage: "REF",
		Description: `Shows the alphabet, the layout, the number of blocks, the size of each part in bits a symbol, and the
contigs. --entropy adds the text's empirical entropies H_0 to H_k, in the same unit.

Example:
  wavelign info --entropy ref.fa
  wavelign info --json ref.fa.wvi`,
		Flags: []cli.Flag{
			&cli.BoolFlag{Name: "json", Usage: "Print JSON."},
			&cli.BoolFlag{Name: "entropy", Usage: "Compute the entropies H_0 to H_k."},
			&cli.IntFlag{
				Name: "order", Aliases: []string{"k"}, Usage: "`K` Compute the entropies up to this order.",
				DefaultText: fmt.Sprintf("%d for DNA, %d for protein, %d for text",
					defaultOrders[index.DNA], defaultOrders[index.Protein], defaultOrders[index.Text]),
			},
			resultFlag(), threadsFlag(), mmapFlag(), quietFlag(),
		},
		Action: runInfo,
	}
}

// indexReport is the output of info. Its JSON names are documented, so they must not change.
type indexReport struct {
	Alphabet     string `json:"alphabet"`
	AlphabetSize int    `json:"alphabet_size"`
	Layout       string `json:"layout"`
	SampleRate   int    `json:"sa_sample"`
	Bisulfite    bool   `json:"bisulfite"`
	Length       int64  `json:"length"`
	Symbols      int64  `json:"symbols"`
	Blocks       int64  `json:"blocks"`
	sizeReport
	Variants *variantsReport `json:"variants,omitempty"`
	Parts    []partReport    `json:"parts"`
	Entropy  []float64       `json:"entropy,omitempty"`
	Contigs  []contigReport  `json:"contigs"`
}

// variantsReport is index.Variants with names for JSON.
type variantsReport struct {
	MinFrequency  float64 `json:"min_af"`
	Records       int64   `json:"records"`
	Sites         int64   `json:"sites"`
	FourBaseSites int64   `json:"four_base_sites"`
	Used          int64   `json:"used"`
	OtherContig   int64   `json:"other_contig"`
	Filtered      int64   `json:"filtered"`
	NotSNP        int64   `json:"not_snp"`
	NoFrequency   int64   `json:"no_frequency"`
	TooRare       int64   `json:"too_rare"`
	NotAtBase     int64   `json:"not_at_base"`
	DenseSites    int64   `json:"dense_sites"`
}

type sizeReport struct {
	Bytes         int64   `json:"bytes"`
	BitsPerSymbol float64 `json:"bits_per_symbol"`
}

type partReport struct {
	Name string `json:"name"`
	sizeReport
}

type contigReport struct {
	Name        string `json:"name"`
	Length      int64  `json:"length"`
	MD5         string `json:"md5"`
	Description string `json:"description"`
}

func runInfo(c *cli.Context) error {
	if err := wantArgs(c, 1, 1); err != nil {
		return err
	}
	return withQueryIndex(c, openIndex, outfile.Other, nil, func(ix *index.Index, out *outfile.File) (err error) {
		r := describeIndex(ix)
		if c.IsSet("order") || c.Bool("entropy") {
			order := defaultOrders[ix.Alphabet()]
			if c.IsSet("order") {
				order = c.Int("order")
			}
			if r.Entropy, err = ix.Entropy(order); err != nil {
				return usageErrorf("-k: %w", err)
			}
		}
		if !c.Bool("json") {
			_, err = out.Write(r.text())
			return err
		}
		encoder := json.NewEncoder(out)
		encoder.SetIndent("", "  ")
		encoder.SetEscapeHTML(false)
		return encoder.Encode(r)
	})
}

func describeIndex(ix *index.Index) indexReport {
	info := ix.Info()
	r := indexReport{
		Alphabet: ix.Alphabet().String(), AlphabetSize: info.AlphabetSize, Layout: ix.Layout().String(),
		SampleRate: info.SampleRate, Bisulfite: ix.HasBisulfite(), Symbols: info.Symbols, Blocks: info.Blocks,
	}
	if variants, ok := ix.Variants(); ok {
		r.Variants = new(variantsReport(variants))
	}
	size := func(bytes int64) sizeReport {
		return sizeReport{bytes, 8 * float64(bytes) / float64(max(1, info.Symbols))}
	}
	for _, part := range info.Parts {
		r.Parts = append(r.Parts, partReport{part.Name, size(part.Bytes)})
		r.sizeReport = size(r.Bytes + part.Bytes)
	}
	for _, contig := range ix.Contigs() {
		r.Contigs = append(r.Contigs, contigReport{contig.Name, contig.Length, hex.EncodeToString(contig.MD5[:]), contig.Description})
		r.Length += contig.Length
	}
	return r
}

func (r indexReport) text() []byte {
	var out bytes.Buffer
	table := tabwriter.NewWriter(&out, 0, 0, 2, ' ', 0)
	row := func(format string, args ...any) { _, _ = fmt.Fprintf(table, format+"\n", args...) } // a Buffer takes all
	row("alphabet\t%s (%d different symbols)", r.Alphabet, r.AlphabetSize)
	row("layout\t%s", r.Layout)
	row("sa-sample\t%d", r.SampleRate)
	if r.Bisulfite {
		row("bisulfite\tyes")
	}
	if r.Variants != nil {
		row("variants\t%v", index.Variants(*r.Variants))
	}
	row("contigs\t%d", len(r.Contigs))
	row("length\t%d", r.Length)
	row("indexed symbols\t%d", r.Symbols)
	row("blocks\t%d", r.Blocks)

	row("\npart\t%12s\tbits a symbol", "bytes")
	for _, part := range r.Parts {
		row("%s\t%12d\t%13.3f", appendField(nil, []byte(part.Name)), part.Bytes, part.BitsPerSymbol)
	}
	row("total\t%12d\t%13.3f", r.Bytes, r.BitsPerSymbol)
	for k, bits := range r.Entropy {
		row("entropy H_%d\t%12.0f\t%13.3f", k, bits*float64(r.Symbols)/8, bits)
	}

	row("\ncontig\t%12s  description", "length")
	for _, contig := range r.Contigs {
		line := fmt.Sprintf("%s\t%12d", appendField(nil, []byte(contig.Name)), contig.Length)
		if contig.Description != "" {
			line += "  " + string(appendField(nil, []byte(contig.Description)))
		}
		row("%s", line)
	}
	_ = table.Flush()
	return out.Bytes()
}
