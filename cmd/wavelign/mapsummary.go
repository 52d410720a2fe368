package main

import (
	"fmt"

	"golang.org/x/text/language"
	"golang.org/x/text/message"

	"github.com/wavelign/wavelign/cmd/wavelign/internal/sink"
	"github.com/wavelign/wavelign/cmd/wavelign/internal/stats"
)

// summarize tells the user what became of the reads.
func (m *mapping) summarize(s sink.Summary, seconds float64) {
	if n := s.Marking.WithoutUMI; n > 0 {
		stderr.Warnf("%s of %s mapped fragments have no UMI; they were compared only with each other", withCommas(n), withCommas(s.Marking.Fragments()))
	}
	if n := s.Marking.WithoutSpot; n > 0 {
		stderr.Warnf("%s of %s mapped fragments have no place on the flow cell in their names; none of those counts as an optical duplicate",
			withCommas(n), withCommas(s.Marking.Fragments()))
	}
	if s.HitsCut > 0 {
		stderr.Warnf("%s reads may have more equally good places than were written; their records have the tag hc:i:1", withCommas(s.HitsCut))
	}
	share := func(part, whole int64, what string) string {
		return fmt.Sprintf(", %s %s (%.2f%%)", withCommas(part), what, 100*float64(part)/float64(max(whole, 1)))
	}
	text := withCommas(s.Reads) + " reads" + share(s.Mapped, s.Reads, "mapped")
	if s.Paired > 0 {
		text += share(s.ProperlyPaired, s.Paired, "properly paired")
	}
	if m.sink.Trimmed {
		text += share(s.Trimmed, s.Reads, "trimmed")
	}
	if m.sink.MarkDuplicates {
		text += share(s.Duplicates, s.Reads, "duplicates")
	}
	stderr.Notef("%s in %.1f s", text, seconds)

	fates := ""
	if m.sink.MinMapQ > 0 {
		fates += fmt.Sprintf(", %s were left out below MAPQ %d", withCommas(s.ByFate[stats.LeftOut]), m.sink.MinMapQ)
	}
	if m.unmapped != "" {
		fates += fmt.Sprintf(", %s went to %s*.fq.gz", withCommas(s.ByFate[stats.SetAside]), m.unmapped)
	}
	if fates != "" {
		stderr.Notef("%s reads were written%s", withCommas(s.ByFate[stats.Written]), fates)
	}
}

func withCommas(n int64) string { return message.NewPrinter(language.English).Sprint(n) }
