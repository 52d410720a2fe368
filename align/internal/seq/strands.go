package seq

// Strands says which strands of a read may align to the reference's forward strand.
type Strands uint8

// A stranded library leaves a read one.
const (
	BothStrands Strands = iota
	OnlyForward
	OnlyReverse
)

// Bars reports whether a strand is ruled out.
func (s Strands) Bars(strand Strand) bool { return s == OnlyReverse-Strands(strand) }

// Opposite returns the strands that are left to the read's mate.
func (s Strands) Opposite() Strands { return [...]Strands{BothStrands, OnlyReverse, OnlyForward}[s] }
