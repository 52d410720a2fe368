package main

import (
	"math"
	"testing"
)

func TestDefaultSortMemory(t *testing.T) {
	for _, c := range []struct{ spareMiB, threads, wantMiB int64 }{
		{math.MaxInt64 >> 20, 64, 2048}, {4000, 2, 2048}, {2000, 2, 1436}, {2000, 32, 476}, {50, 2, 16}, {-500, 2, 16},
	} {
		if got := defaultSortMemory(c.spareMiB<<20, int(c.threads)) >> 20; got != c.wantMiB {
			t.Errorf("%+v: got %d", c, got)
		}
	}
}
