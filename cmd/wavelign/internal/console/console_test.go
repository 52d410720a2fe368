package console

import (
	"strings"
	"testing"
	"time"
)

func testConsole(terminal bool) (c *Console, out *strings.Builder, clock *time.Time) {
	out, clock = new(strings.Builder), new(time.Time)
	return &Console{out: out, terminal: terminal, level: Notes, now: func() time.Time { return *clock }}, out, clock
}

func TestALogGetsOccasionalLinesAndTheErrorLast(t *testing.T) {
	c, out, clock := testConsole(false)
	for done := range int64(5) {
		c.ProgressWith("mapping", "7 reads", done, 4)
		*clock = clock.Add(logInterval / 2)
	}
	c.Errorf("%s: broken", "a\nb\x1b")
	c.Warnf("too late")
	want := "wavelign: mapping: 7 reads (50%)\nwavelign: mapping: 7 reads (100%)\nwavelign: error: a\\nb\\x1b: broken\n"
	if out.String() != want {
		t.Errorf("got %q", out)
	}
}

func TestATerminalGetsABarThatMakesWayForLines(t *testing.T) {
	c, out, clock := testConsole(true)
	*clock = clock.Add(redrawInterval)
	c.Progress("sorting", 1, 2)
	c.Notef("done")
	if got := out.String(); !strings.Contains(got, "sorting 50% [--") || !strings.HasSuffix(got, "  \rwavelign: done\n") {
		t.Errorf("got %q", got)
	}
}

func TestQuietKeepsWarnings(t *testing.T) {
	c, out, clock := testConsole(true)
	c.SetLevel(Warnings)
	*clock = clock.Add(time.Hour)
	c.Progress("mapping", 1, 2)
	c.Notef("note")
	c.Warnf("careful")
	if out.String() != "wavelign: warning: careful\n" {
		t.Errorf("got %q", out)
	}
}

func TestHeldLinesComeOutOnlyWithAnError(t *testing.T) {
	c, out, clock := testConsole(false)
	c.Hold()
	*clock = clock.Add(time.Hour)
	c.Progress("mapping", 1, 2)
	c.Warnf("early")
	if held := c.TakeHeld(); len(held) != 1 || held[0] != "wavelign: warning: early" || out.Len() > 0 {
		t.Errorf("held %q and printed %q", held, out)
	}
	c.Warnf("late")
	c.Errorf("broken")
	if out.String() != "wavelign: warning: late\nwavelign: error: broken\n" {
		t.Errorf("got %q", out)
	}
}
