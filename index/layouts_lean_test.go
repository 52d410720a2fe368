package index

import (
	"bytes"
	"math/rand/v2"
	"testing"

	"github.com/wavelign/wavelign/index/internal/dna"
)

func TestLeanCompactBuildGivesTheSameFile(t *testing.T) {
	unit := patchwork(rand.New(rand.NewPCG(4, 4)), 600_000, "ACGT", "acgt", "AT")
	path := saveReference(t, ">a\n"+unit+"\n>b\n"+unit+"NNRY"+unit+"\n")
	want := buildImage(t, path, BuildOptions{Layout: Compact})

	lean := false
	sorting := compactLayout(dna.Symbols).leastMemory(dna.Census{Length: 3 * int64(len(unit))}, sparseSampleRate)
	got := buildImage(t, path, BuildOptions{
		Layout: Compact, Memory: baseBytes + sorting - 1,
		Progress: func(stage string, _, _ int64) { lean = lean || stage == "finding contexts" },
	})
	if !lean || !bytes.Equal(got, want) {
		t.Errorf("the lean build ran: %t; its file is the same: %t", lean, bytes.Equal(got, want))
	}
}
