//go:build !purego

package trim

import "golang.org/x/sys/cpu"

func scanBlock(hits *places, text *[blockPlaces + probeLength]byte, p *probe, need int) {
	if cpu.X86.HasAVX2 {
		scanBlockAVX2(hits, text, p, need)
	} else {
		scanBlockPlain(hits, text, p, need)
	}
}

//go:noescape
func scanBlockAVX2(hits *places, text *[blockPlaces + probeLength]byte, p *probe, need int)
