package main

import (
	"errors"
	"math"
	"regexp"
	"runtime"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"
)

// maxThreads is far above any machine, and catches a value meant for another flag.
const maxThreads = 4096

const threadsUsage = "`N` Keep this many threads busy."

func threadsFlag() cli.Flag {
	return &cli.IntFlag{
		Name: "threads", Aliases: []string{"t"}, Usage: threadsUsage,
		Value: runtime.GOMAXPROCS(0), DefaultText: "one for each CPU that the process may use",
	}
}

func threads(c *cli.Context) int { return c.Int("threads") }

func quietFlag() cli.Flag {
	return &cli.BoolFlag{Name: "quiet", Usage: "Print only warnings and errors."}
}

// sizeFlag defines a number of bytes, written as 500M or 1.5G. Read it with sizeOf.
func sizeFlag(name, usage string) cli.Flag {
	return &cli.GenericFlag{Name: name, Usage: usage, Value: new(byteSize)}
}

// sizeOf returns the bytes given to a sizeFlag, or 0 if it was not used.
func sizeOf(c *cli.Context, name string) int64 {
	if size, ok := c.Generic(name).(*byteSize); ok {
		return int64(*size)
	}
	return 0
}

type byteSize int64

var sizeSyntax = regexp.MustCompile(`^(\d+\.?\d*|\.\d+) ?(?:([KMGT])I?)?B?$`)

// Set reads a size in powers of 1024.
func (s *byteSize) Set(text string) error {
	if match := sizeSyntax.FindStringSubmatch(strings.ToUpper(text)); match != nil {
		size, err := strconv.ParseFloat(match[1], 64)
		if match[2] != "" {
			size = math.Ldexp(size, 10*(1+strings.Index("KMGT", match[2])))
		}
		if err == nil && size >= 1 && size < math.MaxInt64 {
			*s = byteSize(size)
			return nil
		}
	}
	return errors.New("expected a size such as 500M or 4G")
}

func (s *byteSize) String() string {
	if *s == 0 {
		return ""
	}
	return strconv.FormatInt(int64(*s), 10)
}

// wantArgs checks the number of operands. A negative most sets no upper bound.
func wantArgs(c *cli.Context, least, most int) error {
	switch {
	case c.NArg() < least:
		return usageErrorf("too few arguments: expected %s", c.Command.ArgsUsage)
	case most >= 0 && c.NArg() > most:
		return usageErrorf("unexpected argument %q: the form is %s", c.Args().Get(most), synopsis(c.Command))
	}
	return nil
}
