// Package span measures runs of bytes that belong to a set. One pass both finds the end of a
// line and proves that the line is clean, which is what makes checking the input nearly free.
package span

// Set is a set of ASCII bytes.
type Set struct {
	// rows[b&15] has bit b>>4 set for each member b: the form that a byte shuffle can look up.
	rows    [16]byte
	outside [256]byte
}

// Of returns the set of the bytes in members, which must be ASCII.
func Of(members string) *Set {
	set := new(Set)
	for b := range set.outside {
		set.outside[b] = 1
	}
	return set.With(members)
}

// With adds members to the set and returns it.
func (s *Set) With(members string) *Set {
	for _, b := range []byte(members) {
		s.rows[b&15] |= 1 << (b >> 4)
		s.outside[b] = 0
	}
	return s
}

// Without takes members out of the set and returns it.
func (s *Set) Without(members string) *Set {
	for _, b := range []byte(members) {
		s.rows[b&15] &^= 1 << (b >> 4)
		s.outside[b] = 1
	}
	return s
}

// Between returns the set of the ASCII bytes from first to last.
func Between(first, last byte) *Set {
	var members []byte
	for b := first; b <= last; b++ {
		members = append(members, b)
	}
	return Of(string(members))
}

// Has reports whether b is in the set.
func (s *Set) Has(b byte) bool { return s.outside[b] == 0 }

func (s *Set) portablePrefix(text []byte) int {
	out, n := &s.outside, 0
	for ; n+8 <= len(text); n += 8 {
		w := text[n : n+8 : n+8]
		if out[w[0]]|out[w[1]]|out[w[2]]|out[w[3]]|out[w[4]]|out[w[5]]|out[w[6]]|out[w[7]] != 0 {
			break
		}
	}
	for n < len(text) && out[text[n]] == 0 {
		n++
	}
	return n
}
