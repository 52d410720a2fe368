package cores

import (
	"cmp"
	"maps"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"time"
)

// Stage is a kind of work that one thread at a time does. Stages of one Name run side by side if
// they are Of different files.
type Stage struct {
	Name string `json:"name"`
	Of   string `json:"of,omitempty"`
	// Overlaps says that queues let the other stages go on meanwhile. Otherwise all may have to wait for it.
	Overlaps bool `json:"overlaps,omitempty"`
}

// Shared is the work that any number of threads do at once.
var Shared = Stage{Name: "shared"}

// Meter adds up the CPU time of each stage. Only what is declared Shared counts as such: work that
// no stage claims shows as the rest of the process's time, so none can be left out.
type Meter struct {
	mutex sync.Mutex
	// before is the process's CPU time at the start.
	before time.Duration
	spent  map[Stage]time.Duration
	// open holds each thread's innermost stage.
	open map[int]*span
}

type span struct {
	stage Stage
	since time.Duration
	outer *span
}

// running is nil unless stages are measured.
var running atomic.Pointer[Meter]

// StartMeter measures from now until Stop. It fails where threads have no CPU clocks.
func StartMeter() (*Meter, error) {
	before, err := processTime()
	if err != nil {
		return nil, err
	}
	m := &Meter{before: before, spent: map[Stage]time.Duration{}, open: map[int]*span{}}
	running.Store(m)
	return m, nil
}

// Do runs work as this stage. Stages within it count for themselves.
func (s Stage) Do(work func() error) error {
	if m := running.Load(); m != nil {
		runtime.LockOSThread()
		defer runtime.UnlockOSThread()
		m.switchTo(&span{stage: s})
		defer m.switchTo(nil)
	}
	return work()
}

// switchTo enters a stage on this thread, or with nil returns to the one around it.
func (m *Meter) switchTo(next *span) {
	thread, now := threadTime()
	m.mutex.Lock()
	defer m.mutex.Unlock()
	current := m.open[thread]
	if current != nil {
		m.spent[current.stage] += now - current.since
	}
	if next != nil {
		next.outer = current
	} else {
		next = current.outer
	}
	m.open[thread] = next
	if next != nil {
		next.since = now
	}
}

// Reading holds CPU times in seconds. All but Before add up to the time between start and stop.
type Reading struct {
	Before float64       `json:"before"`
	Shared float64       `json:"shared"`
	Serial []SerialStage `json:"serial"`
	// Rest is what no stage claimed, such as the scheduler and the garbage collector.
	Rest float64 `json:"rest"`
}

// SerialStage is the time of a stage other than Shared.
type SerialStage struct {
	Stage
	Seconds float64 `json:"seconds"`
}

// Stop ends the measuring.
func (m *Meter) Stop() (Reading, error) {
	running.Store(nil)
	m.mutex.Lock()
	defer m.mutex.Unlock()
	now, err := processTime()
	r := Reading{Before: m.before.Seconds(), Shared: m.spent[Shared].Seconds(), Rest: (now - m.before).Seconds()}
	byName := func(a, b Stage) int { return cmp.Or(cmp.Compare(a.Name, b.Name), cmp.Compare(a.Of, b.Of)) }
	for _, stage := range slices.SortedFunc(maps.Keys(m.spent), byName) {
		r.Rest -= m.spent[stage].Seconds()
		if stage != Shared {
			r.Serial = append(r.Serial, SerialStage{stage, m.spent[stage].Seconds()})
		}
	}
	return r, err
}
