package sink

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/wavelign/wavelign/align"
	"github.com/wavelign/wavelign/cmd/wavelign/internal/shell"
	"github.com/wavelign/wavelign/formats/sam"
)

func (c *Config) headerLines() ([]sam.HeaderLine, error) {
	lines := make([]sam.HeaderLine, len(c.HeaderLines))
	for i, text := range c.HeaderLines {
		var err error
		if lines[i], err = sam.ParseHeaderLine(text); err != nil {
			return nil, err
		}
	}
	return lines, nil
}

// maxContigNameBytes bounds the memory of a batch, each of whose records may repeat a name several times.
const maxContigNameBytes = 4096

func (c *Config) header() (*sam.Header, error) {
	for _, contig := range c.Contigs {
		if len(contig.Name) > maxContigNameBytes {
			return nil, fmt.Errorf("the contig name that starts with %.40q has %d bytes, and the limit for mapping is %d; shorten it, and build the index again",
				contig.Name, len(contig.Name), maxContigNameBytes)
		}
	}
	lines, err := c.headerLines()
	if err == nil && c.Format != PAF {
		lines, err = c.describeContigs(lines)
	}
	return &sam.Header{
		Sorted:     c.Sort,
		References: align.References(c.Contigs),
		Alternates: c.AltContigs,
		Lines:      lines,
		Program:    sam.Program{Name: "wavelign", Version: c.Version, CommandLine: shell.Quote(c.CommandLine...)},
	}, err
}

// describeContigs adds to the user's @SQ lines which contigs are circular and, unless those say
// so, where the reference is.
func (c *Config) describeContigs(lines []sam.HeaderLine) ([]sam.HeaderLine, error) {
	hasPath := c.ReferencePath != "" && utf8.ValidString(c.ReferencePath) && !strings.ContainsFunc(c.ReferencePath, unicode.IsControl)
	given := map[string][]int{}
	for i, line := range lines {
		if line.Kind() == "SQ" {
			given[line.Get("SN")] = append(given[line.Get("SN")], i)
		}
	}
	circular := c.circularContigs()
	for number, contig := range c.Contigs {
		if !hasPath && !circular[number] {
			continue
		}
		places := given[contig.Name]
		if places == nil {
			line, err := sam.ParseHeaderLine("@SQ\tSN:" + contig.Name)
			if err != nil {
				return nil, err
			}
			places, lines = []int{len(lines)}, append(lines, line)
		}
		for _, i := range places {
			fields := strings.Split(lines[i].String(), "\t")
			if circular[number] {
				fields = append(slices.DeleteFunc(fields, func(f string) bool { return strings.HasPrefix(f, "TP:") }), "TP:circular")
			}
			if hasPath && lines[i].Get("UR") == "" {
				fields = append(fields, "UR:"+c.ReferencePath)
			}
			var err error
			if lines[i], err = sam.ParseHeaderLine(strings.Join(fields, "\t")); err != nil {
				return nil, err
			}
		}
	}
	return lines, nil
}

func (c *Config) circularContigs() map[int]bool {
	circular := map[int]bool{}
	for _, number := range c.Circular {
		circular[number] = true
	}
	return circular
}
