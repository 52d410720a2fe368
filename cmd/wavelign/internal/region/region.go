// Package region reads regions as samtools spells them: NAME, NAME:START or NAME:START-END.
package region

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"regexp"
	"strings"

	"github.com/wavelign/wavelign/index"
)

// Region is a zero-based, half-open range that lies within its contig.
type Region struct {
	Contig     int
	Start, End int64
	// Clipped is set if the text asked for something past the contig's end.
	Clipped bool
}

// Parser reads the regions of one reference.
type Parser struct {
	contigs []index.Contig
	numbers map[string]int
}

// NewParser returns a Parser for the given contigs.
func NewParser(contigs []index.Contig) *Parser {
	p := &Parser{contigs: contigs, numbers: make(map[string]int, len(contigs))}
	for number, contig := range contigs {
		p.numbers[contig.Name] = number
	}
	return p
}

// Parse reads a region whose positions count from 1 and include the end. Names may hold colons;
// where that leaves two readings, braces around the name choose one (SAM specification, appendix A).
func (p *Parser) Parse(text string) (Region, error) {
	whole, isName := p.numbers[text]
	name, limits := text, ""
	if end := strings.LastIndexByte(text, '}'); !isName && strings.HasPrefix(text, "{") && end > 0 &&
		(end == len(text)-1 || text[end+1] == ':') {
		name, limits = text[1:end], strings.TrimPrefix(text[end+1:], ":")
	} else if colon := strings.LastIndexByte(text, ':'); colon >= 0 {
		name, limits = text[:colon], text[colon+1:]
	}
	contig, known := p.numbers[name]
	switch {
	case isName && known && name != text && limitsSyntax.MatchString(limits):
		return Region{}, fmt.Errorf("it can be read in two ways; write {%s} or {%s}:%s", text, name, limits)
	case isName:
		return Region{Contig: whole, End: p.contigs[whole].Length}, nil
	case !known:
		return Region{}, fmt.Errorf("the reference has no such contig; %s", p.suggest(text, name))
	}
	return p.within(contig, limits)
}

func (p *Parser) suggest(names ...string) string {
	simplify := func(name string) string { return strings.TrimPrefix(strings.ToLower(name), "chr") }
	for _, name := range names {
		for _, contig := range p.contigs {
			if simplify(contig.Name) == simplify(name) {
				return fmt.Sprintf("did you mean %q?", contig.Name)
			}
		}
	}
	if strings.ContainsAny(names[0], " \t") {
		return "write a region as NAME:START-END, counting from 1"
	}
	return "wavelign info lists the names"
}

const position = `(\d[\d,]*(?:\.\d+)?(?:[eE]\+?\d{1,2}|[kKmMgG])?)`

var limitsSyntax = regexp.MustCompile(`^` + position + `?(?:-` + position + `?)?$`)

func (p *Parser) within(contig int, limits string) (Region, error) {
	match := limitsSyntax.FindStringSubmatch(limits)
	if match == nil {
		return Region{}, fmt.Errorf("expected START or START-END after the colon, found %q", limits)
	}
	length := p.contigs[contig].Length
	first, last := int64(1), length
	if match[1] != "" {
		first = number(match[1])
	}
	if match[2] != "" {
		last = number(match[2])
	}
	switch {
	case first == 0:
		return Region{}, errors.New("positions count from 1")
	case match[2] != "" && last < first:
		return Region{}, errors.New("it ends before it starts")
	}
	return Region{contig, min(first-1, length), min(last, length), max(first, last) > length}, nil
}

var spelling = strings.NewReplacer(",", "", "k", "e3", "m", "e6", "g", "e9")

// number reads a position such as 1,500,000, 1.5M or 15e5, exactly and rounding down.
func number(text string) int64 {
	value, ok := new(big.Rat).SetString(spelling.Replace(strings.ToLower(text)))
	if ok {
		if whole := new(big.Int).Quo(value.Num(), value.Denom()); whole.IsInt64() {
			return whole.Int64()
		}
	}
	return math.MaxInt64
}
