package design

// Alphabet numbers the bytes that occur in a text from 0, in order.
type Alphabet struct {
	Letters []byte
	Codes   [256]int16 // -1 for a byte that does not occur
}

func newAlphabet(text []byte) Alphabet {
	var occurs [256]bool
	for _, letter := range text {
		occurs[letter] = true
	}
	var a Alphabet
	for letter := range a.Codes {
		a.Codes[letter] = -1
		if occurs[letter] {
			a.Codes[letter] = int16(len(a.Letters))
			a.Letters = append(a.Letters, byte(letter))
		}
	}
	return a
}

// BWT is the Burrows-Wheeler transform: for each sorted suffix, the symbol before it.
type BWT struct {
	Alphabet Alphabet
	// Last holds the symbols' codes. The end marker is left out, so that 256 symbols fit in a byte.
	Last []byte
	// MarkerRow is the row of the whole text, where the end marker would be.
	MarkerRow int
}

// NewBWT reads the transform off a suffix array.
func NewBWT(s *SuffixArray) BWT {
	t := BWT{Alphabet: newAlphabet(s.Text), Last: make([]byte, 0, len(s.Text))}
	for row, start := range s.Starts {
		if start == 0 {
			t.MarkerRow = row
		} else {
			t.Last = append(t.Last, byte(t.Alphabet.Codes[s.Text[start-1]]))
		}
	}
	return t
}

// firstRows returns, for each code, the first row whose suffix starts with it: the papers' array C.
func (t BWT) firstRows() []int {
	first := make([]int, len(t.Alphabet.Letters))
	for _, code := range t.Last {
		first[code]++
	}
	row := 1
	for code, count := range first {
		first[code] = row
		row += count
	}
	return first
}

// Invert returns the text, walking it backwards from the empty suffix.
func (t BWT) Invert() []byte {
	next := t.firstRows()
	previous := make([]int32, len(t.Last))
	for i, code := range t.Last {
		previous[i] = int32(next[code])
		next[code]++
	}
	text := make([]byte, len(t.Last))
	for at, row := len(text)-1, 0; at >= 0; at-- {
		i := withoutMarker(row, t.MarkerRow)
		text[at], row = t.Alphabet.Letters[t.Last[i]], int(previous[i])
	}
	return text
}

// withoutMarker turns a row into an offset in BWT.Last.
func withoutMarker(row, markerRow int) int {
	if row > markerRow {
		return row - 1
	}
	return row
}
