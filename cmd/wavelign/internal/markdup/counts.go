package markdup

import "math"

// Tally counts fragments. Duplicates include the optical ones.
type Tally struct{ All, Duplicates, Optical int64 }

// Counts describes the fragments that took part in marking.
type Counts struct {
	// Lone counts single reads and those with an unmapped mate.
	Pairs, Lone Tally
	// These count the fragments that lack what the Rules ask for: a UMI, or a place on the flow cell.
	WithoutUMI, WithoutSpot int64
}

// Fragments returns how many took part.
func (c Counts) Fragments() int64 { return c.Pairs.All + c.Lone.All }

// Add takes in the counts of other fragments.
func (c *Counts) Add(other Counts) {
	c.Pairs.add(other.Pairs)
	c.Lone.add(other.Lone)
	c.WithoutUMI += other.WithoutUMI
	c.WithoutSpot += other.WithoutSpot
}

func (t *Tally) add(other Tally) {
	*t = Tally{t.All + other.All, t.Duplicates + other.Duplicates, t.Optical + other.Optical}
}

// LibrarySize estimates the number of molecules in the library, from pairs if there are any, as
// Picard and samtools do. It returns 0 if no molecule was seen twice, which sets no bound.
func (c Counts) LibrarySize() int64 {
	t := c.Pairs
	if t.All == 0 {
		t = c.Lone
	}
	if t.Duplicates == t.Optical || t.Duplicates == t.All {
		return 0
	}
	// Drawing n times from x molecules finds x(1 - exp(-n/x)) of them (Lander and Waterman).
	draws, found := float64(t.All-t.Optical), float64(t.All-t.Duplicates)
	low, high := found, draws*draws
	for range 128 {
		if size := (low + high) / 2; -size*math.Expm1(-draws/size) < found {
			low = size
		} else {
			high = size
		}
	}
	return int64(low)
}
