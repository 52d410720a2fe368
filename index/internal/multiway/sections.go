package multiway

import (
	"errors"
	"fmt"
	"slices"

	"github.com/wavelign/wavelign/index/internal/fm"
	"github.com/wavelign/wavelign/index/internal/section"
	"github.com/wavelign/wavelign/index/internal/transform"
)

// Sections returns everything that Open needs.
func (ix *Index) Sections() []fm.Section {
	return []fm.Section{
		section.Of("multiway.shape", []header{ix.header}),
		section.Of("blocks.routes", ix.routes),
		section.Of("blocks.trees", ix.trees),
		section.Of("trees.roots", ix.roots),
		section.Of("trees.children", ix.children),
		section.Of("marks.lines", ix.marks),
		section.Of("sa.samples", ix.samples.Data),
		section.Of("text.letters", ix.text.Data),
	}
}

// Open views sections as an index, checking that their sizes agree. It copies nothing.
func Open(sections []fm.Section) (*Index, error) {
	r := &section.Reader{Sections: sections}
	ix := &Index{header: section.Value[header](r, "multiway.shape")}
	var rows int64
	for _, total := range &ix.Totals {
		r.Require("multiway.shape", total >= 0 && total <= ix.Rows())
		rows += total
	}
	if !r.Require("multiway.shape", ix.Valid() && rows == ix.Rows() && ix.Totals[ix.Filler] > 0 && ix.ChildLines >= 0) {
		return nil, r.Err
	}
	ix.numberLetters()
	ix.routes = section.Slice[route](r, "blocks.routes", ix.treeCount()*int64(len(ix.alphabet)))
	ix.trees = section.Slice[tree](r, "blocks.trees", ix.treeCount())
	ix.roots = section.Slice[line](r, "trees.roots", ix.rootLines())
	ix.children = section.Slice[line](r, "trees.children", ix.ChildLines)
	ix.marks = section.Slice[markLine](r, "marks.lines", markLines(ix.Rows()))
	ix.samples = r.Packed("sa.samples", ix.SampleCount(), ix.SampleBits())
	ix.text = r.Packed("text.letters", ix.Length, ix.letterBits())
	if r.Err != nil {
		return nil, r.Err
	}
	return ix, nil
}

// Verify checks every structure, and then that together they index the stored text.
func (ix *Index) Verify() error {
	if err := ix.verifyBlocks(); err != nil {
		return err
	}
	if !ix.marks.sound(ix.SampleCount(), ix.Rows()) {
		return errors.New("the marked rows are damaged")
	}
	return ix.VerifyWalks(transform.Walker{
		Back: func(symbols []fm.Symbol, rows []fm.Row) {
			for i, row := range rows {
				symbols[i], rows[i] = ix.back(row)
			}
		},
		Sample: func(row fm.Row) (int64, bool) {
			if !ix.marks.has(row) {
				return 0, false
			}
			return int64(ix.samples.Get(ix.marks.rank(row))), true
		},
		Holds: func(pos int64, symbol fm.Symbol) bool { return ix.text.Get(pos) == uint64(ix.letterOf[symbol]) },
	}, ix.marks.rows)
}

// verifyBlocks reads each block's symbols, lays them out again and expects the same bytes.
func (ix *Index) verifyBlocks() error {
	const blockLines = blockRows / lineRows
	p, symbols := ix.newPlanter(), make([]fm.Symbol, 0, blockRows)
	roots, children := make([]line, blockLines), make([]line, blockLines+ways)
	var totals [256]int64
	for block := range ix.trees {
		symbols, ok := ix.readBlock(symbols, block)
		if ok {
			p.plan(symbols)
			ok = p.tree == ix.trees[block] && p.usedLines <= uint64(ix.ChildLines) &&
				slices.Equal(p.routes[:len(ix.alphabet)], ix.routesOf(block))
		}
		if ok {
			root, below := ix.rootOf(block), ix.children[p.tree.FirstLine:p.usedLines]
			p.fill(roots[:len(root)], children, symbols)
			ok = slices.Equal(root, roots[:len(root)]) && slices.Equal(below, children[:len(below)])
		}
		if !ok {
			return fmt.Errorf("block %d of the BWT is damaged", block)
		}
		for _, symbol := range symbols {
			totals[symbol]++
		}
	}
	if totals != ix.Totals {
		return errors.New("the BWT does not fit its symbol counts")
	}
	return nil
}

// readBlock appends a block's symbols without trusting any count. It reports false if it cannot.
func (ix *Index) readBlock(symbols []fm.Symbol, block int) ([]fm.Symbol, bool) {
	t := &ix.trees[block]
	var seen [ways]uint64
	for row, end := ix.blockRange(block); row < end; row++ {
		digit := ix.root(fm.Row(row)).digit(uint64(row))
		code := digit * ways
		if digit >= t.Leaves {
			at := t.childLine(digit, seen[digit])
			if at >= uint64(len(ix.children)) {
				return nil, false
			}
			code += ix.children[at].digit(seen[digit])
			seen[digit]++
		}
		if ix.Totals[t.Symbols[code]] == 0 {
			return nil, false
		}
		symbols = append(symbols, t.Symbols[code])
	}
	return symbols, true
}
