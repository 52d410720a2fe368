package path

import "github.com/biogo/hts/sam"

// End is the first or last stretch of a path, up to a place within a block.
type End struct {
	// Query and Target are its bases of the read and of the reference.
	Query, Target int
	// ops counts its whole operations, and paired its bases of the block after them.
	ops, paired int
	isLast      bool
}

// Head returns the shortest start of a path that has at least so many bases of the read and of the reference,
// and leaves a path that starts with a block. It reports false if none is left.
func Head(cigar sam.Cigar, query, target int) (End, bool) { return End{}.grown(cigar, query, target) }

// Tail is Head for the other end.
func Tail(cigar sam.Cigar, query, target int) (End, bool) {
	return End{isLast: true}.grown(cigar, query, target)
}

func (e End) grown(cigar sam.Cigar, query, target int) (End, bool) {
	for ; e.ops < len(cigar); e.ops++ {
		op := cigar[e.next(cigar)]
		if lacking := max(0, query-e.Query, target-e.Target); op.Type() == Block && lacking < op.Len() {
			e.Query, e.Target, e.paired = e.Query+lacking, e.Target+lacking, lacking
			return e, true
		}
		step := Step{op.Type(), e.Query, e.Target, op.Len()}
		e.Query, e.Target = step.QueryEnd(), step.TargetEnd()
	}
	return e, false
}

// next returns the index of the first operation that is not wholly in the End.
func (e End) next(cigar sam.Cigar) int {
	if e.isLast {
		return len(cigar) - 1 - e.ops
	}
	return e.ops
}

// Drop returns the rest of the path, in its own space.
func (e End) Drop(cigar sam.Cigar) sam.Cigar {
	at := e.next(cigar)
	cigar[at] = sam.NewCigarOp(Block, cigar[at].Len()-e.paired)
	if e.isLast {
		return cigar[:at+1]
	}
	return cigar[at:]
}
