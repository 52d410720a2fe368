package main

import (
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/wavelign/wavelign/align"
)

// strands holds the values of --strand.
var strands = map[string]align.Strand{"forward": align.ForwardStrand, "reverse": align.ReverseStrand}

func hitsFlags() []cli.Flag {
	const heading = "Hits and filters"
	return []cli.Flag{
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
	for _, name := range []string{"min-identity", "min-aligned"} {
		if share := c.Float64(name); !(share >= 0 && share <= 1) {
			return usageErrorf("--%s %g: expected a fraction from 0 to 1, such as 0.95", name, share)
		}
	}
	switch {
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
