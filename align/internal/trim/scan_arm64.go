//go:build !purego

package trim

//go:noescape
func scanBlock(hits *places, text *[blockPlaces + probeLength]byte, p *probe, need int)
