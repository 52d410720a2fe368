//go:build !(amd64 || arm64) || purego

package dna

func (b *BWT) advanceAtRoot(f *Front) { b.advanceAtRootPortable(f) }

func (ix *Index) stepWalks(walking, arrived []walk) int {
	return ix.stepWalksPortable(walking, arrived)
}

func (ix *Index) stepSampleWalks(walks []sampleWalk, found []foundSample) []foundSample {
	return ix.stepSampleWalksPortable(walks, found)
}
