package judge

import (
	"github.com/wavelign/wavelign/align/internal/extend"
	"github.com/wavelign/wavelign/align/internal/model"
)

// Listing says what a report needs of the search if it lists every good place. The zero value needs nothing.
type Listing struct {
	// Places is the most that the report takes. The search is to find all that are as good as the chosen one, up to that many.
	Places int
	// RunnersUp says that worse places are wanted too.
	RunnersUp bool
	// Written says that the places will be spelt out, and not only counted.
	Written bool
}

// MostOccurrences is the most that a seed may have for all of them to be located when places are listed.
const MostOccurrences = 20_000

// Way is one way to place both reads of a pair.
type Way struct {
	Hits [2]*extend.Hit
	// Penalty counts from an arbitrary level, which all ways of the pair share.
	Penalty model.Penalty
}

// AppendWays appends the ways that WeighPair has found.
func (p *Pair) AppendWays(ways []Way) []Way {
	a, b := p.reads[0], p.reads[1]
	for _, way := range p.Ways {
		hits := [2]*extend.Hit{&a.Hits[way.Hits[0]], &b.Hits[way.Hits[1]]}
		ways = append(ways, Way{hits, p.penaltyOf(way)})
	}
	return ways
}
