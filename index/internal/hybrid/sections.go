package hybrid

import (
	"errors"

	"github.com/wavelign/wavelign/index/internal/fm"
	"github.com/wavelign/wavelign/index/internal/section"
)

// Sections returns the vector's arrays under names that start with prefix.
func (v *Vector) Sections(prefix string) []fm.Section {
	return []fm.Section{section.Of(prefix+"lines", v.lines), section.Of(prefix+"supers", v.supers), section.Of(prefix+"pieces", v.stream)}
}

// Open views the sections of a vector of so many bits. The result is of no use if r fails.
func Open(r *section.Reader, prefix string, length int64) *Vector {
	v := &Vector{
		lines:  section.Slice[line](r, prefix+"lines", lineCount(length)),
		supers: section.Slice[place](r, prefix+"supers", superCount(length)),
		stream: section.Slice[byte](r, prefix+"pieces", section.AnyCount),
	}
	r.Require(prefix+"pieces", len(v.stream) >= streamPadding)
	return v
}

// Verify checks that the pieces are well formed, fill the stream, and hold what the directory says.
func (v *Vector) Verify() error {
	var end place
	sound := true
	describe := func(number int) (tag, uint64) {
		t := v.lines[number/linePieces].Tags[number%linePieces]
		sound = sound && end.At+streamPadding <= uint64(len(v.stream))
		if !sound {
			return t, 0
		}
		code := (*[streamPadding]byte)(v.stream[end.At:])
		sound = t.sound(code)
		if !sound {
			return t, 0
		}
		ones, last := t.rank(code, pieceBits-1)
		return t, ones + last
	}
	for number := 0; sound && number < len(v.lines); number++ {
		super := v.supers[number/superLines]
		if number%superLines == 0 && super != end || newLine(super, &end, number*linePieces, describe) != v.lines[number] {
			sound = false
		}
	}
	if !sound || end.At+streamPadding != uint64(len(v.stream)) {
		return errors.New("a compressed bit vector is damaged")
	}
	return nil
}
