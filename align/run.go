package align

import (
	"slices"

	hts "github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/align/internal/library"
	"github.com/wavelign/wavelign/align/internal/short"
	"github.com/wavelign/wavelign/align/internal/trim"
	"github.com/wavelign/wavelign/formats/sam"
)

// Run carries what is learnt of each read group, its kind of reads, error rates, insert sizes and
// adapters, from one batch to the next. The zero value is ready for use.
type Run struct {
	pools    library.Run
	adapters trim.Run
	// census holds what the latest batch knows of the kind of reads in readGroup.
	census    chan census
	readGroup string
}

// Turn is a batch's place in a Run.
type Turn struct {
	turn      library.Turn
	trim      trim.Turn
	census    censusTurn
	readGroup string
}

// Next returns the turn of the next batch; call it in the order of the batches, from one goroutine
// at a time. Every turn must be given to [Worker.AlignInTurn] once, as later ones wait for it.
// If readGroup is empty, reads are told apart by the RG field in their Aux.
func (r *Run) Next(readGroup string) Turn {
	kinds := censusTurn{own: make(chan census, 1)}
	if readGroup == r.readGroup {
		kinds.before = r.census
	}
	r.census, r.readGroup = kinds.own, readGroup
	return Turn{r.pools.Next(), r.adapters.Next(readGroup), kinds, readGroup}
}

// readGroups holds a batch's short reads by read group.
type readGroups struct {
	fragments [][]short.Fragment
	libraries []library.Batch
}

func (g *readGroups) reset() { g.fragments, g.libraries = g.fragments[:0], g.libraries[:0] }

// add files a fragment under the given read group, or else under the one that aux names.
func (g *readGroups) add(fragment *short.Fragment, group string, aux []byte) {
	var own []byte
	if group == "" {
		own = readGroupIn(aux)
	}
	i := 0
	for i < len(g.libraries) && group == "" && g.libraries[i].Group != string(own) {
		i++
	}
	if i == len(g.libraries) {
		g.libraries = append(g.libraries, library.Batch{Group: group + string(own)})
		g.fragments = slices.Grow(g.fragments, 1)[:i+1]
		g.fragments[i] = g.fragments[i][:0]
	}
	g.fragments[i] = append(g.fragments[i], *fragment)
}

func readGroupIn(aux []byte) []byte {
	for len(aux) > 0 {
		field, rest, err := sam.CutField(aux)
		if err != nil {
			break
		}
		if hts.Tag(field) == tagReadGroup && field[2] == 'Z' {
			return field[3 : len(field)-1]
		}
		aux = rest
	}
	return nil
}

// learn sets the model of each read group.
func (w *Worker) learn(turn Turn) {
	for i, fragments := range w.groups.fragments {
		w.groups.libraries[i].Survey = func(slice int, sample *library.Sample) bool { return w.short.Survey(fragments, slice, sample) }
	}
	turn.turn.Learn(w.groups.libraries)
	if w.inserts != nil {
		for i := range w.groups.libraries {
			w.groups.libraries[i].Model.Pairs = *w.inserts
		}
	}
}
