//go:build !amd64 || purego

package construct

func (bwt *BWT) stepSearches(b *builder, searches []search, steps, pieceStart int64) {
	bwt.stepSearchesPortable(b, searches, steps, pieceStart)
}

func (j *rewriteJob) run() { j.runPortable() }
