package cram

import (
	"crypto/md5"
	"fmt"
)

// Bases appends the letters from start up to end of a reference sequence to dst, in either case.
// The Extract method of an index is one.
type Bases func(dst []byte, ref int, start, end int64) ([]byte, error)

// maxHeld is the longest stretch of the reference, in bases, that is fetched in one piece.
const maxHeld = 4 << 20

// reference gives the upper-case letters under records.
type reference struct {
	fetch Bases
	// letters covers held.
	letters []byte
	held    extent
}

// start returns the checksum of a container's extent, and leaves the last of it loaded.
func (r *reference) start(e extent) (checksum [md5.Size]byte, err error) {
	if e.ref < 0 {
		return checksum, nil
	}
	hash := md5.New()
	for at := e.start; at < e.end; at += maxHeld {
		letters, err := r.under(extent{e.ref, at, min(at+maxHeld, e.end)})
		if err != nil {
			return checksum, err
		}
		hash.Write(letters)
	}
	hash.Sum(checksum[:0])
	return checksum, nil
}

// under returns letters that are valid until the next call.
func (r *reference) under(e extent) (letters []byte, err error) {
	if e.ref != r.held.ref || e.start < r.held.start || e.end > r.held.end {
		r.held = extent{}
		if r.letters, err = r.fetch(r.letters[:0], e.ref, int64(e.start), int64(e.end)); err != nil {
			return nil, err
		}
		if len(r.letters) != e.end-e.start {
			return nil, fmt.Errorf("the reference gave %d letters in place of %d", len(r.letters), e.end-e.start)
		}
		r.held = e
		toUpper(r.letters)
	}
	return r.letters[e.start-r.held.start : e.end-r.held.start], nil
}

// toUpper clears bit 5 of the bytes that have bit 6.
func toUpper(letters []byte) {
	for ; len(letters) >= 8; letters = letters[8:] {
		word := le.Uint64(letters)
		le.PutUint64(letters, word&^(word>>1&0x2020202020202020))
	}
	for i, letter := range letters {
		letters[i] &^= letter >> 1 & 0x20
	}
}
