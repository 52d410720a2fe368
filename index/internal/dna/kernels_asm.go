//go:build (amd64 || arm64) && !purego

package dna

import (
	"runtime"

	"golang.org/x/sys/cpu"

	"github.com/wavelign/wavelign/index/internal/fm"
	"github.com/wavelign/wavelign/index/internal/mem"
)

var useKernels = runtime.GOARCH == "arm64" || cpu.X86.HasBMI1 && cpu.X86.HasBMI2 && cpu.X86.HasPOPCNT

// burstLength is how many prefetches a kernel gathers before it issues them.
const burstLength = mem.BurstLength //nolint:unused // read by the assembly

// rankConstants replaces the shifts and masks of a rank by loads.
//
//nolint:unused // read by the assembly
type rankConstants struct {
	// lowBit and highBit have, for each base, its bit in every row.
	lowBit, highBit [4]uint64
	// sign is that of a count from the middle of a line to a row in each half.
	sign [2]int64
	// toMiddle has the rows that fromMiddle counts, by a row's lowest byte.
	toMiddle [256]uint64
}

//nolint:unused // read by the assembly
var rankTables = func() rankConstants {
	const all = 1<<64 - 1
	t := rankConstants{lowBit: [4]uint64{0, all, 0, all}, highBit: [4]uint64{0, 0, all, all}, sign: [2]int64{-1, 1}}
	for row := range fm.Row(len(t.toMiddle)) {
		t.toMiddle[row] = lowBits(row) ^ uint64(half(row)-1)
	}
	return t
}()

// rootView is what the kernels read of a BWT.
type rootView struct {
	lines  *Line
	supers *Super
	// first holds the first row of each base, and zero in the lane of the marks.
	first [markLane + 1]fm.Row
	// rows lets the kernels hand any row of a damaged index to Go's bounds checks.
	rows fm.Row
}

func (b *BWT) view() rootView {
	return rootView{&b.Lines[0], &b.Supers[0], [...]fm.Row{b.First[A], b.First[C], b.First[G], b.First[T], 0}, b.Rows()}
}

// cursorJob is the argument of advanceCursors.
type cursorJob struct {
	root         rootView
	bases        *byte
	limits       *Limits
	throughCodes bool
}

// advanceCursors steps each active cursor that the root settles, keeping it at the front of
// active or moving it to stopped; it moves the others to deferred untouched.
//
//go:noescape
func advanceCursors(job *cursorJob, active []Cursor, stopped, deferred *Cursor) (nActive, nStopped int)

func (b *BWT) advanceAtRoot(f *Front) {
	n, stopped := len(f.Active), len(f.Stopped)
	if !useKernels || n == 0 {
		b.advanceAtRootPortable(f)
		return
	}
	job := cursorJob{b.view(), &f.Bases[0], f.Limits, f.ThroughCodes}
	nActive, nStopped := advanceCursors(&job, f.Active, &f.Stopped[:stopped+n][stopped], &f.deferred[:n][0])
	f.Active, f.Stopped, f.deferred = f.Active[:nActive], f.Stopped[:stopped+nStopped], f.deferred[:n-nActive-nStopped]
}

// walkJob is the argument of stepPlainWalks.
type walkJob struct {
	root        rootView
	samples     *byte
	sampleWidth uint
}

// stepPlainWalks is stepWalksPortable, except that a walk which may stand on a rare symbol is
// kept with its row complemented and no step taken. It counts those as rare.
//
//go:noescape
func stepPlainWalks(job *walkJob, walking []walk, arrived *walk) (left, rare int)

func (ix *Index) stepWalks(walking, arrived []walk) int {
	if !useKernels {
		return ix.stepWalksPortable(walking, arrived)
	}
	job := walkJob{ix.BWT.view(), &ix.Samples.Data[0], ix.Samples.Width}
	left, rare := stepPlainWalks(&job, walking, &arrived[:len(walking)][0])
	if rare > 0 {
		ix.BWT.stepRareWalks(walking[:left])
	}
	return left
}

// stepRareWalks steps the walks whose rows are complemented.
func (b *BWT) stepRareWalks(walks []walk) {
	var burst mem.Burst
	for _, w := range walks {
		if w.row < 0 {
			b.wantRareMask(&burst, ^w.row)
		}
	}
	burst.Issue()
	for i := range walks {
		if w := &walks[i]; w.row < 0 {
			_, w.row = b.Back(^w.row)
			w.steps++
			burst.Add(b.LineAddress(w.row))
		}
	}
	burst.Issue()
}

// stepPlainSampleWalks is to stepSampleWalksPortable what stepPlainWalks is to its twin.
//
//go:noescape
func stepPlainSampleWalks(job *walkJob, walks []sampleWalk, found *foundSample) (nFound, rare int)

func (ix *Index) stepSampleWalks(walks []sampleWalk, found []foundSample) []foundSample {
	if !useKernels {
		return ix.stepSampleWalksPortable(walks, found)
	}
	job := walkJob{ix.BWT.view(), &ix.Samples.Data[0], ix.Samples.Width}
	nFound, rare := stepPlainSampleWalks(&job, walks, &found[:len(walks)][0])
	for i, left := 0, rare; left > 0; i++ {
		if row := walks[i].row; row < 0 {
			mem.Prefetch(&ix.BWT.rareMasks[ix.BWT.rareLines.rank(int64(^row>>LineShift))])
			left--
		}
	}
	for i := 0; rare > 0; i++ {
		if w := &walks[i]; w.row < 0 {
			_, w.row = ix.BWT.Back(^w.row)
			ix.BWT.Prefetch(w.row)
			rare--
		}
	}
	return found[:nFound]
}
