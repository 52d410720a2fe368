//go:build !(amd64 || arm64) || purego

package trim

func scanBlock(hits *places, text *[blockPlaces + probeLength]byte, p *probe, need int) {
	scanBlockPlain(hits, text, p, need)
}
