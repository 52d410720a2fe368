package model

import (
	"math"
	"testing"
)

func TestSiteOf(t *testing.T) {
	for _, c := range []struct {
		i, length int
		second    bool
		want      Site
	}{
		{0, 50, false, 0}, {11, 50, false, 11}, {12, 50, false, interior}, {37, 50, false, interior}, {38, 50, false, 13}, {49, 50, false, 24},
		{9, 20, false, 9}, {10, 20, false, 15}, {0, 50, true, damageSites},
	} {
		if got := SiteOf(c.i, c.length, c.second); got != c.want {
			t.Errorf("%+v: got %d", c, got)
		}
	}
}

func TestDamageRisesTowardsTheEnds(t *testing.T) {
	var tally DamageTally
	for site := range damageSites {
		tally.Exposed[CToT][site], tally.Changed[CToT][site] = 10_000, 100
	}
	copy(tally.Changed[CToT][:], []float32{4000, 1000, 2000})
	rates := tally.Damage()
	for _, c := range []struct {
		kind Deamination
		site Site
		want float64
	}{
		{CToT, 0, 0.4}, {CToT, 1, 0.15}, {CToT, 2, 0.15}, {CToT, 3, 0.01}, {CToT, interior, 0.01}, {CToT, 24, 0.01},
		{GToA, 24, priorEndDamage + priorInteriorDamage}, {CToT, damageSites + interior, priorInteriorDamage},
	} {
		if got := float64(rates[c.kind][c.site]); math.Abs(got/c.want-1) > 0.02 {
			t.Errorf("%+v: got %g", c, got)
		}
	}
}
