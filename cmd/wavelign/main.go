// Wavelign maps DNA reads to a reference and searches the reference's index.
package main

import (
	"errors"
	"os"
	"syscall"

	"github.com/urfave/cli/v2"

	"github.com/wavelign/wavelign/cmd/wavelign/internal/cleanup"
	"github.com/wavelign/wavelign/cmd/wavelign/internal/console"
)

const (
	exitFailure = 1
	exitUsage   = 2
	// exitSignal plus a signal's number is how shells report a process that the signal ended.
	exitSignal = 128
)

// stderr takes every note, warning and progress report.
var stderr = console.New(os.Stderr)

// commands lists the commands in the order that help shows them. Each has a one-line Usage, an
// ArgsUsage, and a Description that ends in "Example:" and indented command lines.
func commands() []*cli.Command {
	return []*cli.Command{
		indexCommand(),
		mapCommand(),
		memCommand(),
		countCommand(),
		locateCommand(),
		extractCommand(),
		infoCommand(),
		verifyCommand(),
		manCommand(),
		completionCommand(),
	}
}

func main() {
	explainCrashes()
	stopOnSignals()
	err := cleanup.Catch(func() error { return run(os.Args) })
	// A signal that is removing the run's files may be the cause of err, and ends the process first.
	cleanup.Wait()
	status := report(err)
	cleanup.Exit(func() { os.Exit(status) })
}

// report prints err, if there is anything to say, and returns the exit status.
func report(err error) int {
	stderr.EndProgress()
	switch {
	case err == nil:
		showHeld()
		return 0
	case errors.Is(err, syscall.EPIPE):
		return exitSignal + int(syscall.SIGPIPE)
	case errors.Is(err, errHelpShown):
		return exitUsage
	}
	if fault, ok := errors.AsType[*cleanup.Fault](err); ok {
		_, _ = os.Stderr.Write(fault.Stack)
	}
	stderr.Errorf("%v", err)
	if _, ok := errors.AsType[usageError](err); ok {
		return exitUsage
	}
	return exitFailure
}
