//go:build !amd64 || purego

package extend

func fittingShifts(p *probe, terms *shiftTerms, within uint32, budget int32) uint32 {
	return fittingShiftsPortable(p, terms, within, budget)
}
