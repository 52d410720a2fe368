package main

import (
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/wavelign/wavelign/align"
)

// A batch's records are held until its turn comes, so batches are smaller if a read may have over manyHits.
const manyHits, fragmentsWithManyHits = 500, 512

// strands holds the values of --strand.
var strands = map[string]align.Strand{"forward": align.ForwardStrand, "reverse": align.ReverseStrand}

func hitsFlags() []cli.Flag {
	const heading = "Hits and filters"
	return []cli.Flag{
		&cli.StringFlag{Name: "hits", Category: heading, Usage: "`best|N` Write every equally best place, or the N best, as secondary records with NH and HI."},
		&cli.StringFlag{Name: "abundance", Category: heading, Usage: "`FILE` Write each contig's share of the fragments, its depth and its breadth to this table."},
		&cli.BoolFlag{Name: "end-to-end", Category: heading, Usage: "Clip no read, and find reads from 16 bases on with a mismatch."},
		&cli.StringFlag{Name: "strand", Category: heading, Usage: "`forward|reverse` Keep single reads and first mates to this strand, and second mates to the other.", DefaultText: "both"},
		&cli.IntFlag{Name: "max-insert", Category: heading, Usage: "`N` Take every inward pair up to this length as proper, and no longer one.", DefaultText: "learnt from the reads"},
		&cli.Float64Flag{Name: "min-identity", Category: heading, Usage: "`FRACTION` Leave a read unmapped if a smaller share of its alignment matches.", DefaultText: "0"},
		&cli.Float64Flag{Name: "min-aligned", Category: heading, Usage: "`FRACTION` Leave a read unmapped if a smaller share of its bases is aligned.", DefaultText: "0"},
	}
}

// takeHitsFlags applies hitsFlags. The mapping flags must have been taken.
func (m *mapping) takeHitsFlags(c *cli.Context) error {
	options := &m.align
	options.EndToEnd, options.MaxInsert = c.Bool("end-to-end"), c.Int("max-insert")
	options.MinIdentity, options.MinAligned = c.Float64("min-identity"), c.Float64("min-aligned")
	options.Strand = strands[strings.ToLower(c.String("strand"))]
	options.Hits, m.abundance, options.Sources = hitsAsked(c.String("hits")), c.String("abundance"), c.IsSet("abundance")
	m.sink.HitsListed = options.Hits != 0
	if options.Hits == align.BestHits || options.Hits > manyHits {
		m.reads.BatchFragments = fragmentsWithManyHits
	}
	for _, name := range []string{"min-identity", "min-aligned"} {
		if share := c.Float64(name); !(share >= 0 && share <= 1) {
			return usageErrorf("--%s %g: expected a fraction from 0 to 1, such as 0.95", name, share)
		}
	}
	switch {
	case c.IsSet("hits") && options.Hits == 0:
		return usageErrorf("--hits %q: expected best, or a whole number from 1 to %d", c.String("hits"), align.MaxHits)
	case options.Hits != 0 && options.AllRivals:
		return usageErrorf("--hits does not go with --all-alignments: both choose the secondary records")
	case options.Hits != 0 && m.sink.Records.SplitAsSecondary:
		return usageErrorf("--hits does not go with --split-as-secondary: the parts of a split read would pass for hits")
	case options.Sources && m.abundance == "":
		return usageErrorf("--abundance is empty; name a file for the table")
	case c.IsSet("strand") && options.Strand == align.BothStrands:
		return usageErrorf("--strand %q: expected forward or reverse", c.String("strand"))
	case c.IsSet("max-insert") && options.MaxInsert < 1:
		return usageErrorf("--max-insert %d: expected a whole number of 1 or more", options.MaxInsert)
	case options.MaxInsert > 0 && (options.Insert.Min > 0 || options.Insert.Max > 0):
		return usageErrorf("--max-insert does not go with the MAX and MIN of -I: both bound a proper pair")
	case options.MaxInsert > 0 && options.SkipPairing:
		return usageErrorf("--max-insert does not go with --no-pairing, under which no pair is proper")
	case options.EndToEnd && c.IsSet("clip"):
		return usageErrorf("--end-to-end does not go with --clip: it clips nothing")
	}
	return nil
}

// hitsAsked returns Options.Hits for a value of --hits, or 0 if that is none.
func hitsAsked(value string) int {
	if strings.EqualFold(value, "best") {
		return align.BestHits
	}
	if n, err := strconv.Atoi(value); err == nil && n > 0 && n <= align.MaxHits {
		return n
	}
	return 0
}
