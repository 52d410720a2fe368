package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/wavelign/wavelign/align"
	"github.com/wavelign/wavelign/cmd/wavelign/internal/entries"
	"github.com/wavelign/wavelign/index"
)

const altSuffix = ".alt"

// altBeside returns the list of ALT contigs that bwa would find for a reference, or "".
func altBeside(reference string) string {
	prefix := strings.TrimSuffix(reference, indexSuffix)
	for _, path := range []string{prefix + bwaWideSuffix + altSuffix, prefix + altSuffix} {
		if exists(path) {
			return path
		}
	}
	return ""
}

// altList is the file that names the ALT contigs.
type altList struct {
	path  string
	names map[string]bool
	// given says that the user named the file, and ignored that no contig is to count as ALT.
	given, ignored bool
}

// takeAltList reads the names of the ALT contigs: the first word of each line. bwa's lists are SAM.
func (m *mapping) takeAltList(c *cli.Context) error {
	list := &m.alt
	*list = altList{path: c.String("alt"), names: map[string]bool{}, given: c.IsSet("alt"), ignored: c.Bool("no-alt")}
	switch {
	case list.given && list.ignored:
		return usageErrorf("--alt and --no-alt contradict each other; give one of them")
	case !list.given && !list.ignored:
		list.path = altBeside(m.reference)
	}
	if list.path == "" {
		return nil
	}
	m.otherInputs = append(m.otherInputs, list.path)
	for line, err := range entries.Read(list.path, entries.Words) {
		if err != nil {
			return err
		}
		if name, _, _ := strings.Cut(strings.ReplaceAll(string(line.Text), " ", "\t"), "\t"); name[0] != '@' {
			list.names[strings.Clone(name)] = true
		}
	}
	return nil
}

// applyAlt returns a mapper that knows the ALT contigs, and marks them in the header.
func (m *mapping) applyAlt(mapper *align.Mapper, contigs []index.Contig) (*align.Mapper, error) {
	list := &m.alt
	if list.path == "" {
		if at := slices.IndexFunc(contigs, func(c index.Contig) bool { return strings.HasSuffix(c.Name, "_alt") }); at >= 0 && !list.ignored {
			stderr.Warnf("ALT contigs such as %s are treated like all others, so reads that also fit the primary assembly get a low MAPQ; list them in %s",
				contigs[at].Name, strings.TrimSuffix(m.reference, indexSuffix)+altSuffix)
		}
		return mapper, nil
	}
	var numbers []int
	for number, contig := range contigs {
		if list.names[contig.Name] {
			numbers = append(numbers, number)
		}
	}
	switch missing := len(list.names) - len(numbers); {
	case missing > 0 && len(numbers) == 0 && list.given:
		return nil, fmt.Errorf("%s: none of its names is a contig of %s; check that the two belong together", list.path, m.reference)
	case missing > 0:
		stderr.Warnf("%s: %d of its %d names are not contigs of the reference", list.path, missing, len(list.names))
	}
	// Pipelines search the log for these words of bwa's.
	stderr.Notef("read %d ALT contigs from %s", len(numbers), list.path)
	m.sink.AltContigs = numbers
	return mapper.WithAlt(numbers)
}
