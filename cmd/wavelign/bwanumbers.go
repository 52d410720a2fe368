package main

import (
	"errors"
	"regexp"
	"strconv"
	"strings"
)

var (
	leadingInteger = regexp.MustCompile(`^\s*[-+]?\d+`)
	leadingDecimal = regexp.MustCompile(`^\s*[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?`)
	nextNumber     = regexp.MustCompile(`^([[:punct:]]|,\s*\+?\.?)\d`)
)

// leadingNumbers reads up to most numbers as bwa does: any punctuation mark divides them, and
// reading stops at whatever else comes. It returns the text that was not read.
func leadingNumbers(text string, syntax *regexp.Regexp, most int) (numbers []float64, rest string) {
	for {
		digits := syntax.FindString(text)
		if digits == "" {
			return numbers, text
		}
		number, _ := strconv.ParseFloat(strings.TrimSpace(digits), 64) // one that overflows is infinite
		numbers, text = append(numbers, min(max(number, -maxSetting), maxSetting)), strings.TrimSpace(text[len(digits):])
		if len(numbers) == most || !nextNumber.MatchString(text) {
			return numbers, text
		}
		text = text[1:]
	}
}

// boundedInt is the value of a flag that takes any number, and moves it to within its bounds.
type boundedInt struct{ value, least, most int }

func (b *boundedInt) Set(text string) error {
	numbers, _ := leadingNumbers(text, leadingInteger, 1)
	if len(numbers) == 0 {
		return errors.New("expected a whole number")
	}
	b.value = min(max(int(numbers[0]), b.least), b.most)
	return nil
}

func (b *boundedInt) String() string { return strconv.Itoa(b.value) }
func (b *boundedInt) Get() any       { return b.value }

// moveTowards brings a valid setting as near to wanted as it stays valid.
func moveTowards(setting *int, wanted int, valid func() bool) {
	good, bad := *setting, wanted
	for *setting = wanted; *setting != good; *setting = good + (bad-good)/2 {
		if valid() {
			good = *setting
		} else {
			bad = *setting
		}
	}
}
