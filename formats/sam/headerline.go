package sam

import (
	"errors"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

// HeaderLine is one well-formed line of a header.
type HeaderLine struct{ text string }

// keyTags gives the field that tells apart the lines of one kind.
var keyTags = map[string]string{"SQ": "SN", "RG": "ID", "PG": "ID"}

// ParseHeaderLine checks the form of a line, given without its end. Values are kept as they are
// spelled; only a read group's ID must be ASCII, as records repeat it.
func ParseHeaderLine(text string) (HeaderLine, error) {
	line := HeaderLine{text}
	if err := line.check(); err != nil {
		return HeaderLine{}, fmt.Errorf("header line %q: %w", text, err)
	}
	return line, nil
}

func (l HeaderLine) check() error {
	if !utf8.ValidString(l.text) || strings.ContainsFunc(l.text, func(c rune) bool { return c != '\t' && unicode.IsControl(c) }) {
		return errors.New("it holds a line break, a control character or text that is not UTF-8")
	}
	switch start, _, ok := strings.Cut(l.text, "\t"); {
	case ok && start == "@CO":
		return nil
	case !ok || start != "@HD" && start != "@SQ" && start != "@RG" && start != "@PG":
		return errors.New("it must start with @HD, @SQ, @RG, @PG or @CO and a tab")
	}
	seen := map[string]bool{}
	for _, field := range l.fields() {
		if len(field) < 4 || !isTag(field[0], field[1]) || field[2] != ':' {
			return fmt.Errorf("field %q is not a two-letter tag, a colon and a value", field)
		}
		if seen[field[:2]] {
			return fmt.Errorf("it has two %s fields", field[:2])
		}
		seen[field[:2]] = true
	}
	if key, ok := keyTags[l.Kind()]; ok && !seen[key] {
		return fmt.Errorf("it has no %s field", key)
	}
	if l.Kind() == "RG" && strings.ContainsFunc(l.Get("ID"), func(c rune) bool { return c > '~' }) {
		return errors.New("a read group's ID must be ASCII")
	}
	return nil
}

// String returns the line without its end.
func (l HeaderLine) String() string { return l.text }

// Kind returns HD, SQ, RG, PG or CO.
func (l HeaderLine) Kind() string {
	if l.text == "" {
		return ""
	}
	return l.text[1:3]
}

// Get returns the value of the field with the given tag, or "".
func (l HeaderLine) Get(tag string) string {
	for _, field := range l.fields() {
		if value, ok := strings.CutPrefix(field, tag+":"); ok {
			return value
		}
	}
	return ""
}

func (l HeaderLine) fields() []string { return strings.Split(l.text, "\t")[1:] }

// escapeHeaderText spells out whatever would end a field or a line, or is not UTF-8.
func escapeHeaderText(text string) string {
	var escaped strings.Builder
	for len(text) > 0 {
		c, size := utf8.DecodeRuneInString(text)
		if unicode.IsControl(c) || c == '\u2028' || c == '\u2029' || c == utf8.RuneError {
			escaped.WriteString(strings.Trim(fmt.Sprintf("%+q", text[:size]), `"`))
		} else {
			escaped.WriteString(text[:size])
		}
		text = text[size:]
	}
	return escaped.String()
}
