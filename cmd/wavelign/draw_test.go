package main

import (
	"bytes"
	"crypto/sha256"
	"math/rand/v2"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/rogpeppe/go-internal/testscript"
)

var stretchSyntax = regexp.MustCompile(`\{(\w+):(\d+)-(\d+)(?:/(\d+))?(?: ([ACGT])>([ACGT]))?\}`)

// drawCommand is `draw FILE...`. It replaces each {NAME:FROM-TO} with that stretch, counted from
// zero, of the random sequence that NAME seeds: its other strand if FROM is the greater. With /N
// after TO, every Nth base is wrong. With a space and a change such as C>T last, every such base is changed.
func drawCommand(ts *testscript.TestScript, _ bool, files []string) {
	for _, file := range files {
		text := stretchSyntax.ReplaceAllStringFunc(ts.ReadFile(file), func(stretch string) string {
			match := stretchSyntax.FindStringSubmatch(stretch)
			from, _ := strconv.Atoi(match[2])
			to, _ := strconv.Atoi(match[3])
			period, _ := strconv.Atoi(match[4])
			return strings.ReplaceAll(drawStretch(match[1], from, to, period), match[5], match[6])
		})
		ts.Check(os.WriteFile(ts.MkAbs(file), []byte(text), 0o600))
	}
}

func drawStretch(name string, from, to, period int) string {
	codes := make([]byte, max(from, to))
	_, _ = rand.NewChaCha8(sha256.Sum256([]byte(name))).Read(codes)
	codes, letters := codes[min(from, to):], "ACGT"
	if from > to {
		slices.Reverse(codes)
		letters = "TGCA"
	}
	var bases bytes.Buffer
	for i, code := range codes {
		if period > 0 && (i+1)%period == 0 {
			code++
		}
		bases.WriteByte(letters[code%4])
	}
	return bases.String()
}
