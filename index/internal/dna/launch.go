package dna

import (
	"slices"

	"github.com/wavelign/wavelign/index/internal/fm"
)

// Begin adds a cursor that has matched a listed k-mer, the bases before end. It gets its rows from the
// next LaunchBegun, by when the k-mer's entry has been loaded.
func (f *Front) Begin(kmers *Kmers, key Key, floor, end, owner int32) {
	f.begun = append(f.begun, Cursor{})
	c := &f.begun[len(f.begun)-1]
	c.Lo, c.At, c.End, c.Floor, c.Owner = fm.Row(key), end-int32(kmers.K), end, floor, owner
	f.Burst.Add(kmers.Address(key))
}

// Empty reports whether none of the bucket's k-mers has a coded spelling.
func (b Bucket) Empty() bool { return b.from == b.to }

// Begun returns the number of cursors that wait for LaunchBegun.
func (f *Front) Begun() int { return len(f.begun) }

// LaunchBegun is Launch for all begun cursors. Whether one stops cannot be guessed, so it is written
// to both lists and kept in one.
func (b *BWT) LaunchBegun(f *Front, kmers *Kmers) {
	first, active, stopped := len(f.Active), len(f.Active), len(f.Stopped)
	actives := slices.Grow(f.Active, len(f.begun))[:active+len(f.begun)]
	stoppeds := slices.Grow(f.Stopped, len(f.begun))[:stopped+len(f.begun)]
	limit := f.Limits[kmers.K]
	for i := range f.begun {
		c := &f.begun[i]
		rows := kmers.Rows(Key(c.Lo))
		going, staying := &actives[active], &stoppeds[stopped]
		*going, *staying = *c, *c
		going.Lo, going.Hi, staying.Lo, staying.Hi = rows.Lo, rows.Hi, rows.Lo, rows.Hi
		goesOn := int(uint64((limit-rows.Size())&int64(c.Floor-c.At)) >> 63)
		active, stopped = active+goesOn, stopped+1-goesOn
	}
	f.Active, f.Stopped, f.begun = actives[:active], stoppeds[:stopped], f.begun[:0]
	for i := first; i < active; i++ {
		f.Burst.Add(b.LineAddress(actives[i].Lo))
		f.Burst.Add(b.LineAddress(actives[i].Hi))
	}
}
