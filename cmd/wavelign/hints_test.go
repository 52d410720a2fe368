package main

import (
	"regexp"
	"strings"
	"testing"
)

func TestHintsNameOnlyFlagsThatMapHas(t *testing.T) {
	flagInText := regexp.MustCompile(` --?([\w-]+)`)
	for _, mapper := range otherMappers {
		seen := map[string]bool{}
		for flags, text := range mapper.advice {
			text, _, _ = strings.Cut(text, "samtools")
			for _, named := range flagInText.FindAllStringSubmatch(text, -1) {
				if flagNamed(mapCommand(), named[1]) == nil {
					t.Errorf("%s %s: map has no%s", mapper.name, flags, named[0])
				}
			}
			for flag := range strings.FieldsSeq(flags) {
				if seen[flag] {
					t.Errorf("%s %s has two hints", mapper.name, flag)
				}
				seen[flag] = true
			}
		}
	}
}
