// Wavelign maps DNA reads to a reference and searches the reference's index.
package main

import (
	"errors"
	"os"
	"os/signal"
	"syscall"
	"time"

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
	stderr.Errorf("%v", err)
	if _, ok := errors.AsType[usageError](err); ok {
		return exitUsage
	}
	return exitFailure
}

// stopOnSignals removes temporary files before a signal ends the process.
func stopOnSignals() {
	// A closed pipe then shows as a write error, which unwinds like any other.
	signal.Ignore(syscall.SIGPIPE)
	signals := make(chan os.Signal, 1)
	for _, stop := range []os.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP} {
		if !signal.Ignored(stop) { // as under nohup
			signal.Notify(signals, stop)
		}
	}
	go func() {
		received := (<-signals).(syscall.Signal)
		cleanup.Exit(func() {
			// Dying of the signal itself is what stops the loop of a calling shell.
			signal.Reset(received)
			_ = syscall.Kill(os.Getpid(), received)
			time.Sleep(time.Second)
			os.Exit(exitSignal + int(received))
		})
	}()
}
