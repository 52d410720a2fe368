package index

import (
	"github.com/wavelign/wavelign/index/internal/dna"
	"github.com/wavelign/wavelign/index/internal/fm"
)

// separator follows each segment of a DNA or protein text.
const separator fm.Symbol = 0

// symbolCode numbers the letters of one alphabet. The numbering is part of the file format.
type symbolCode struct {
	// letters[s] is the upper-case letter of symbol s.
	letters string
	// symbols[l] is the symbol of letter l in either case. In DNA and protein it is
	// the separator for a byte that is no letter of the alphabet.
	symbols [256]fm.Symbol
}

var symbolCodes = [...]*symbolCode{
	DNA:     newDNACode(),
	Protein: newLetterCode("\x00ABCDEFGHIJKLMNOPQRSTUVWXYZ*"),
	Text:    newByteCode(),
}

func (a Alphabet) code() *symbolCode { return symbolCodes[a] }

func newLetterCode(letters string) *symbolCode {
	code := &symbolCode{letters: letters}
	for symbol, letter := range []byte(letters) {
		code.symbols[letter] = fm.Symbol(symbol)
		if 'A' <= letter && letter <= 'Z' {
			code.symbols[letter-'A'+'a'] = fm.Symbol(symbol)
		}
	}
	return code
}

func newDNACode() *symbolCode {
	code := newLetterCode("\x00" + dna.Letters[dna.A:])
	code.symbols['U'], code.symbols['u'] = code.symbols['T'], code.symbols['T']
	return code
}

func newByteCode() *symbolCode {
	code := &symbolCode{}
	for i := range code.symbols {
		code.symbols[i] = fm.Symbol(i)
	}
	code.letters = string(code.symbols[:])
	return code
}
