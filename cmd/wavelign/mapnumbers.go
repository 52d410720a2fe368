package main

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/wavelign/wavelign/align"
)

const (
	// maxSetting keeps products of settings far from overflow.
	maxSetting = math.MaxInt32
	// defaultInsertSpread is the standard deviation of -I, as a share of the mean, when it is not given.
	defaultInsertSpread = 0.1
)

// numberFlag is a flag that gives a whole number to each of its targets, or one to both.
type numberFlag struct {
	name  string
	least int
	// isScore says that the default is multiplied by the match score.
	isScore bool
	targets []*int
}

func (m *mapping) takeNumbers(c *cli.Context) error {
	options, scores := &m.align, &m.align.Scoring
	for _, flag := range []numberFlag{
		{"match", 1, false, []*int{&scores.Match}},
		{"mismatch", 1, true, []*int{&scores.Mismatch}},
		{"gap-open", 0, true, []*int{&scores.DeletionOpen, &scores.InsertionOpen}},
		{"gap-extend", 1, true, []*int{&scores.DeletionExtend, &scores.InsertionExtend}},
		{"clip", 0, true, []*int{&scores.Clip5, &scores.Clip3}},
		{"unpaired", 0, true, []*int{&scores.Unpaired}},
		{"min-score", 0, true, []*int{&options.MinScore}},
		{"min-seed", 1, false, []*int{&options.MinSeedLength}},
		{"max-occurrences", 1, false, []*int{&options.MaxOccurrences}},
		{"max-gap", 0, false, []*int{&options.MaxGap}},
		{"max-xa", 0, false, []*int{&options.MaxRivals, &options.MaxAltRivals}},
	} {
		if err := m.takeNumber(c, flag); err != nil {
			return err
		}
	}
	if c.IsSet("min-score") {
		options.MinScore = max(options.MinScore, 1) // to the aligner, 0 asks for its own choice
	}
	return nil
}

func (m *mapping) takeNumber(c *cli.Context, flag numberFlag) error {
	if !c.IsSet(flag.name) {
		for _, target := range flag.targets {
			if flag.isScore {
				m.set(target, *target*m.align.Scoring.Match, 0, "--"+flag.name+", scaled by the match score,")
			}
		}
		return nil
	}
	expected := fmt.Sprintf("%s of %d or more", []string{1: "a whole number", 2: "one or two whole numbers"}[len(flag.targets)], flag.least)
	numbers, err := m.numbersOf(c, flag.name, leadingInteger, len(flag.targets), float64(flag.least), expected)
	if err != nil {
		return err
	}
	for i, target := range flag.targets {
		m.set(target, int(numbers[min(i, len(numbers)-1)]), flag.least, asGiven(c, flag.name))
	}
	return nil
}

// numbersOf returns from one to most numbers. Where map refuses a value, mem reads what bwa would.
func (m *mapping) numbersOf(c *cli.Context, name string, syntax *regexp.Regexp, most int, least float64, expected string) ([]float64, error) {
	numbers, rest := leadingNumbers(c.String(name), syntax, most)
	if len(numbers) == 0 || !m.asBWA && (rest != "" || slices.Min(numbers) < least || hasOddSeparator(c.String(name), numbers)) {
		return nil, usageErrorf("%s: expected %s", asGiven(c, name), expected)
	}
	if rest != "" {
		stderr.Warnf("%s: %q is ignored, as in bwa", asGiven(c, name), rest)
	}
	return numbers, nil
}

func hasOddSeparator(text string, numbers []float64) bool {
	return strings.Count(text, ",") != len(numbers)-1
}

// set leaves it to Validate to refuse a value of map, and gives mem the nearest that the aligner takes.
func (m *mapping) set(setting *int, wanted, least int, source string) {
	if !m.asBWA {
		*setting = wanted
		return
	}
	moveTowards(setting, max(wanted, least), func() bool { return m.align.Validate() == nil })
	if *setting != wanted {
		stderr.Warnf("%s is out of range, so %d is used", source, *setting)
	}
}

func (m *mapping) takeRivalShare(c *cli.Context) error {
	const name = "xa-share"
	if !c.IsSet(name) {
		return nil
	}
	numbers, err := m.numbersOf(c, name, leadingDecimal, 1, 0, "a fraction such as 0.8")
	if err == nil {
		m.align.RivalShare = max(numbers[0], math.SmallestNonzeroFloat64) // to the aligner, 0 asks for the usual share
	}
	return err
}

func (m *mapping) takeInsertSize(c *cli.Context) error {
	const name, expected = "insert-size", "MEAN[,SD[,MAX[,MIN]]] such as 400,50, with MAX no less than MIN"
	if !c.IsSet(name) {
		return nil
	}
	var given [4]float64
	numbers, err := m.numbersOf(c, name, leadingDecimal, len(given), 0, expected)
	if err != nil {
		return err
	}
	copy(given[:], numbers)
	insert := align.InsertSize{Mean: given[0], SD: given[1], Max: int(math.Round(given[2])), Min: int(math.Round(given[3]))}
	switch len(numbers) {
	case 1:
		insert.SD = defaultInsertSpread * insert.Mean
	case len(given):
		insert.Min = max(insert.Min, 1) // to the aligner, 0 asks for its own choice
	}
	m.align.Insert = insert
	if m.asBWA && len(numbers) > 2 && insert.Max > 0 {
		m.align.Insert.Max = 0
		m.set(&m.align.Insert.Max, insert.Max, 0, asGiven(c, name))
	}
	impossible := insert.Mean < 1 || len(numbers) > 2 && insert.Max < max(insert.Min, 1)
	switch {
	case m.asBWA && (impossible || m.align.Validate() != nil):
		stderr.Warnf("%s describes no library, so the insert size is learnt from the reads", asGiven(c, name))
		m.align.Insert = align.InsertSize{}
	case impossible:
		return usageErrorf("%s: expected %s", asGiven(c, name), expected)
	}
	return nil
}
