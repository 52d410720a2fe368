//go:build !purego

package extend

import "golang.org/x/sys/cpu"

//go:noescape
func fittingShiftsAVX2(p *probe, terms *shiftTerms, within uint32, budget int32) uint32

func fittingShifts(p *probe, terms *shiftTerms, within uint32, budget int32) uint32 {
	if cpu.X86.HasAVX2 {
		return fittingShiftsAVX2(p, terms, within, budget)
	}
	return fittingShiftsPortable(p, terms, within, budget)
}
