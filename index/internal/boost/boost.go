// Package boost cuts a BWT into the blocks that an encoder stores most cheaply: the compression
// booster of Ferragina, Giancarlo, Manzini and Sciortino.
//
// A context is a string, and its block is the rows that start with it: a node of the suffix tree.
// The best partition of a node is either the node whole or the best partitions of its children.
// Neither the tree nor an LCP array is built. Only the nodes that could pay for two blocks are
// visited, and backward search finds their children.
//
// One step goes beyond the paper: neighbouring blocks are joined wherever that is cheaper, so that
// a rare context does not cost a block of its own. The result is never dearer than the paper's.
package boost

import "github.com/wavelign/wavelign/index/internal/fm"

// MaxContext is the longest context, in symbols. It bounds the work on a repetitive text.
// The nH_k bound needs contexts shorter than log n to the base of the alphabet's size,
// which this covers for every alphabet and any text of up to 2^40 symbols.
const MaxContext = 40

// BWT is a transform that can be searched.
type BWT interface {
	// Step returns the first row that starts with symbol followed by row or a later one.
	Step(symbol fm.Symbol, row fm.Row) fm.Row
}

// Pricer prices blocks.
type Pricer interface {
	// Cost returns the price of some rows as one block.
	Cost(rows fm.Interval) int64
	// LeastCost returns a cost that no block is below.
	LeastCost() int64
}

// Partition returns the first row of each block and the sum of their costs. The transform has
// at least one row, and its symbols are below alphabet.
func Partition(bwt BWT, rows fm.Row, alphabet int, pricer Pricer) (starts []int64, cost int64) {
	b := booster{bwt: bwt, pricer: pricer, known: map[string][]fm.Branch{}}
	var first []fm.Branch
	for symbol := range alphabet {
		first = b.appendStep(first, fm.Symbol(symbol), fm.Branch{Interval: fm.Interval{Hi: rows}, Symbol: fm.Symbol(symbol)})
	}
	b.known[""] = first
	cost = b.best("", fm.Interval{Hi: rows})
	for _, chosen := range b.blocks {
		starts = append(starts, int64(chosen.Lo))
	}
	return starts, cost
}

type block struct {
	fm.Interval
	cost int64
}

type booster struct {
	bwt    BWT
	pricer Pricer
	// known holds the children of the contexts met so far.
	known  map[string][]fm.Branch
	blocks []block
}

// children returns the rows of each context that is one symbol longer, and that symbol.
func (b *booster) children(context string) []fm.Branch {
	found, ok := b.known[context]
	if !ok {
		for _, child := range b.children(context[1:]) {
			found = b.appendStep(found, context[0], child)
		}
		b.known[context] = found
	}
	return found
}

// appendStep appends child with symbol put in front of its rows, if any are left.
func (b *booster) appendStep(dst []fm.Branch, symbol fm.Symbol, child fm.Branch) []fm.Branch {
	child.Lo, child.Hi = b.bwt.Step(symbol, child.Lo), b.bwt.Step(symbol, child.Hi)
	if child.Size() > 0 {
		dst = append(dst, child)
	}
	return dst
}

// best appends the cheapest partition of a context's rows, and returns its cost.
func (b *booster) best(context string, rows fm.Interval) int64 {
	whole, kept := b.pricer.Cost(rows), len(b.blocks)
	if whole > 2*b.pricer.LeastCost() && len(context) < MaxContext {
		var split int64
		children := b.children(context)
		// The text may end with the context, in a row that no child has.
		if len(children) == 0 || children[0].Lo > rows.Lo {
			end := fm.Interval{Lo: rows.Lo, Hi: rows.Lo + 1}
			split = b.pricer.Cost(end)
			b.blocks = append(b.blocks, block{end, split})
		}
		for _, child := range children {
			first := len(b.blocks)
			if split += b.best(context+string([]byte{child.Symbol}), child.Interval); first > kept {
				split -= b.join(first)
			}
		}
		if split < whole {
			return split
		}
	}
	b.blocks = append(b.blocks[:kept], block{rows, whole})
	return whole
}

// join makes one block of the i-th and the one before it, unless that is dearer, and returns the saving.
func (b *booster) join(i int) int64 {
	rows := fm.Interval{Lo: b.blocks[i-1].Lo, Hi: b.blocks[i].Hi}
	cost := b.pricer.Cost(rows)
	saving := b.blocks[i-1].cost + b.blocks[i].cost - cost
	if saving < 0 {
		return 0
	}
	b.blocks[i-1] = block{rows, cost}
	b.blocks = append(b.blocks[:i], b.blocks[i+1:]...)
	return saving
}
