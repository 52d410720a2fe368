package main

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/wavelign/wavelign/align"
)

func trimFlags() []cli.Flag {
	return []cli.Flag{
		&cli.BoolFlag{Name: "trim", Usage: "Soft-clip adapters and poly-G tails in short reads."},
		&cli.GenericFlag{Name: "adapter", Usage: "`BASES` Trim, and look for this adapter as well as those that are recognised. This may be repeated.", Value: new(flagValues)},
		&cli.StringFlag{
			Name:  "cut-ends",
			Usage: "`N[,N[,N,N]]` Soft-clip this many bases at the 5' and the 3' end of each read's insert. One number holds for both ends. The third and fourth are for second mates.",
		},
		&cli.BoolFlag{Name: "drop-tails", Usage: "Leave what --trim and --cut-ends remove out of the records, as methylation callers need."},
	}
}

// takeTrimFlags follows the flag that sets the strategy.
func (m *mapping) takeTrimFlags(c *cli.Context) error {
	options := &m.align
	options.Trim, options.DropTails = c.Bool("trim") || c.IsSet("adapter"), c.Bool("drop-tails")
	options.Adapters = strings.ToUpper(strings.Join(*c.Generic("adapter").(*flagValues), ","))
	m.sink.Trimmed = options.Trim
	switch {
	case options.Trim && options.Strategy > align.Short:
		return usageErrorf("--trim is for short reads, and does not go with -x %s", c.String("read-type"))
	case c.IsSet("cut-ends"):
		return m.takeCuts(c.String("cut-ends"))
	case options.DropTails && !options.Trim:
		return usageErrorf("--drop-tails leaves out what --trim or --cut-ends removes; give one of those too")
	}
	return nil
}

func (m *mapping) takeCuts(value string) error {
	fields := strings.Split(value, ",")
	wrong := usageErrorf("--cut-ends %q: expected one, two or four whole numbers of 0 or more, such as 0,2", value)
	var cuts [4]int
	if len(cuts)%len(fields) != 0 {
		return wrong
	}
	for i := range cuts {
		cut, err := strconv.Atoi(strings.TrimSpace(fields[i%len(fields)]))
		if err != nil || cut < 0 {
			return wrong
		}
		cuts[i] = cut
	}
	m.align.Cut5, m.align.Cut3 = [2]int{cuts[0], cuts[2]}, [2]int{cuts[1], cuts[3]}
	return nil
}

// maxLoggedAdapters is enough for the lanes of three kits.
const maxLoggedAdapters = 6

// adapterLog counts the batches in which each adapter was found.
type adapterLog map[string]int

func (l adapterLog) String() string {
	adapters := slices.SortedFunc(maps.Keys(l), func(a, b string) int { return cmp.Or(l[b]-l[a], strings.Compare(a, b)) })
	switch {
	case len(adapters) == 0:
		return "none"
	case len(adapters) > maxLoggedAdapters:
		return strings.Join(adapters[:maxLoggedAdapters], ", ") + ", and rarer ones"
	}
	return strings.Join(adapters, ", ")
}
