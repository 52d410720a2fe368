package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"runtime"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/wavelign/wavelign/cmd/wavelign/internal/console"
	"github.com/wavelign/wavelign/cmd/wavelign/internal/getopt"
)

// usageError is a mistake on the command line.
type usageError struct{ error }

// usageErrorf returns an error that ends the run with the status for wrong usage.
func usageErrorf(format string, args ...any) error {
	return usageError{fmt.Errorf(format, args...)}
}

// errHelpShown ends a run that had no arguments to work on.
var errHelpShown = errors.New("no arguments")

func newApp() *cli.App {
	// Help is handled here, because the library's own flag would claim the -h of `mem`.
	cli.HelpFlag = nil
	app := &cli.App{
		Name:                      "wavelign",
		Usage:                     "map DNA reads to a reference, and search its index",
		Commands:                  commands(),
		HideHelp:                  true,
		DisableSliceFlagSeparator: true,
		Writer:                    os.Stdout,
		ErrWriter:                 os.Stderr,
		ExitErrHandler:            func(*cli.Context, error) {},
	}
	for _, command := range app.Commands {
		command.HideHelp = true
		command.Before = applySharedFlags
	}
	return app
}

func run(args []string) error {
	app := newApp()
	if len(args) < 2 {
		fmt.Fprint(os.Stderr, programHelp(app))
		return errHelpShown
	}
	name, args := args[1], args[2:]
	switch name {
	case "--version", "-V", "version":
		return printText("wavelign " + programVersion() + "\n")
	case "--help", "-h", "help":
		if len(args) == 0 {
			return printText(programHelp(app))
		}
		name, args = args[0], []string{"--help"}
	}
	command := app.Command(name)
	if slices.Contains(bwaOtherCommands, name) {
		return usageErrorf("bwa %s has no counterpart here; of bwa's commands, wavelign has index and mem", name)
	}
	if command == nil {
		names := make([]string, len(app.Commands))
		for i, command := range app.Commands {
			names[i] = command.Name
		}
		return usageErrorf("unknown command %q; the commands are %s", name, strings.Join(names, ", "))
	}
	if len(args) == 0 && command.ArgsUsage != "" {
		fmt.Fprint(os.Stderr, commandHelp(command))
		return errHelpShown
	}
	err := runCommand(app, command, args)
	if _, ok := errors.AsType[usageError](err); ok {
		return fmt.Errorf("%w (see wavelign %s --help)", err, command.Name)
	}
	return err
}

// runCommand rewrites args in the one form that the library reads correctly.
func runCommand(app *cli.App, command *cli.Command, args []string) error {
	flags := flagsWithHelp(command)
	settings, operands, err := getopt.Split(flags, args)
	if slices.ContainsFunc(settings, func(s getopt.Setting) bool { return s.Flag == flags[len(flags)-1] }) {
		return printText(commandHelp(command))
	}
	if unknown, ok := errors.AsType[getopt.UnknownFlag](err); ok && command.Name == "map" {
		return usageErrorf("%w%s", err, hintFor(string(unknown)))
	} else if err != nil {
		return usageError{err}
	}
	line := []string{app.Name, command.Name}
	for _, setting := range settings {
		line = append(line, "--"+setting.Flag.Names()[0]+"="+setting.Value)
	}
	command.OnUsageError = func(_ *cli.Context, err error, _ bool) error { return explainBadValue(settings, err) }
	return app.Run(slices.Concat(line, []string{"--"}, operands))
}

// explainBadValue names the flag that the library stumbled on as the user spelled it.
func explainBadValue(settings []getopt.Setting, cause error) error {
	for _, setting := range settings {
		trial := flag.NewFlagSet("", flag.ContinueOnError)
		if setting.Flag.Apply(trial) != nil {
			continue
		}
		err := trial.Set(setting.Flag.Names()[0], setting.Value)
		switch setting.Flag.(type) {
		case *cli.IntFlag, *cli.Int64Flag, *cli.UintFlag:
			cause = errors.New("expected a whole number")
		case *cli.Float64Flag:
			cause = errors.New("expected a number")
		case *cli.BoolFlag:
			cause = errors.New("this flag takes no value")
		default:
			cause = err
		}
		if err != nil {
			return usageErrorf("%s %q: %w", setting.Spelling, setting.Value, cause)
		}
	}
	return usageError{cause}
}

// applySharedFlags acts on -t and --quiet for every command that has them.
func applySharedFlags(c *cli.Context) error {
	if c.Bool("quiet") {
		stderr.SetLevel(console.Warnings)
	}
	if c.Value("threads") == nil {
		return nil
	}
	if n := c.Int("threads"); n < 1 || n > maxThreads {
		return usageErrorf("-t %d: expected from 1 to %d threads", n, maxThreads)
	}
	runtime.GOMAXPROCS(min(threads(c), runtime.NumCPU()))
	return nil
}

func printText(text string) error {
	_, err := os.Stdout.WriteString(text)
	return err
}
