// Package getopt reads a command line as GNU getopt does, for flags defined with urfave/cli.
package getopt

import (
	"fmt"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"
)

// Setting is one use of a flag.
type Setting struct {
	Flag cli.Flag
	// Spelling is the flag as the user wrote it, such as -t or --threads.
	Spelling string
	// Value is "true" for a bare switch.
	Value string
}

// UnknownFlag is the error for a flag that is not defined, as the user spelled it.
type UnknownFlag string

func (f UnknownFlag) Error() string { return "unknown flag " + string(f) }

// Split divides args into flags and operands. It takes joined values (-t8), grouped switches
// (-SP5M) and flags after operands; all after "--" are operands.
func Split(flags []cli.Flag, args []string) (settings []Setting, operands []string, err error) {
	s := splitter{flags: flags, rest: args}
	for len(s.rest) > 0 && err == nil {
		switch arg := s.take(); {
		case arg == "--":
			return s.settings, append(operands, s.rest...), nil
		case strings.HasPrefix(arg, "--"):
			name, value, joined := strings.Cut(arg, "=")
			_, err = s.add(name, value, joined)
		case len(arg) > 1 && arg[0] == '-':
			err = s.group(arg)
		default:
			operands = append(operands, arg)
		}
	}
	return s.settings, operands, err
}

// TakesValue reports whether flag needs a value.
func TakesValue(flag cli.Flag) bool {
	documented, ok := flag.(cli.DocGenerationFlag)
	return ok && documented.TakesValue()
}

// Spell returns a flag's name with its dashes.
func Spell(name string) string {
	if len(name) == 1 {
		return "-" + name
	}
	return "--" + name
}

type splitter struct {
	flags    []cli.Flag
	rest     []string
	settings []Setting
}

func (s *splitter) take() string {
	arg := s.rest[0]
	s.rest = s.rest[1:]
	return arg
}

func (s *splitter) find(spelling string) cli.Flag {
	for _, flag := range s.flags {
		if slices.ContainsFunc(flag.Names(), func(name string) bool { return Spell(name) == spelling }) {
			return flag
		}
	}
	return nil
}

func (s *splitter) group(arg string) error {
	// Read as a group, -output would quietly write to a file named "utput".
	if name, _, _ := strings.Cut(arg, "="); s.find("-"+name) != nil {
		return fmt.Errorf("%s needs two dashes: -%s", name, name)
	}
	for i, letter := range arg[1:] {
		spelling, value := "-"+string(letter), arg[i+2:]
		if flag := s.find(spelling); flag == nil || !TakesValue(flag) {
			value = ""
		}
		if tookValue, err := s.add(spelling, value, value != ""); tookValue || err != nil {
			return err
		}
	}
	return nil
}

func (s *splitter) add(spelling, value string, joined bool) (tookValue bool, err error) {
	flag := s.find(spelling)
	switch {
	case flag == nil:
		return false, UnknownFlag(spelling)
	case joined:
	case !TakesValue(flag):
		value = "true"
	case len(s.rest) == 0:
		return false, fmt.Errorf("%s needs a value", spelling)
	default:
		value = s.take()
	}
	s.settings = append(s.settings, Setting{flag, spelling, value})
	return TakesValue(flag), nil
}
