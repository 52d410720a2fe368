package main

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/biogo/biogo/alphabet"
	"github.com/urfave/cli/v2"

	"github.com/wavelign/wavelign/cmd/wavelign/internal/outfile"
	"github.com/wavelign/wavelign/index"
)

func resultFlag() cli.Flag {
	return &cli.StringFlag{Name: "output", Aliases: []string{"o"}, Usage: "`FILE` Write to this file.", DefaultText: "standard output", TakesFile: true}
}

// withQueryIndex opens the index that the first operand names and the output of resultFlag.
// The output takes its name only if query succeeds. Inputs are the other files that it reads.
func withQueryIndex(c *cli.Context, open func(*cli.Context, string) (*index.Index, error),
	format outfile.Format, inputs []string, query func(*index.Index, *outfile.File) error,
) error {
	ref := c.Args().First()
	if err := outfile.CheckDistinct([]string{c.String("output")}, append(referenceFiles(ref), inputs...)); err != nil {
		return usageError{err}
	}
	ix, err := open(c, ref)
	if err != nil {
		return err
	}
	defer ix.Close()
	if ix.Alphabet() == index.Text {
		format = outfile.Other
	}
	out, err := outfile.Create(c.String("output"), format)
	if err != nil {
		return err
	}
	defer out.Discard()
	if err := whileIndexHolds(c, ix, func() error { return query(ix, out) }); err != nil {
		return err
	}
	return outfile.Commit(out)
}

// appendField appends text so that it stays one field of one row and can be read back:
// backslashes, control characters and bytes that are not UTF-8 become C escapes.
func appendField(row, text []byte) []byte {
	for len(text) > 0 {
		if b := text[0]; ' ' <= b && b <= '~' && b != '\\' {
			row, text = append(row, b), text[1:]
			continue
		}
		r, size := utf8.DecodeRune(text)
		switch named := strings.IndexRune("\\\t\n\r", r); {
		case named >= 0:
			row = append(row, '\\', `\tnr`[named])
		case size == 1 || unicode.In(r, unicode.Cc, unicode.Zl, unicode.Zp):
			for _, b := range text[:size] {
				row = fmt.Appendf(row, `\x%02x`, b)
			}
		default:
			row = append(row, text[:size]...)
		}
		text = text[size:]
	}
	return row
}

var complementLetters = func() (table [256]byte) {
	for letter := range table {
		complement, _ := alphabet.DNAredundant.Complement(alphabet.Letter(letter))
		table[letter] = byte(complement)
	}
	table['U'], table['u'] = 'A', 'a'
	return table
}()

// reverseComplement turns DNA letters into those of the other strand, keeping their case.
func reverseComplement(letters []byte) {
	slices.Reverse(letters)
	for i, letter := range letters {
		letters[i] = complementLetters[letter]
	}
}
