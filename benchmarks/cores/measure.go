package main

import (
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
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

func (b *bench) measure(c benchCase) (result, error) {
	stages, err := b.read(c)
	if err != nil {
		return result{}, err
	}
	sampled, err := b.readProfile("cpu.prof")
	return newResult(c, stages, sampled), err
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
