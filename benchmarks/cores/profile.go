package main

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/google/pprof/profile"
)

const (
	module = "github.com/wavelign/wavelign/"
	// inTurn is where batches teach each other, one at a time. It lies inside the aligner, which
	// wavelign counts as shared.
	inTurn = module + "align/internal/library.(*pool).take"
	// inStage runs all work that a stage claims.
	inStage = module + "cmd/wavelign/internal/cores.Stage.Do"
)

// sampled holds the CPU seconds that only a profile can tell.
type sampled struct {
	learning float64
	// unclaimed is outside all stages, and is neither Go's runtime nor the opening of the index.
	unclaimed float64
}

func (b *bench) readProfile(file string) (s sampled, err error) {
	program, programErr := os.ReadFile(b.wavelign)
	data, dataErr := os.ReadFile(filepath.Join(b.scratch, file))
	if err := errors.Join(programErr, dataErr); err != nil {
		return s, err
	}
	if !bytes.Contains(program, []byte(inTurn+"\x00")) {
		return s, fmt.Errorf("%s has no function %s; name the one that has taken its place", b.wavelign, inTurn)
	}
	p, err := profile.ParseData(data)
	if err != nil {
		return s, err
	}
	for _, sample := range p.Sample {
		var stack []string
		for _, location := range sample.Location {
			for _, line := range location.Line {
				stack = append(stack, line.Function.Name)
			}
		}
		s.add(stack, time.Duration(sample.Value[len(sample.Value)-1]).Seconds())
	}
	return s, nil
}

func (s *sampled) add(stack []string, seconds float64) {
	isOutsideRun := func(function string) bool {
		return strings.HasPrefix(function, module+"index") || strings.HasPrefix(function, "runtime/pprof.")
	}
	isNotRuntime := func(function string) bool {
		// The runtime's assembly has no package in its names.
		return strings.Contains(function, ".") && !strings.HasPrefix(function, "runtime.") && !strings.HasPrefix(function, "internal/")
	}
	switch {
	case slices.Contains(stack, inTurn):
		s.learning += seconds
	case slices.Contains(stack, inStage), slices.ContainsFunc(stack, isOutsideRun):
	case slices.ContainsFunc(stack, isNotRuntime):
		s.unclaimed += seconds
	}
}
