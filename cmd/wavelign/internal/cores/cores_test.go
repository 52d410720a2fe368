package cores

import (
	"fmt"
	"runtime"
	"sync/atomic"
	"testing"
	"time"
)

func TestShareDoesEachJobOnceAndReportsTheEarliestFailure(t *testing.T) {
	var done [1000]atomic.Int32
	err := Share(16, len(done), func(_, job int) error {
		if done[job].Add(1); job >= 700 {
			return fmt.Errorf("job %d", job)
		}
		return nil
	})
	if fmt.Sprint(err) != "job 700" || done[len(done)-1].Load() > 0 {
		t.Errorf("got %v, or the failure stopped nothing", err)
	}
	for job := range 700 {
		if n := done[job].Load(); n != 1 {
			t.Errorf("job %d was done %d times", job, n)
		}
	}
}

// burn takes CPU time by the thread's own clock, so the machine's load does not matter.
func burn(d time.Duration) error {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	_, start := threadTime()
	for now := start; now-start < d; {
		_, now = threadTime()
	}
	return nil
}

func TestWorkThatNoStageClaimsIsNotTakenAsShared(t *testing.T) {
	meter, err := StartMeter()
	if err != nil {
		t.Skip(err)
	}
	const unit = 10 * time.Millisecond
	inner := Stage{Name: "inner"}
	_ = Shared.Do(func() error {
		_ = burn(unit)
		return inner.Do(func() error { return burn(5 * unit) })
	})
	_ = burn(3 * unit)
	r, err := meter.Stop()
	if err != nil || len(r.Serial) != 1 || r.Serial[0].Stage != inner {
		t.Fatalf("got %+v, %v", r, err)
	}
	if u := unit.Seconds(); r.Shared < u || r.Shared >= 4*u || r.Serial[0].Seconds < 5*u || r.Rest < 3*u {
		t.Errorf("got %+v", r)
	}
}
