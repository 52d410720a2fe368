package main

import (
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/wavelign/wavelign/align"
)

// readTypes holds the values of -x, with the names of minimap2's presets.
var readTypes = map[string]align.Strategy{
	"auto":  align.Auto,
	"short": align.Short, "sr": align.Short,
	"ont": align.ONT, "map-ont": align.ONT, "map-pb": align.ONT, "lr:hq": align.ONT,
	"hifi": align.HiFi, "map-hifi": align.HiFi,
	"asm5": align.Asm5, "asm10": align.Asm10, "asm20": align.Asm20,
}

const minimap2Presets = "sr, map-ont, map-pb, lr:hq, map-hifi, asm5, asm10 and asm20"

var differenceForms = map[string]align.DifferenceForm{
	"true": align.ShortDifferences, "short": align.ShortDifferences, "long": align.LongDifferences, "none": align.NoDifferences,
}

func readTypeFlag() cli.Flag {
	return &cli.StringFlag{
		Name: "read-type", Aliases: []string{"x"}, Value: "auto",
		Usage: "`auto|short|hifi|ont` Treat all reads as this type. With auto, the reads decide. minimap2's " + minimap2Presets + " work too; the last three are for assemblies.",
	}
}

// optionalValue is a switch that may have a value joined to it with =. Without one, its value is "true".
type optionalValue struct{ *cli.StringFlag }

func (optionalValue) TakesValue() bool { return false }

func differencesFlag() cli.Flag {
	return optionalValue{&cli.StringFlag{Name: "cs", Usage: "Write minimap2's cs tag. With --cs=long it spells out the matching bases too."}}
}

// takeLongReadFlags applies the flags that minimap2's users know.
func (m *mapping) takeLongReadFlags(c *cli.Context) error {
	var known bool
	readType := strings.ToLower(c.String("read-type"))
	m.align.Strategy, known = readTypes[readType]
	switch {
	case strings.HasPrefix(readType, "splice"):
		return usageErrorf("-x %q: wavelign has no spliced alignment", c.String("read-type"))
	case !known:
		return usageErrorf("-x %q: expected auto, short, hifi or ont, or one of minimap2's %s%s", c.String("read-type"), minimap2Presets, hintFor("-x"))
	}
	m.sink.Records.Differences, known = differenceForms[c.String("cs")]
	if !known && c.IsSet("cs") {
		return usageErrorf("--cs=%q: expected short, long or none", c.String("cs"))
	}
	return nil
}
