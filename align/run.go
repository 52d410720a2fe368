package align

import (
	"slices"

	hts "github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/align/internal/learn"
	"github.com/wavelign/wavelign/align/internal/short"
	"github.com/wavelign/wavelign/formats/sam"
)

// Run carries what is learnt of each read group, its kind of reads, error rates, insert sizes and
// adapters, from one batch to the next. The zero value is ready for use.
type Run struct{ run learn.Run }

// Turn is a batch's place in a Run.
type Turn struct{ turn learn.Turn }

// Next returns the turn of the next batch; call it in the order of the batches, from one goroutine
// at a time. Later turns wait for it, so give it to [Worker.AlignInTurn] once, or call [Turn.Skip].
// A turn that is dropped holds them up until the garbage collector finds it, which they soon ask for.
// If readGroup is empty, reads are told apart by the RG field in their Aux.
func (r *Run) Next(readGroup string) Turn { return Turn{r.run.Next(readGroup)} }

// Skip gives up a turn, so that later ones need not wait for it. It returns at once. It does nothing
// to a turn that has been used, so it may be deferred.
func (t Turn) Skip() { t.turn.Skip() }

// readGroups holds a batch's short reads by read group.
type readGroups struct {
	fragments [][]short.Fragment
	libraries []learn.Batch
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
		g.libraries = append(g.libraries, learn.Batch{Group: group + string(own)})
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

// learnLengths sets the length from which a single read is long.
func (w *Worker) learnLengths(turn learn.Turn, reads []Read) {
	w.singles = w.singles[:0]
	for i := range reads {
		if w.strategy == Auto && reads[i].Role == Single {
			w.singles = append(w.singles, reads[i].Seq)
		}
	}
	w.longestShort = turn.LongestShort(w.singles, w.long.Probe)
}

// learnLibraries sets the library of each read group.
func (w *Worker) learnLibraries(turn learn.Turn) {
	for i, fragments := range w.groups.fragments {
		w.groups.libraries[i].Survey = func(slice int, sample *learn.Sample) bool { return w.short.Survey(fragments, slice, sample) }
	}
	turn.Libraries(w.groups.libraries)
	turn.End()
	for i := range w.groups.libraries {
		pairs := &w.groups.libraries[i].Library.Pairs
		if w.inserts != nil {
			*pairs = *w.inserts
		}
		if w.maxInsert > 0 {
			pairs.Bound(w.maxInsert)
		}
	}
}
