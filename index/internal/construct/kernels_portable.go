//go:build !amd64 || purego

package construct

func (b *builder) stepSearches(searches []search, steps, pieceStart int64) {
	b.stepSearchesPortable(searches, steps, pieceStart)
}

func (j *rewriteJob) run() { j.runPortable() }
