package main

import (
	"fmt"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/wavelign/wavelign/align"
	"github.com/wavelign/wavelign/index"
)

func circularFlag() cli.Flag {
	return &cli.GenericFlag{
		Name: "circular", Value: new(flagValues),
		Usage: "`NAME[,NAME...]` Treat these contigs as circles, so that reads and pairs may run over their origins. This may be repeated.",
	}
}

// withCircular finds the contigs that --circular names. A value that is a name is not split at its commas.
func (m *mapping) withCircular(mapper *align.Mapper, contigs []index.Contig) (*align.Mapper, error) {
	if len(m.circular) == 0 {
		return mapper, nil
	}
	numbers := make(map[string]int, len(contigs))
	for i, contig := range contigs {
		numbers[contig.Name] = i
	}
	for _, value := range m.circular {
		names := []string{value}
		if _, isName := numbers[value]; !isName {
			names = strings.Split(value, ",")
		}
		for _, name := range names {
			number, found := numbers[name]
			if !found {
				return nil, fmt.Errorf("--circular: %s has no contig %q; wavelign info lists its names", m.reference, name)
			}
			m.sink.Circular = append(m.sink.Circular, number)
		}
	}
	return mapper.WithCircular(m.sink.Circular)
}
