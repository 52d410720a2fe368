package design

// Compressed is a text under the compressor of Burrows and Wheeler (1994): the transform of the
// whole text, then move-to-front, then one Huffman code. It answers no queries.
type Compressed struct {
	Alphabet       Alphabet
	Len, MarkerRow int
	Code           Huffman
	Data           Bits
}

// Compress codes a transformed text.
func Compress(t BWT) *Compressed {
	depths := moveToFront(t.Last)
	c := &Compressed{Alphabet: t.Alphabet, Len: len(t.Last), MarkerRow: t.MarkerRow, Code: newHuffman(depths)}
	c.Code.encoder(&c.Data)(depths)
	return c
}

// Decompress returns the text.
func (c *Compressed) Decompress() []byte {
	t := BWT{Alphabet: c.Alphabet, Last: make([]byte, c.Len), MarkerRow: c.MarkerRow}
	c.Code.decode(t.Last, &c.Data, 0)
	return t.Invert()
}

// Size returns the bytes that Decompress needs.
func (c *Compressed) Size() int {
	const lenAndMarkerRow = 8
	return lenAndMarkerRow + len(c.Alphabet.Letters) + c.Code.size() + c.Data.size()
}
