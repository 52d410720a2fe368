package fmtest

import (
	"slices"
	"strings"
	"testing"

	"github.com/wavelign/wavelign/index/internal/fm"
)

// examples are the texts that the literature works by hand. The end marker is spelt '#'.
var examples = []struct {
	text, letters, bwt string
	// first is the array C: the first row that starts with each letter.
	first   []fm.Row
	pattern string
	rows    fm.Interval
	found   []fm.Pos
}{
	{"mississippi", "imps", "ipssm#pissii", []fm.Row{1, 5, 6, 8}, "ssi", fm.Interval{Lo: 10, Hi: 12}, []fm.Pos{2, 5}},
	{
		"ALABAR-A-LA-ALABARDA", "-ABDLR", "ARAADL-LL#-BBAAR-AAAA", []fm.Row{1, 4, 13, 15, 16, 19},
		"BAR", fm.Interval{Lo: 13, Hi: 15}, []fm.Pos{3, 15},
	},
}

func (s Subject) checkExamples(t *testing.T) {
	for _, example := range examples {
		number := func(word string) (symbols []byte) {
			for _, letter := range word {
				symbols = append(symbols, byte(strings.IndexRune(example.letters, letter)))
			}
			return symbols
		}
		layout := s.build(t, number(example.text), 4)
		bwt := []byte(strings.Repeat("#", len(example.bwt)))
		for row := range fm.Row(len(bwt)) {
			for _, branch := range layout.Branches(nil, fm.Interval{Lo: row, Hi: row + 1}) {
				bwt[row] = example.letters[branch.Symbol]
			}
		}
		if string(bwt) != example.bwt {
			t.Errorf("the BWT of %s is %s, want %s", example.text, bwt, example.bwt)
		}
		for symbol, want := range example.first {
			if got := Search(layout, []byte{byte(symbol)}).Lo; got != want {
				t.Errorf("%s: C[%c] = %d, want %d", example.text, example.letters[symbol], got, want)
			}
		}
		rows := Search(layout, number(example.pattern))
		if found := Positions(layout, rows); rows != example.rows || !slices.Equal(found, example.found) {
			t.Errorf("%s has %s in rows %v at %v, want %v at %v", example.text, example.pattern, rows, found, example.rows, example.found)
		}
	}
}
