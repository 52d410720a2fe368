package rrr

import (
	"fmt"

	"github.com/wavelign/wavelign/index/internal/fm"
	"github.com/wavelign/wavelign/index/internal/section"
)

// Sections returns the vector's arrays under names that start with prefix.
func (v *Vector) Sections(prefix string) []fm.Section {
	return []fm.Section{
		section.Of(prefix+"code", v.code[:]),
		section.Of(prefix+"spans", v.entries),
		section.Of(prefix+"groups", v.groups),
		section.Of(prefix+"bits", v.stream),
	}
}

// Open views the sections of a vector of length bits, a whole number of spans. It returns nil if r fails.
func Open(r *section.Reader, prefix string, length int64) *Vector {
	prepareTables()
	code, spans := section.Value[ClassCode](r, prefix+"code"), length/SpanBits
	v := &Vector{
		code:    &code,
		steps:   code.steps(),
		entries: section.Slice[entry](r, prefix+"spans", spans+2),
		groups:  section.Slice[place](r, prefix+"groups", (spans+1)/groupSpans+1),
	}
	if !r.Require(prefix+"code", v.steps != nil) {
		return nil
	}
	end, _, _ := v.span(uint64(spans))
	if !r.Require(prefix+"groups", end.At <= uint64(length)) {
		return nil
	}
	v.stream = section.Slice[byte](r, prefix+"bits", streamSize(int64(end.At)))
	if r.Err != nil {
		return nil
	}
	return v
}

// Verify checks that every span agrees with the directory, after which no query can go astray.
func (v *Vector) Verify() error {
	var want place
	last := uint64(len(v.entries) - 2)
	end, _, _ := v.span(last)
	for number := range last + 1 {
		start, ones, size := v.span(number)
		if start != want || start.At+size > end.At || ones > SpanBits || !v.spanHolds(start.At, ones, size) {
			return fmt.Errorf("span %d of the compressed bits is damaged", number)
		}
		want = place{Ones: start.Ones + ones, At: start.At + size}
	}
	return nil
}

// spanHolds reports whether the code of the given size at bit at spells a span with so many ones.
func (v *Vector) spanHolds(at, ones, size uint64) bool {
	switch {
	case size == 0:
		return isConstant(ones)
	case size >= SpanBits:
		return size == SpanBits && v.countPlain(at, spanChunks) == ones
	}
	front, back, band := at, at+size, uint64(firstBand(ones))
	for range spanChunks {
		next := v.steps[band][v.peek(front)%(1<<classCodeBits)]
		width := uint64(offsetBits[next.class()])
		front += next.length()
		if front+width > back {
			return false
		}
		back -= width
		if v.word(back)&(1<<width-1) >= choose64[next.class()] {
			return false
		}
		band, ones = next.band(), ones-next.class()
	}
	return front == back && ones == 0
}
