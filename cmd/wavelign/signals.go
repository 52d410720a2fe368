package main

import (
	"os"
	"os/signal"
	"slices"
	"syscall"
	"time"

	"golang.org/x/sys/unix"

	"github.com/wavelign/wavelign/cmd/wavelign/internal/cleanup"
)

var (
	// Dying of one of these itself is what stops the loop of a calling shell.
	fatalSignals = []syscall.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP}
	// Go would answer SIGQUIT with a dump and status 2, and would ignore what schedulers send before they kill.
	otherSignals = []syscall.Signal{syscall.SIGQUIT, syscall.SIGXCPU, syscall.SIGUSR1, syscall.SIGUSR2}
)

// stopPatience is how long a stop waits for anything. The reader of standard error may have stalled.
const stopPatience = time.Second

// stopOnSignals removes temporary files and says why before a signal ends the process.
func stopOnSignals() {
	// A closed pipe then shows as a write error, which unwinds like any other.
	signal.Ignore(syscall.SIGPIPE)
	signals := make(chan os.Signal, 1)
	for _, stop := range slices.Concat(fatalSignals, otherSignals) {
		if !signal.Ignored(stop) { // as under nohup
			signal.Notify(signals, stop)
		}
	}
	go func() {
		received := (<-signals).(syscall.Signal)
		cleanup.Exit(func() { exitOn(received) })
	}()
}

func exitOn(received syscall.Signal) {
	exit := func() { os.Exit(exitSignal + int(received)) }
	time.AfterFunc(stopPatience, exit)
	stderr.Errorf("stopped by %s (%v)", unix.SignalName(received), received)
	if !slices.Contains(fatalSignals, received) {
		exit()
	}
	signal.Reset(received)
	_ = syscall.Kill(os.Getpid(), received)
	select {}
}
