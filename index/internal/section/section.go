// Package section turns a layout's arrays into named sections and back, without copying.
package section

import (
	"fmt"
	"slices"

	"github.com/wavelign/wavelign/index/internal/fm"
	"github.com/wavelign/wavelign/index/internal/mem"
	"github.com/wavelign/wavelign/index/internal/packed"
)

// AnyCount is the count of a section whose length nothing else fixes.
const AnyCount = -1

// Of returns the section that holds elements, which must hold no pointers.
func Of[E any](name string, elements []E) fm.Section {
	return fm.Section{Name: name, Data: mem.Bytes(elements)}
}

// Reader finds sections by name and remembers the first that does not fit.
type Reader struct {
	Sections []fm.Section
	Err      error
}

// Require blames the named section unless ok. It reports whether all has been well so far.
func (r *Reader) Require(name string, ok bool) bool {
	if !ok && r.Err == nil {
		r.Err = fmt.Errorf("section %s is missing or does not fit the others", name)
	}
	return r.Err == nil
}

// Has reports whether there is a section of that name.
func (r *Reader) Has(name string) bool {
	return slices.ContainsFunc(r.Sections, func(s fm.Section) bool { return s.Name == name })
}

// Slice views a section as count elements.
func Slice[E any](r *Reader, name string, count int64) []E {
	for _, s := range r.Sections {
		if s.Name == name {
			found, ok := mem.Cast[E](s.Data)
			r.Require(name, ok && (count == AnyCount || int64(len(found)) == count))
			return found
		}
	}
	r.Require(name, false)
	return nil
}

// Value returns a copy of the only element of a section, or zero if it does not fit.
func Value[E any](r *Reader, name string) (value E) {
	if found := Slice[E](r, name, 1); len(found) == 1 {
		return found[0]
	}
	return value
}

// Packed views a section as count integers of the given width.
func (r *Reader) Packed(name string, count int64, width uint) packed.Array {
	array, ok := packed.View(Slice[byte](r, name, AnyCount), count, width)
	r.Require(name, ok)
	return array
}
