// Package console writes notes, warnings and progress to standard error.
package console

import (
	"fmt"
	"io"
	"os"
	"strconv"
	"strings"
	"sync"
	"time"
	"unicode"

	"github.com/cheggaaa/pb/v3"
	"golang.org/x/term"
)

// Level says how much is printed. Errors always are.
type Level int

// Each level includes those before it.
const (
	Errors Level = iota
	Warnings
	Notes
	Details
)

const (
	// redrawInterval and logInterval trade freshness for noise, on a terminal and in a log.
	redrawInterval = 100 * time.Millisecond
	logInterval    = 15 * time.Second
	// maxWidth is the most columns that a bar takes with its text.
	maxWidth = 100

	boundedBar   pb.ProgressBarTemplate = `{{string . "label"}} {{percent . "%.0f%%"}} {{bar .}} {{rtime . "%s left" "%s" ""}}`
	unboundedBar pb.ProgressBarTemplate = `{{string . "label"}} {{cycle . "|" "/" "-" "\\"}}`
)

// Console is safe for concurrent use.
type Console struct {
	mutex    sync.Mutex
	out      io.Writer
	terminal bool
	level    Level
	now      func() time.Time
	shownAt  time.Time
	bar      *pb.ProgressBar
	barStage string
	// drawn is the number of columns that the bar covers now.
	drawn int
	// held has the lines that were kept back while holding.
	held    []string
	holding bool
}

// New returns a Console that prints to out at the level Notes.
func New(out *os.File) *Console {
	terminal := term.IsTerminal(int(out.Fd())) && os.Getenv("TERM") != "dumb"
	return &Console{out: out, terminal: terminal, level: Notes, now: time.Now, shownAt: time.Now()}
}

// SetLevel chooses what is printed from now on.
func (c *Console) SetLevel(level Level) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.level = level
}

// Hold keeps all lines back and drops progress, for when they would land among the results.
func (c *Console) Hold() {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.holding = true
}

// TakeHeld returns the lines that were kept back since the last call.
func (c *Console) TakeHeld() (lines []string) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	lines, c.held = c.held, nil
	return lines
}

// Errorf prints why the run failed, and silences all but errors so that it stays the last line.
// Nothing is held back any longer, as the results are void.
func (c *Console) Errorf(format string, args ...any) {
	c.mutex.Lock()
	for _, line := range c.held {
		_, _ = fmt.Fprintln(c.out, line)
	}
	c.held, c.holding = nil, false
	c.mutex.Unlock()
	c.SetLevel(Errors)
	c.print(Errors, "error: "+format, args)
}

// Warnf prints something that the user should check.
func (c *Console) Warnf(format string, args ...any) { c.print(Warnings, "warning: "+format, args) }

// Notef prints what is going on.
func (c *Console) Notef(format string, args ...any) { c.print(Notes, format, args) }

// Detailf prints what only helps in tracking down a problem.
func (c *Console) Detailf(format string, args ...any) { c.print(Details, format, args) }

func (c *Console) print(level Level, format string, args []any) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if level <= c.level {
		c.clearBar()
		c.line(fmt.Sprintf(format, args...))
	}
}

// line escapes control characters, which file names and file contents may bring.
func (c *Console) line(text string) {
	var line strings.Builder
	line.WriteString("wavelign: ")
	for _, r := range text {
		if unicode.IsControl(r) {
			line.WriteString(strings.Trim(strconv.QuoteRune(r), "'"))
		} else {
			line.WriteRune(r)
		}
	}
	if c.holding {
		c.held = append(c.held, line.String())
	} else {
		_, _ = fmt.Fprintln(c.out, line.String())
	}
}

// Progress reports that done of a stage's total steps are finished; total is 0 when unknown.
// It draws a bar on a terminal and prints an occasional line elsewhere. Calling it often is cheap.
func (c *Console) Progress(stage string, done, total int64) { c.ProgressWith(stage, "", done, total) }

// ProgressWith is Progress with a few words, such as a count, after the stage's name.
func (c *Console) ProgressWith(stage, detail string, done, total int64) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	interval := logInterval
	if c.terminal {
		interval = redrawInterval
	}
	if c.level < Notes || c.holding || c.now().Sub(c.shownAt) < interval {
		return
	}
	c.shownAt = c.now()
	label := stage
	if detail != "" {
		label += ": " + detail
	}
	done = min(done, total)
	switch {
	case c.terminal:
		c.draw(stage, label, done, total)
	case total > 0:
		c.line(fmt.Sprintf("%s (%.0f%%)", label, 100*float64(done)/float64(total)))
	default:
		c.line(label)
	}
}

func (c *Console) draw(stage, label string, done, total int64) {
	if c.bar == nil || stage != c.barStage {
		template := unboundedBar
		if total > 0 {
			template = boundedBar
		}
		c.bar, c.barStage = template.New(0).SetMaxWidth(maxWidth), stage
	}
	line := c.bar.Set("label", label).SetTotal(total).SetCurrent(done).String()
	// A line that wrapped could not be drawn over.
	line = pb.StripString(line, c.bar.Width())
	_, _ = fmt.Fprintf(c.out, "\r%-*s", c.drawn, line)
	c.drawn = pb.CellCount(line)
}

// EndProgress takes the bar off the terminal.
func (c *Console) EndProgress() {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.clearBar()
	c.bar = nil
}

func (c *Console) clearBar() {
	if c.drawn > 0 {
		_, _ = fmt.Fprintf(c.out, "\r%*s\r", c.drawn, "")
		c.drawn = 0
	}
}
