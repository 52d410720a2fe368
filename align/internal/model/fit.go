package model

// Difference is a mismatch, a gap or an N in an alignment.
type Difference struct {
	// Start and End are the read's bases that it takes: none for a deletion.
	Start, End int32
	Penalty    Penalty
	// Gap marks an insertion or a deletion, and Unknown an N, which is no error.
	Gap, Unknown bool
	// Deaminated marks a mismatch that damage could have made, if the library is ancient.
	Deaminated bool
}

// Fit is how well a read fits one place.
type Fit struct {
	// Errors is the penalty of the mismatches and gaps, and Differences their number.
	Errors      Penalty
	Differences int32
	// Rest is the penalty of all else: the ends that the place does not explain, N and ambiguity codes.
	Rest Penalty
	// Start and End bound the bases that it explains, counted from the read's 5' end.
	Start, End int32
}

// Penalty returns the whole penalty of a fit.
func (f *Fit) Penalty(n Noise) Penalty { return n.Scale(f.Errors) + f.Rest }

// ClipOpenIn is ClipOpen for a read of the given length. One of under a hundred bases leaves the reference as
// often as others do, and has fewer bases at which to do so. Chance has as many fewer stretches to fit.
func ClipOpenIn(length int) Penalty {
	const usualLength = 100
	if length >= usualLength {
		return ClipOpen
	}
	return ClipOpen - PenaltyOf(float64(max(1, length))/usualLength)
}

// FitOf returns the likeliest fit of any stretch of an alignment that runs from start to end in a
// read of the given length. The bases on either side are left to the background, so a tail that
// belongs nowhere neither helps nor harms, while one that merely has poor qualities still counts.
// The differences are in the read's order. An empty background is random sequence.
func FitOf(differences []Difference, start, end, length int32, background Background) Fit {
	opening := ClipOpenIn(int(length))
	clip := func(from, to int32) Penalty {
		switch {
		case from == to:
			return 0
		case len(background) == 0:
			return opening + Penalty(to-from)*RandomBase
		}
		return opening + background[to] - background[from]
	}
	// open is the best fit that reaches the difference in hand.
	open, best := Fit{Start: start, Rest: clip(0, start)}, Fit{Rest: Impossible}
	closeAt := func(at int32) {
		if rest := open.Rest + clip(at, length); at > open.Start && open.Errors+rest <= best.Errors+best.Rest {
			best = open
			best.End, best.Rest = at, rest
		}
	}
	for _, d := range differences {
		closeAt(d.Start)
		if d.Unknown {
			open.Rest += d.Penalty
		} else {
			open.Errors, open.Differences = open.Errors+d.Penalty, open.Differences+1
		}
		if fresh := clip(0, d.End); fresh < open.Errors+open.Rest {
			open = Fit{Start: d.End, Rest: fresh}
		}
	}
	closeAt(end)
	return best
}

// WholeFit is FitOf for a read that must align from end to end. Only what lies beyond a contig is left out.
func WholeFit(differences []Difference, start, end, length int32) Fit {
	fit := Fit{Start: start, End: end, Rest: Penalty(length-end+start) * RandomBase}
	for _, d := range differences {
		if d.Unknown {
			fit.Rest += d.Penalty
		} else {
			fit.Errors, fit.Differences = fit.Errors+d.Penalty, fit.Differences+1
		}
	}
	return fit
}
