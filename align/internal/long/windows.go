package long

import (
	"runtime/debug"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/wavelign/wavelign/align/internal/extend"
	"github.com/wavelign/wavelign/align/internal/path"
	"github.com/wavelign/wavelign/align/internal/ref"
	"github.com/wavelign/wavelign/align/internal/seq"
)

// A huge read, such as a chromosome, is searched in windows that overlap. Each is a read of its own, so scratch
// space and budgets stay small and any thread can take it. The parts are cut at a border within each overlap, and
// joined there like any others.

const (
	// windowLength is about the most bases between two borders.
	windowLength = 1 << 20
	// windowMargin is how many bases a window reaches beyond them: enough for the longest gap and its flanks.
	windowMargin = 2 * maxGap
)

// Crew lends the Mappers that share it more threads for the windows of a huge read.
type Crew struct {
	// Seats has room for one token for each such thread.
	Seats chan struct{}
	// Text returns the reference for one of them.
	Text func() ref.Text
}

// window is a stretch of a huge read, and what was found there.
type window struct {
	stretch
	// parts holds those of each class of contig, in the read's order. Their rivals lie in rivals.
	parts      [2][]part
	rivals     []extend.Hit
	fallback   extend.Hit
	asideBases int
}

// findInWindows does the work of findAll for a huge read.
func (m *Mapper) findInWindows(in seq.Input) {
	length := len(in.Letters)
	windows := make([]window, (length+windowLength-1)/windowLength)
	step := length / len(windows)
	for i := range windows {
		windows[i].stretch = stretch{max(0, i*step-windowMargin), min(length, (i+1)*step+windowMargin)}
	}
	m.searchWindows(in, windows)

	m.begin(seq.Input{Name: in.Name, UMI: in.UMI})
	m.read.Spread(in.Letters, m.text.CodesAsUnknown)
	for i := range windows {
		w := &windows[i]
		for _, parts := range w.parts {
			for j := range parts {
				parts[j].rivals.start += len(m.rivals)
				parts[j].rivals.end += len(m.rivals)
			}
		}
		m.rivals, m.asideBases = append(m.rivals, w.rivals...), m.asideBases+w.asideBases
		if w.fallback.Score > m.fallback.Score {
			m.fallback = w.fallback
		}
	}
	m.stitch(windows, ref.Assembly)
	m.assembly = append(m.assembly, m.parts...)
	m.stitch(windows, ref.Alt)
}

// searchWindows fills the windows, on this thread and on any that the crew can spare before all are taken.
func (m *Mapper) searchWindows(in seq.Input, windows []window) {
	var taken atomic.Int64
	search := func(by *Mapper) {
		for i := taken.Add(1) - 1; i < int64(len(windows)); i = taken.Add(1) - 1 {
			by.searchWindow(in, &windows[i])
		}
	}
	var helpers sync.WaitGroup
	done, faults := make(chan struct{}), make(chan any, cap(m.crew.Seats))
	help := func() {
		// A panic, or a fault in a mapped index, is for the caller's goroutine to handle.
		debug.SetPanicOnFault(true)
		defer func() {
			if cause := recover(); cause != nil {
				faults <- cause
			}
		}()
		select {
		case m.crew.Seats <- struct{}{}:
			defer func() { <-m.crew.Seats }()
			search(New(m.Settings, m.crew.Text(), Crew{}, nil))
		case <-done:
		}
	}
	for range min(cap(m.crew.Seats), len(windows)-1) {
		helpers.Go(help)
	}
	defer func() {
		taken.Store(int64(len(windows)))
		close(done)
		helpers.Wait()
		if len(faults) > 0 {
			panic(<-faults)
		}
	}()
	search(m)
}

// searchWindow fills a window with hits of the whole read that have space of their own.
func (m *Mapper) searchWindow(in seq.Input, w *window) {
	before := [2]int32{seq.Forward: int32(w.start), seq.Reverse: int32(len(in.Letters) - w.end)}
	kept := func(hit extend.Hit) extend.Hit {
		hit.QueryStart, hit.QueryEnd = hit.QueryStart+before[hit.Strand], hit.QueryEnd+before[hit.Strand]
		hit.Cigar = slices.Clone(hit.Cigar)
		return hit
	}
	in.Letters, in.Qualities = in.Letters[w.start:w.end], nil
	m.findAll(in)
	for class, parts := range [2][]part{ref.Assembly: m.assembly, ref.Alt: m.parts} {
		for _, p := range parts {
			p.hit = kept(p.hit)
			w.parts[class] = append(w.parts[class], p)
		}
	}
	for _, rival := range m.rivals {
		w.rivals = append(w.rivals, kept(rival))
	}
	w.fallback, w.asideBases = kept(m.fallback), m.asideBases
}

// stitch leaves in m.parts those of all windows for one class of contig.
func (m *Mapper) stitch(windows []window, class ref.Class) {
	m.parts = m.parts[:0]
	var own stretch
	for i := range windows {
		own = stretch{own.end, m.read.Length}
		if i+1 < len(windows) {
			own.end = m.border(windows[i].parts[class], windows[i+1].parts[class], windows[i].end-windowMargin)
		}
		for _, p := range windows[i].parts[class] {
			if m.confine(&p, own) {
				m.parts = append(m.parts, p)
			}
		}
	}
	m.settleParts()
	m.parts = slices.DeleteFunc(m.parts, func(p part) bool { return p.merit() < m.minScore })
}

// border returns a place in the read at which two windows pair the bases alike, soon after the middle of their
// overlap. Failing that, it is the middle.
func (m *Mapper) border(before, after []part, middle int) int {
	spansMiddle := func(p part) bool { return m.stretchOf(&p.hit).shared(stretch{middle, middle + 1}) > 0 }
	i, j := slices.IndexFunc(before, spansMiddle), slices.IndexFunc(after, spansMiddle)
	if i < 0 || j < 0 || before[i].hit.Strand != after[j].hit.Strand {
		return middle
	}
	m.runs = m.runs[:0]
	strand := before[i].hit.Strand
	reach := stretch{middle, middle + windowMargin/2}.on(strand, &m.read)
	a, b := m.survey(before[i].hit), m.survey(after[j].hit)
	// On a circle, each window has a turn of its own.
	apart := b.posAt(reach.start) - a.posAt(reach.start)
	turns := apart - a.Way(0, apart)
	for n := range b.runs {
		b.runs[n].pos -= turns
	}
	shared := firstShared(a.runs[a.runAt(reach.start):], b.runs[b.runAt(reach.start):])
	at := max(reach.start, shared.start+1)
	if at > min(shared.end, reach.end) {
		return middle
	}
	return stretch{at, at}.on(strand, &m.read).start
}

// confine cuts a part down to a stretch of the read, and reports whether any of it is left.
func (m *Mapper) confine(p *part, within stretch) bool {
	hit, on := &p.hit, within.on(p.hit.Strand, &m.read)
	whole := *hit
	head, hasRest := path.Head(hit.Cigar, on.start-int(hit.QueryStart), 0)
	if !hasRest {
		return false
	}
	dropEnd(hit, head, backward)
	tail, hasRest := path.Tail(hit.Cigar, int(hit.QueryEnd)-on.end, 0)
	if !hasRest {
		return false
	}
	dropEnd(hit, tail, forward)
	if head.Query+tail.Query > 0 {
		score, best := m.rescorer.Score(&m.read, hit, &m.Scoring)
		hit.Score, p.bridged = int32(score), best-score
		p.rivalScore = int(int64(p.rivalScore) * int64(hit.End-hit.Start) / int64(whole.End-whole.Start))
	}
	return true
}
