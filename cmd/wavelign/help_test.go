package main

import (
	"regexp"
	"strings"
	"testing"
)

func TestEveryCommandShowsAnExample(t *testing.T) {
	for _, command := range commands() {
		_, example, _ := strings.Cut(commandHelp(command), "\nExample:\n  ")
		example, _, _ = strings.Cut(example, "\n\n")
		if !strings.Contains(example, "wavelign "+command.Name) {
			t.Errorf("the help of %s has no example of it", command.Name)
		}
	}
}

func TestFlagsAreDescribedInSentences(t *testing.T) {
	sentences := regexp.MustCompile("^[A-Z][^`|]*\\.$")
	for _, command := range commands() {
		for _, doc := range flagDocs(command) {
			if !sentences.MatchString(doc.usage) {
				t.Errorf("%s %s: %q is not a sentence", command.Name, doc.form(), doc.usage)
			}
		}
	}
}

func TestSizes(t *testing.T) {
	const refused = 0
	for text, want := range map[string]byteSize{
		"500M": 500 << 20, "1.5g": 3 << 29, "2GiB": 2 << 30, "64 KB": 64 << 10, "4096": 4096,
		"": refused, "0": refused, "-1G": refused, "1,5G": refused, "G": refused, "99999999999T": refused,
	} {
		var got byteSize
		if err := got.Set(text); got != want || (err != nil) != (want == refused) {
			t.Errorf("%q: got %d, %v", text, got, err)
		}
	}
}
