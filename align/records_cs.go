package align

import (
	"strconv"

	hts "github.com/biogo/hts/sam"

	"github.com/wavelign/wavelign/align/internal/path"
)

// DifferenceForm selects how minimap2's cs tag spells an alignment's matches.
type DifferenceForm uint8

// ShortDifferences counts the matches, as in ":4*ag:3", and LongDifferences spells them out, as in
// "=ACGT*ag=CGT".
const (
	NoDifferences DifferenceForm = iota
	ShortDifferences
	LongDifferences
)

var tagDifferences = hts.NewTag("cs")

// differenceLetter returns a base or its complement in lower case. The tag has no letter but n for
// any other.
func differenceLetter(letter byte, complement bool) byte {
	for i := range 4 {
		if letter == "ACGT"[i] && complement {
			return "tgca"[i]
		} else if letter == "ACGT"[i] {
			return "acgt"[i]
		}
	}
	return 'n'
}

// differenceWriter spells the cs tag of an alignment from its CIGAR, its MD and the read.
type differenceWriter struct {
	form    DifferenceForm
	text    []byte
	read    []byte
	reverse bool
	// at is the next base along the reference, and matched how many before it have yet to be written.
	at, matched int
	// md is what is left of MD after the matches that it has just counted.
	md      []byte
	matches int
	// intronEnds is what is left of those of the alignment.
	intronEnds []byte
}

func (w *differenceWriter) base(at int) byte {
	if w.reverse {
		at = len(w.read) - 1 - at
	}
	if at < 0 || at >= len(w.read) {
		return 'n'
	}
	return differenceLetter(w.read[at], w.reverse)
}

func (w *differenceWriter) countMatches() {
	for w.matches = 0; len(w.md) > 0 && '0' <= w.md[0] && w.md[0] <= '9'; w.md = w.md[1:] {
		w.matches = 10*w.matches + int(w.md[0]-'0')
	}
}

// referenceLetter takes the next letter from MD.
func (w *differenceWriter) referenceLetter() (letter byte) {
	if len(w.md) > 0 && w.md[0] == '^' {
		w.md = w.md[1:]
	}
	if len(w.md) > 0 {
		letter, w.md = w.md[0], w.md[1:]
	}
	w.countMatches()
	return differenceLetter(letter, false)
}

func (w *differenceWriter) endMatches() {
	if w.matched > 0 && w.form == LongDifferences {
		w.text = append(w.text, '=')
		for at := w.at - w.matched; at < w.at; at++ {
			w.text = append(w.text, w.base(at)-'a'+'A')
		}
	} else if w.matched > 0 {
		w.text = strconv.AppendInt(append(w.text, ':'), int64(w.matched), 10)
	}
	w.matched = 0
}

func (w *differenceWriter) pair(n int) {
	for {
		same := min(n, w.matches)
		w.at, w.matched, w.matches, n = w.at+same, w.matched+same, w.matches-same, n-same
		if n == 0 {
			return
		}
		w.endMatches()
		w.text = append(w.text, '*', w.referenceLetter(), w.base(w.at))
		w.at, n = w.at+1, n-1
	}
}

// join writes what lies between two blocks.
func (w *differenceWriter) join(step path.Step) {
	w.endMatches()
	switch step.Kind {
	case path.Insertion:
		w.text = append(w.text, '+')
		for at := step.Query; at < step.QueryEnd(); at++ {
			w.text = append(w.text, w.base(at))
		}
	case path.Deletion:
		w.text = append(w.text, '-')
		for range step.Length {
			w.text = append(w.text, w.referenceLetter())
		}
	case path.Intron:
		ends := [4]byte([]byte("nnnn"))
		if len(w.intronEnds) >= len(ends) {
			for i := range ends {
				ends[i] = differenceLetter(w.intronEnds[i], false)
			}
			w.intronEnds = w.intronEnds[len(ends):]
		}
		w.text = append(w.text, '~', ends[0], ends[1])
		w.text = append(strconv.AppendInt(w.text, int64(step.Length), 10), ends[2], ends[3])
	}
	w.at = step.QueryEnd()
}

// appendDifferences appends the cs field of a read's alignment.
func appendDifferences(aux []byte, form DifferenceForm, read []byte, a *Alignment) []byte {
	w := differenceWriter{form: form, text: openText(aux, tagDifferences), read: read, reverse: a.Reverse, md: a.MD, intronEnds: a.intronEnds}
	w.countMatches()
	for _, step := range path.Steps(a.Cigar, 0) {
		if step.Kind == path.Block {
			w.pair(step.Length)
		} else {
			w.join(step)
		}
	}
	w.endMatches()
	return append(w.text, 0)
}
