//go:build (amd64 || arm64) && !purego

package dna

import "testing"

func TestBuildWithoutKernels(t *testing.T) {
	defer func(was bool) { useKernels = was }(useKernels)
	useKernels = false
	TestBuildInPiecesEqualsBuildFromSuffixArray(t)
}
