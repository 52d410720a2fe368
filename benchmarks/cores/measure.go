package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/google/pprof/profile"
)

// reading is what wavelign map --cpu-stages writes, in CPU seconds.
type reading struct {
	Before, Shared, Rest float64
	Serial               []stage
}

type stage struct {
	Name, Of string
	Seconds  float64
	Overlaps bool
}

func (r *reading) total() float64 {
	total := r.Shared + r.Rest
	for _, s := range r.Serial {
		total += s.Seconds
	}
	return total
}

// inTurn is the function in which batches teach each other, one at a time. It lies inside the
// aligner, which wavelign counts as shared, so its time is taken from a profile.
const inTurn = "align/internal/library.(*pool).take"

func (b *bench) measure(c benchCase) (result, error) {
	stages, err := b.read(c)
	if err != nil {
		return result{}, err
	}
	learning, err := b.timeIn(inTurn, "cpu.prof")
	return newResult(c, stages, learning), err
}

func (b *bench) read(c benchCase) (r reading, err error) {
	input, err := c.input(b)
	if err != nil {
		return r, err
	}
	args := []string{"map", "--quiet", "-t", strconv.Itoa(b.threads), "--cpu-stages", "stages.json", "--cpu-profile", "cpu.prof", b.index}
	command := b.command(b.wavelign, slices.Concat(args, input, strings.Fields(c.flags))...)
	stdout, err := os.Create(filepath.Join(b.scratch, "stdout"))
	if err != nil {
		return r, err
	}
	command.Stdout = stdout
	if err := errors.Join(command.Run(), stdout.Close()); err != nil {
		return r, err
	}
	text, err := os.ReadFile(filepath.Join(b.scratch, "stages.json"))
	if err != nil {
		return r, err
	}
	return r, json.Unmarshal(text, &r)
}

// timeIn returns the seconds that a profile shows in a function and in all that it calls.
func (b *bench) timeIn(function, file string) (float64, error) {
	program, programErr := os.ReadFile(b.wavelign)
	data, dataErr := os.ReadFile(filepath.Join(b.scratch, file))
	if err := errors.Join(programErr, dataErr); err != nil {
		return 0, err
	}
	if !bytes.Contains(program, []byte(function+"\x00")) {
		return 0, fmt.Errorf("%s has no function %s; name the one that has taken its place", b.wavelign, function)
	}
	p, err := profile.ParseData(data)
	if err != nil {
		return 0, err
	}
	isWithin := func(l *profile.Location) bool {
		return slices.ContainsFunc(l.Line, func(line profile.Line) bool { return strings.HasSuffix(line.Function.Name, function) })
	}
	var spent time.Duration
	for _, sample := range p.Sample {
		if slices.ContainsFunc(sample.Location, isWithin) {
			spent += time.Duration(sample.Value[len(sample.Value)-1])
		}
	}
	return spent.Seconds(), nil
}
