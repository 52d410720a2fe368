package multiway

import (
	"github.com/wavelign/wavelign/index/internal/fm"
	"github.com/wavelign/wavelign/index/internal/mem"
	"github.com/wavelign/wavelign/index/internal/packed"
	"github.com/wavelign/wavelign/index/internal/transform"
)

// Build makes the index of text from the symbols of its BWT and their sampling, and keeps none of them.
func Build(text, bwt []fm.Symbol, sampling *transform.Sampling) (*Index, error) {
	marks, samples, err := sampling.Invert()
	if err != nil {
		return nil, err
	}
	ix := &Index{header: header{Shape: sampling.Shape}, samples: samples}
	for _, symbol := range bwt {
		ix.Totals[symbol]++
	}
	ix.numberLetters()
	ix.roots = mem.Make[line](int(ix.rootLines()))
	ix.trees = mem.Make[tree](int(ix.treeCount()))
	ix.routes = mem.Make[route](len(ix.trees) * len(ix.alphabet))

	// The first pass only learns how many lines the children take.
	p := ix.newPlanter()
	for block := range ix.trees {
		start, end := ix.blockRange(block)
		p.plan(bwt[start:end])
	}
	ix.ChildLines = int64(p.usedLines)
	ix.children = mem.Make[line](int(ix.ChildLines))
	p = ix.newPlanter()
	for block := range ix.trees {
		start, end := ix.blockRange(block)
		p.plan(bwt[start:end])
		p.fill(ix.rootOf(block), ix.children[p.tree.FirstLine:], bwt[start:end])
		ix.trees[block] = p.tree
		copy(ix.routesOf(block), p.routes[:])
	}

	ix.marks = mem.Make[markLine](int(markLines(ix.Rows())))
	ix.marks.fill(marks)
	ix.text = packed.New(ix.Length, ix.letterBits())
	for pos, symbol := range text {
		ix.text.Set(int64(pos), uint64(ix.letterOf[symbol]))
	}
	return ix, nil
}

// BuildBytes returns the most memory that Build takes beside its arguments and the samples, for a text of
// the given length over at most so many symbols.
func BuildBytes(length int64, symbols int) int64 {
	// A row takes a byte in the root, and at worst another in a child.
	perBlock := int64(2*blockRows + ways*mem.LineSize + 8*symbols + len(mem.Bytes(make([]tree, 1))))
	return (length/blockRows+2)*perBlock + markLines(length+1)*mem.LineSize + packed.Size(length, packed.WidthFor(uint64(symbols-1)))
}

func (ix *Index) numberLetters() {
	for symbol, total := range &ix.Totals {
		if total > 0 {
			ix.letterOf[symbol] = uint8(len(ix.alphabet))
			ix.alphabet = append(ix.alphabet, fm.Symbol(symbol))
		}
	}
}

func (ix *Index) newPlanter() *planter {
	return &planter{alphabet: ix.alphabet, next: ix.FirstRows(&ix.Totals)}
}

func (ix *Index) letterBits() uint { return packed.WidthFor(uint64(len(ix.alphabet) - 1)) }

// The end of the last row has a line and a block too, even if it is alone there.
func (ix *Index) rootLines() int64 { return ix.Rows()/lineRows + 1 }
func (ix *Index) treeCount() int64 { return ix.Rows()/blockRows + 1 }

func (ix *Index) blockRange(block int) (start, end int64) {
	start = int64(block) * blockRows
	return start, min(start+blockRows, ix.Rows())
}

func (ix *Index) rootOf(block int) []line {
	const blockLines = blockRows / lineRows
	return ix.roots[block*blockLines : min(len(ix.roots), (block+1)*blockLines)]
}

func (ix *Index) routesOf(block int) []route {
	return ix.routes[block*len(ix.alphabet):][:len(ix.alphabet)]
}
