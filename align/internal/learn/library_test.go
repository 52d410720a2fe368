package learn

import (
	"sync"
	"testing"

	"github.com/wavelign/wavelign/align/internal/model"

	"github.com/wavelign/wavelign/align/internal/extend"
	"github.com/wavelign/wavelign/align/internal/seq"
	"github.com/wavelign/wavelign/index"
)

// shape describes a batch: it has so many slices with so many pairs each, all of one length.
type shape struct {
	group                 string
	slices, pairs, insert int
	mismatches            float32
}

func pairOf(insert int) (first, second *extend.Hit) {
	return &extend.Hit{End: 50}, &extend.Hit{Start: index.TextPos(insert - 50), End: index.TextPos(insert), Strand: seq.Reverse}
}

// learn gives a batch its turn, and returns its model and how many of its slices were surveyed.
func (s shape) learn(turn Turn) (_ *Library, surveyed int) {
	batches := []Batch{{Group: s.group, Survey: func(slice int, sample *Sample) bool {
		if slice >= s.slices {
			return false
		}
		surveyed++
		sample.Paired = true
		for range s.pairs {
			sample.Inserts.Add(pairOf(s.insert))
			sample.Errors.Reads += 2
			sample.Errors.Bases['I'] += 100
			sample.Errors.Mismatches['I'] += s.mismatches
		}
		return true
	}}}
	turn.Libraries(batches)
	return batches[0].Library, surveyed
}

func TestEachReadGroupHasItsOwnPool(t *testing.T) {
	var run Run
	shape{"a", 1, 100, 2000, 0}.learn(run.Next(""))
	shape{"b", 1, 100, 5000, 5}.learn(run.Next(""))
	a, _ := shape{group: "a"}.learn(run.Next(""))
	b, _ := shape{group: "b"}.learn(run.Next(""))
	c, _ := shape{group: "c"}.learn(run.Next(""))
	if !a.Pairs.Proper(pairOf(2000)) || a.Pairs.Proper(pairOf(5000)) || !b.Pairs.Proper(pairOf(5000)) || b.Pairs.Proper(pairOf(2000)) {
		t.Errorf("the groups reach %d and %d bases", a.Pairs.Reach(), b.Pairs.Reach())
	}
	if a.Evidence.Mismatch['I'] <= b.Evidence.Mismatch['I'] || *c != *Unknown(model.Untreated) {
		t.Errorf("a mismatch costs %d, %d and %d", a.Evidence.Mismatch['I'], b.Evidence.Mismatch['I'], c.Evidence.Mismatch['I'])
	}
}

func TestAPoolFollowsAChangeOfLane(t *testing.T) {
	var run Run
	shape{"", 1, poolSize, 2000, 5}.learn(run.Next(""))
	got, _ := shape{"", 1, poolSize, 5000, 0}.learn(run.Next(""))
	if want, _ := (shape{"", 1, poolSize, 5000, 0}).learn(new(Run).Next("")); *got != *want {
		t.Error("the first lane is still remembered")
	}
}

func TestBatchesAreSurveyedOnlyAsFarAsNeeded(t *testing.T) {
	for _, c := range []struct {
		name                             string
		first, pairs, before, wantSlices int
	}{
		{"the first fills the pool", 0, poolSize / 8, 0, 8},
		{"a later one adds a slice", 0, poolSize / 8, 1, 1},
		{"scarce pairs are looked for everywhere", model.MinInserts, 0, patientBatches - 2, 20},
		{"but not for ever", model.MinInserts, 0, patientBatches - 1, 1},
		{"nor once there are enough", 0, 2, eagerBatches, 1},
		{"none at all are looked for a while", 0, 0, eagerBatches, 20},
		{"and then given up", 0, 0, 2 * eagerBatches, 1},
	} {
		var run Run
		shape{"", 1, c.first, 300, 1}.learn(run.Next(""))
		batch := shape{"", 20, c.pairs, 300, 1}
		for range c.before {
			batch.learn(run.Next(""))
		}
		if _, got := batch.learn(run.Next("")); got != c.wantSlices {
			t.Errorf("%s: %d slices are surveyed, want %d", c.name, got, c.wantSlices)
		}
	}
}

func TestTurnsArePooledInTheirOrder(t *testing.T) {
	const turns = 12
	batch := func(i int) shape { return shape{"", 1, 10 + i, 300 + 10*i, float32(i)} }
	var inOrder, atOnce Run
	var got, want [turns]*Library
	var given [turns]Turn
	for i := range turns {
		want[i], _ = batch(i).learn(inOrder.Next(""))
		given[i] = atOnce.Next("")
	}
	var group sync.WaitGroup
	for i := turns - 1; i >= 0; i-- {
		group.Go(func() { got[i], _ = batch(i).learn(given[i]) })
	}
	group.Wait()
	for i := range turns {
		if *got[i] != *want[i] {
			t.Errorf("turn %d has another model", i)
		}
	}
}
