// Compare measures the size and speed of wavelign's index beside the classic designs and SDSL.
//
// It prints a Markdown table and draws a plot. Texts and built indexes are kept in the work
// directory, so a second run only measures. Every answer that is timed is also checked.
package main

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"
)

// sampleRate is the suffix array sampling of every index; sdsl/driver.cpp has the same number.
const sampleRate = 32

type settings struct {
	dir, plot, texts, indexes string
	limit                     int
	budget                    time.Duration
	prepareOnly               bool
}

func main() {
	log.SetFlags(log.Ltime)
	var s settings
	flag.StringVar(&s.dir, "dir", "build/bench-index", "keep packages, texts and indexes in this `directory`")
	flag.StringVar(&s.plot, "plot", "", "draw the plot to this SVG `file` (default: comparison.svg in the directory)")
	flag.StringVar(&s.texts, "texts", "", "use only these texts, such as dna,english")
	flag.StringVar(&s.indexes, "indexes", "", "use only these indexes, such as compact,sdsl-rrr")
	flag.IntVar(&s.limit, "limit", 0, "cut each text to this many symbols, for a trial")
	flag.DurationVar(&s.budget, "budget", 600*time.Millisecond, "time to spend on each figure")
	flag.BoolVar(&s.prepareOnly, "prepare", false, "build what is missing and measure nothing")
	flag.Parse()
	if flag.NArg() > 0 || s.budget <= 0 || s.limit != 0 && s.limit < minTextLen {
		log.Fatalf("expected only flags, a positive -budget and a -limit of at least %d; see -help", minTextLen)
	}
	if err := run(s); err != nil {
		log.Fatal(err)
	}
}

func run(s settings) error {
	sources, errTexts := choose(textSources, s.texts, func(t textSource) string { return t.id })
	contenders, errIndexes := choose(allContenders(s.dir), s.indexes, func(c contender) string { return c.id })
	if err := errors.Join(errTexts, errIndexes); err != nil {
		return err
	}
	var texts []*text
	for _, source := range sources {
		t, err := prepare(s, source, contenders)
		if err != nil {
			return fmt.Errorf("%s: %w", source.id, err)
		}
		texts = append(texts, t)
	}
	if s.prepareOnly {
		return nil
	}
	runtime.GOMAXPROCS(1)
	var results []textResult
	for _, t := range texts {
		log.Printf("measuring %s", t.id)
		result := textResult{text: t}
		for _, c := range contenders {
			runtime.GC()
			measured, err := c.measure(t, filepath.Join(t.dir, c.file), s.budget)
			if err != nil {
				return fmt.Errorf("%s on %s: %w", c.id, t.id, err)
			}
			result.rows = append(result.rows, row{c, measured})
		}
		results = append(results, result)
	}
	if _, err := os.Stdout.WriteString(table(results)); err != nil {
		return err
	}
	var svg bytes.Buffer
	if err := drawPlot(&svg, results); err != nil {
		return err
	}
	if s.plot == "" {
		s.plot = filepath.Join(s.dir, "comparison.svg")
	}
	return os.WriteFile(s.plot, svg.Bytes(), 0o666)
}

// choose keeps the items that a comma-separated list names, or all if it is empty.
func choose[T any](all []T, list string, id func(T) string) ([]T, error) {
	if list == "" {
		return all, nil
	}
	var known []string
	for _, item := range all {
		known = append(known, id(item))
	}
	var chosen []T
	for name := range strings.SplitSeq(list, ",") {
		i := slices.Index(known, name)
		if i < 0 {
			return nil, fmt.Errorf("%q is not one of %s", name, strings.Join(known, ", "))
		}
		chosen = append(chosen, all[i])
	}
	return chosen, nil
}

// prepare makes whatever the directory lacks of a text, its queries and its indexes.
func prepare(s settings, source textSource, contenders []contender) (*text, error) {
	t, err := loadText(s, source)
	if err != nil {
		return nil, err
	}
	defer t.forgetSuffixes()
	if err := t.loadWorkload(); err != nil {
		return nil, err
	}
	for _, c := range contenders {
		if err := cached(filepath.Join(t.dir, c.file), func(path string) error { return c.build(t, path) }); err != nil {
			return nil, fmt.Errorf("%s: %w", c.id, err)
		}
	}
	return t, nil
}

// cached makes the file at path unless it is there. A name such as compact@1f2e replaces
// any other that differs only after the @, which marks the version of the code that made it.
func cached(path string, create func(path string) error) error {
	if _, err := os.Stat(path); err == nil {
		return nil
	}
	log.Printf("making %s", path)
	dir, name := filepath.Split(path)
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	if stem, _, versioned := strings.Cut(name, "@"); versioned {
		files, err := os.ReadDir(dir)
		for _, file := range files {
			if strings.HasPrefix(file.Name(), stem+"@") {
				err = errors.Join(err, os.Remove(dir+file.Name()))
			}
		}
		if err != nil {
			return err
		}
	}
	if err := create(path + ".partial"); err != nil {
		return err
	}
	return os.Rename(path+".partial", path)
}
