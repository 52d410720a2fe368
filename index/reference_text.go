package index

import (
	"bytes"
	"encoding/binary"

	"github.com/wavelign/wavelign/index/internal/dna"
	"github.com/wavelign/wavelign/index/internal/fm"
	"github.com/wavelign/wavelign/index/internal/mem"
)

const (
	// A run of N over longestKeptRun keeps only keptFlank at each end: enough for a read to align
	// into, while a gap of megabases costs nothing. Both are in bases, and part of the file format.
	longestKeptRun = 256
	keptFlank      = 32
)

// movedSymbols are copied at a time when the text outgrows its room.
const movedSymbols = 2 * mem.HugePageSize

var runOfN = bytes.Repeat([]byte{'N'}, longestKeptRun)

// textWriter turns the letters of contigs into the symbols of the text.
type textWriter struct {
	alphabet Alphabet
	// Past limit symbols, or once the system refuses memory, they are only counted.
	limit   int64
	symbols []fm.Symbol
	arena   mem.Arena
	census  dna.Census
	// afterRareWord is the end of the last word that the census has as rare.
	afterRareWord int64

	segments          []segment
	lowerCase, uracil spanWriter
	// open is the segment being written, and offset the number of letters that its contig has had.
	// Of those, the last pendingN are N that are not in the text yet.
	open             segment
	offset, pendingN int64
}

// write takes the next letters of a contig, and leaves them in upper case.
func (w *textWriter) write(letters []byte) {
	switch w.alphabet {
	case DNA:
		w.foldCase(letters)
		w.noteUracil(letters)
		w.writeBases(letters)
	case Protein:
		w.foldCase(letters)
		w.encode(letters)
	case Text:
		w.encode(letters)
	}
	w.offset += int64(len(letters))
}

func (w *textWriter) endContig() {
	w.flushN(w.offset)
	for _, list := range []*spanWriter{&w.lowerCase, &w.uracil} {
		if list.inside {
			list.toggle(w.open.Contig, w.offset)
		}
	}
	w.endSegment(w.open.Contig+1, 0)
	w.offset = 0
}

// endSegment ends the open segment and opens one at the given place.
func (w *textWriter) endSegment(contig, contigStart int64) {
	w.open.Length = w.census.Length - int64(w.open.TextStart)
	w.segments = append(w.segments, w.open)
	if w.alphabet != Text {
		w.encode([]byte{w.alphabet.code().letters[separator]})
	}
	w.open = segment{TextStart: fm.Pos(w.census.Length), Contig: contig, ContigStart: contigStart}
}

// foldCase notes where letters are in lower case, and changes them to upper case.
func (w *textWriter) foldCase(letters []byte) {
	// Of the bytes in a sequence, only lower-case letters have both bit 5 and bit 6.
	const caseBits = 0x2020202020202020
	for i := 0; i < len(letters); i++ {
		expected := uint64(0)
		if w.lowerCase.inside {
			expected = caseBits
		}
		for ; i+8 < len(letters); i += 8 {
			word := binary.LittleEndian.Uint64(letters[i : i+8])
			if word&(word>>1)&caseBits != expected {
				break
			}
			binary.LittleEndian.PutUint64(letters[i:i+8], word^expected)
		}
		lower := letters[i] >= 'a'
		if lower {
			letters[i] -= 'a' - 'A'
		}
		if lower != w.lowerCase.inside {
			w.lowerCase.toggle(w.open.Contig, w.offset+int64(i))
		}
	}
}

// noteUracil notes the stretches from a U to the next T, so an RNA needs only one.
func (w *textWriter) noteUracil(letters []byte) {
	for i := 0; ; {
		wanted := byte('U')
		if w.uracil.inside {
			wanted = 'T'
		}
		found := bytes.IndexByte(letters[i:], wanted)
		if found < 0 {
			return
		}
		i += found
		w.uracil.toggle(w.open.Contig, w.offset+int64(i))
	}
}

// writeBases holds each run of N back until its length is known.
func (w *textWriter) writeBases(letters []byte) {
	for rest := letters; ; {
		afterRun := bytes.TrimLeft(rest, "N")
		w.pendingN += int64(len(rest) - len(afterRun))
		if len(afterRun) == 0 {
			return
		}
		w.flushN(w.offset + int64(len(letters)-len(afterRun)))
		end := bytes.IndexByte(afterRun, 'N')
		if end < 0 {
			end = len(afterRun)
		}
		w.encode(afterRun[:end])
		rest = afterRun[end:]
	}
}

// flushN writes the run of N that ends at the given offset.
func (w *textWriter) flushN(end int64) {
	if w.pendingN > longestKeptRun {
		w.encode(runOfN[:keptFlank])
		w.endSegment(w.open.Contig, end-keptFlank)
		w.pendingN = keptFlank
	}
	w.encode(runOfN[:w.pendingN])
	w.pendingN = 0
}

// dnaTallies counts, when summed over letters, the rare symbols in its low half and the
// ambiguity codes in its high half.
var dnaTallies = func() (tallies [256]uint64) {
	for letter, symbol := range DNA.code().symbols {
		if dna.IsCode(symbol) {
			tallies[letter] = 1<<32 | 1
		} else if !dna.IsBase(symbol) {
			tallies[letter] = 1
		}
	}
	return tallies
}()

func (w *textWriter) encode(letters []byte) {
	start := w.census.Length
	w.census.Length += int64(len(letters))
	if w.census.Length > int64(len(w.symbols)) {
		w.expect(max(w.census.Length, 2*start))
	}
	var tally uint64
	if w.complete() {
		symbols, dst := &w.alphabet.code().symbols, w.symbols[start:][:len(letters)]
		for i, letter := range letters {
			dst[i] = symbols[letter]
			tally += dnaTallies[letter]
		}
	} else {
		for _, letter := range letters {
			tally += dnaTallies[letter]
		}
	}
	w.census.Rare += int64(uint32(tally))
	w.census.Codes += int64(tally >> 32)
	if tally != 0 && w.alphabet == DNA {
		w.countRareWords(letters, start)
	}
}

// countRareWords skips to the next word of the packed text at each rare letter.
func (w *textWriter) countRareWords(letters []byte, start int64) {
	for pos := max(start, w.afterRareWord); pos < w.census.Length; pos++ {
		if dnaTallies[letters[pos-start]] != 0 {
			pos |= 63
			w.census.RareWords, w.afterRareWord = w.census.RareWords+1, pos+1
		}
	}
}

// expect makes room for length symbols in all, as far as the limit allows.
func (w *textWriter) expect(length int64) {
	if w.census.Length > w.limit || w.arena.Err() != nil {
		w.release()
	} else if length > int64(len(w.symbols)) {
		var arena mem.Arena
		symbols := mem.Take[fm.Symbol](&arena, min(length, w.limit))
		// The old text shrinks as the new one grows, so that they never take twice the room.
		old := w.symbols[:min(int64(len(w.symbols)), w.census.Length, int64(len(symbols)))]
		for start := 0; start < len(old); start += movedSymbols {
			moved := old[start:min(start+movedSymbols, len(old))]
			copy(symbols[start:], moved)
			mem.Discard(moved)
		}
		w.release()
		w.symbols, w.arena = symbols, arena
	}
}

// complete reports whether symbols holds the whole text.
func (w *textWriter) complete() bool { return w.census.Length <= int64(len(w.symbols)) }

func (w *textWriter) release() {
	w.symbols = nil
	w.arena.Free()
}
