package main

import (
	"slices"
	"sync/atomic"

	"github.com/wavelign/wavelign/align"
	"github.com/wavelign/wavelign/cmd/wavelign/internal/converted"
)

// libraryCheck warns of reads that look like another kind of library than the one named.
type libraryCheck struct {
	named align.Bisulfite
	// sampled holds the read groups whose first batch has been read.
	sampled map[string]bool
	warned  [align.NonDirectional + 1]atomic.Bool

	warnedOfLength atomic.Bool
}

func newLibraryCheck(named align.Bisulfite) *libraryCheck {
	return &libraryCheck{named: named, sampled: map[string]bool{}}
}

// wants reports whether the next batch is the first of its read group. Calls must not overlap.
func (l *libraryCheck) wants(readGroup string) bool {
	isFirst := !l.sampled[readGroup]
	l.sampled[readGroup] = true
	return isFirst
}

// judge may be called from any goroutine. It warns of each kind once.
func (l *libraryCheck) judge(readGroup string, reads []align.Read, results []align.Result) {
	isTooLong := func(r align.Read) bool { return len(r.Seq) > converted.MaxLength }
	if l.named != align.NotBisulfite && slices.ContainsFunc(reads, isTooLong) && !l.warnedOfLength.Swap(true) {
		stderr.Warnf("--bisulfite is for reads of up to %s bases; longer ones are aligned as if untreated, and get no calls", withCommas(converted.MaxLength))
	}
	kind := converted.Kind(l.named, reads, results)
	if kind == l.named || l.warned[kind].Swap(true) {
		return
	}
	subject := "the first reads"
	if readGroup != "" {
		subject += " of read group " + readGroup
	}
	switch {
	case kind == align.NotBisulfite:
		stderr.Warnf("%s have kept nearly all their cytosines; if the library is not bisulfite or EM-seq, leave out --bisulfite", subject)
	case l.named == align.NotBisulfite:
		stderr.Warnf("%s look like a bisulfite or EM-seq library; if it is one, run wavelign map --bisulfite %s", subject, bisulfiteNames[kind])
	default:
		stderr.Warnf("%s look like a %s library, not a %s one; try --bisulfite %[2]s", subject, bisulfiteNames[kind], bisulfiteNames[l.named])
	}
}
