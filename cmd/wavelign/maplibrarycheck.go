package main

import (
	"fmt"
	"maps"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/wavelign/wavelign/align"
	"github.com/wavelign/wavelign/cmd/wavelign/internal/converted"
	"github.com/wavelign/wavelign/cmd/wavelign/internal/stats"
)

// libraryCheck warns of reads that look like another kind of library than the one named, and names their adapters.
type libraryCheck struct {
	options *align.Options
	named   align.Bisulfite
	// sampled holds the read groups whose first batch has been read.
	sampled map[string]bool
	warned  [align.NonDirectional + 1]atomic.Bool

	warnedOfLength atomic.Bool

	// mutex guards the rest.
	mutex    sync.Mutex
	adapters adapterLog
	// ends holds those of each read group's ancient reads, and nil once they are judged.
	ends map[string]*stats.ReadEnds
}

func newLibraryCheck(options *align.Options) *libraryCheck {
	return &libraryCheck{options: options, named: options.Bisulfite, sampled: map[string]bool{}, adapters: adapterLog{}, ends: map[string]*stats.ReadEnds{}}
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
	subject := "the first reads" + ofReadGroup(readGroup)
	switch {
	case kind == align.NotBisulfite:
		stderr.Warnf("%s have kept nearly all their cytosines; if the library is not bisulfite or EM-seq, leave out --bisulfite", subject)
	case l.named == align.NotBisulfite:
		stderr.Warnf("%s look like a bisulfite or EM-seq library; if it is one, run wavelign map --bisulfite %s", subject, bisulfiteNames[kind])
	default:
		stderr.Warnf("%s look like a %s library, not a %s one; try --bisulfite %[2]s", subject, bisulfiteNames[kind], bisulfiteNames[l.named])
	}
}

func ofReadGroup(id string) string {
	if id == "" {
		return ""
	}
	return " of read group " + id
}

// enoughEnds is the number of mapped reads after which their ends are judged. A sample with little of
// the species takes many batches to get there.
const enoughEnds = 1000

// watch takes every batch, from any goroutine.
func (l *libraryCheck) watch(readGroup string, reads []align.Read, results []align.Result, adapters []string) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	for _, adapter := range adapters {
		l.adapters[adapter]++
	}
	ends, met := l.ends[readGroup]
	if !met && l.options.Ancient {
		ends = new(stats.ReadEnds)
		l.ends[readGroup] = ends
	}
	if ends == nil {
		return
	}
	for i := range reads {
		ends.Count(&reads[i], &results[i])
	}
	if ends.Reads >= enoughEnds {
		l.judgeEnds(readGroup)
	}
}

// finish follows the last batch.
func (l *libraryCheck) finish() {
	for _, readGroup := range slices.Sorted(maps.Keys(l.ends)) {
		if l.ends[readGroup] != nil {
			l.judgeEnds(readGroup)
		}
	}
	if l.options.Trim {
		stderr.Notef("adapters found: %v", l.adapters)
	}
}

func (l *libraryCheck) judgeEnds(readGroup string) {
	foreign := l.ends[readGroup].Foreign()
	l.ends[readGroup] = nil
	if foreign == [2]int{} {
		return
	}
	advice := fmt.Sprintf("if they are barcodes or random bases, give their lengths, as in --cut-ends %d,%d", l.options.Cut5[0]+foreign[0], l.options.Cut3[0]+foreign[1])
	if foreign[1] > 0 && !l.options.Trim {
		advice += ", and if they are adapters, give --trim"
	}
	stderr.Warnf("the reads%s have about %d bases at the 5' end and %d at the 3' end that do not fit the reference, and would pass for variants; %s",
		ofReadGroup(readGroup), foreign[0], foreign[1], advice)
}
