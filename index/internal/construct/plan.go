package construct

import "math/bits"

const (
	// preferredPieces trades the merges, each a pass over the whole transform, against sorting,
	// which is faster the more of a piece stays in cache.
	preferredPieces = 48
	// mostPieces is where merging would take several times as long as all the rest.
	mostPieces = 1024
	// shortestPiece, in symbols, is below any cache's size; shorter ones would gain nothing.
	shortestPiece = 1 << 18
	// longestPiece keeps a piece's suffix array in 32 bits.
	longestPiece = 1 << 30

	// threadBytes is what a thread needs for each symbol of a piece: the renamed text, its suffix
	// array, the most scratch that sorting can use, and the merger's copy.
	threadBytes = 1 + 4 + 4 + 2
	// sharedBytes is what all threads share for each symbol of a piece: its entry.
	sharedBytes = 8
	// threadSlack, in bytes, covers a thread's fixed buffers and its arrays' last huge pages.
	threadSlack = 10 << 20

	// anchorsPerThread gives each thread enough walks to overlap their cache misses, several times over.
	anchorsPerThread = 256
)

// Plan says how the work is cut up.
type Plan struct {
	Threads     int
	PieceLength int64
}

// TransformBytes returns the size of the BWT that Build returns.
func TransformBytes(length int64) int64 { return length + length/8 + length/256 + 4<<20 }

// Bytes returns the most memory that Build takes under the plan, the text not included.
func (p Plan) Bytes(length int64) int64 {
	return TransformBytes(length) + p.PieceLength*sharedBytes + int64(p.Threads)*(p.PieceLength*threadBytes+threadSlack)
}

// UndiscardedBytes bounds what a text takes beyond its transform's growth, if Options.Discard is set:
// the piece that is being merged.
func UndiscardedBytes(length int64) int64 { return min(length, longestChosen(length)+keptTail) }

func longestChosen(length int64) int64 {
	return min(longestPiece, max(length/preferredPieces, LeanestPlan(length).PieceLength))
}

// LeanestPlan returns the plan that takes the least memory.
func LeanestPlan(length int64) Plan {
	return Plan{Threads: 1, PieceLength: max(min(length, shortestPiece), min(length/mostPieces, longestPiece), 1)}
}

// FastestPlan returns the best plan within memory bytes, or the leanest if none fits.
func FastestPlan(length, memory int64, threads int) Plan {
	leanest := LeanestPlan(length)
	for t := min(int64(threads), length/leanest.PieceLength+1); t >= 1; t-- {
		fitting := (memory - TransformBytes(length) - t*threadSlack) / (sharedBytes + t*threadBytes)
		if fitting < leanest.PieceLength {
			continue
		}
		limit := min(fitting, longestChosen(length))
		// Whole rounds of equal pieces leave no thread idle.
		pieces := max(ceilDiv(length, t*limit), 1) * t
		return Plan{Threads: int(t), PieceLength: max(ceilDiv(length, pieces), 1)}
	}
	return leanest
}

func anchorStep(length int64, threads int) int64 {
	return 1 << bits.Len64(uint64(length/int64(2*anchorsPerThread*threads)))
}

func ceilDiv(a, b int64) int64 { return (a + b - 1) / b }
