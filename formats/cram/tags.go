package cram

import (
	"bytes"
	"fmt"

	"github.com/wavelign/wavelign/formats/sam"
)

// textStop ends the value of a text field, after its zero byte.
const textStop = '\t'

// tagSeries holds the values of the fields with one tag and type.
type tagSeries struct {
	// id is the tag and the type as a number, and also names the block.
	id int
	// size is that of each value in bytes, or 0 if it varies.
	size   int
	values []byte
}

// tags holds a container's optional fields.
type tags struct {
	// used is in the order of first use. Its spare capacity keeps the memory of earlier containers.
	used []tagSeries
	byID map[int]int
	// dictionary lists each distinct line, which is the tags and types of one record, and numbers indexes it.
	dictionary []byte
	numbers    map[string]int
	// Most records have the line of the one before. places holds where that had its fields in used.
	line, lastLine []byte
	lastNumber     int
	places         []int
}

func (t *tags) reset() {
	if t.byID == nil {
		t.byID, t.numbers = map[int]int{}, map[string]int{}
	}
	clear(t.byID)
	clear(t.numbers)
	t.used, t.dictionary, t.places, t.lastNumber = t.used[:0], t.dictionary[:0], t.places[:0], -1
}

// putTags takes e.md as what readers make of the record's features.
func (e *Encoder) putTags(aux []byte) error {
	t, group := &e.tags, -1
	t.line = t.line[:0]
	for len(aux) > 0 {
		field, rest, err := sam.CutField(aux)
		if err != nil {
			return err
		}
		aux = rest
		switch text := field[3 : len(field)-1]; string(field[:3]) {
		case "MDZ":
			if len(e.md) > 0 && bytes.Equal(text, e.md) {
				continue
			}
		case "RGZ":
			if number, listed := e.readGroups[string(text)]; listed && group < 0 {
				group = number
				continue
			}
		}
		if err := t.add(field); err != nil {
			return err
		}
	}
	e.putInt(readGroup, group)
	e.putInt(tagLine, t.numberOfLine())
	return nil
}

func (t *tags) add(field []byte) error {
	s, value := t.seriesOf(field), field[3:]
	t.line = append(t.line, field[0], field[1], field[2])
	switch {
	case s.size > 0:
		s.values = append(s.values, value...)
	case field[2] == 'B':
		s.values = appendSized(s.values, value)
	case bytes.IndexByte(value, textStop) >= 0:
		return fmt.Errorf("its %s tag holds a tab", field[:2])
	default:
		s.values = append(append(s.values, value...), textStop)
	}
	return nil
}

func (t *tags) seriesOf(field []byte) *tagSeries {
	id, nth := int(be.Uint32(field)>>8), len(t.line)/3
	if nth < len(t.places) && t.used[t.places[nth]].id == id {
		return &t.used[t.places[nth]]
	}
	place, known := t.byID[id]
	if !known {
		place = len(t.used)
		if place == cap(t.used) {
			t.used = append(t.used, tagSeries{})
		}
		t.byID[id], t.used = place, t.used[:place+1]
		t.used[place] = tagSeries{id: id, values: t.used[place].values[:0]}
		if kind := field[2]; kind != 'Z' && kind != 'H' && kind != 'B' {
			t.used[place].size = len(field) - 3
		}
	}
	if nth == len(t.places) {
		t.places = append(t.places, 0)
	}
	t.places[nth] = place
	return &t.used[place]
}

func (t *tags) numberOfLine() int {
	if t.lastNumber >= 0 && bytes.Equal(t.line, t.lastLine) {
		return t.lastNumber
	}
	number, known := t.numbers[string(t.line)]
	if !known {
		number = len(t.numbers)
		t.numbers[string(t.line)], t.dictionary = number, append(append(t.dictionary, t.line...), 0)
	}
	t.line, t.lastLine, t.lastNumber = t.lastLine, t.line, number
	return number
}

func (t *tags) appendEncodings(dst []byte) []byte {
	var entries []byte
	for _, s := range t.used {
		entries = appendInt(entries, s.id)
		if s.size > 0 || byte(s.id) == 'B' {
			entries = appendArrayEncoding(entries, s.id, s.size)
		} else {
			entries = appendStopEncoding(entries, s.id, textStop)
		}
	}
	return appendMap(dst, len(t.used), entries)
}
