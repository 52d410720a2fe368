package main

import (
	"fmt"
	"os"

	"github.com/wavelign/wavelign/cmd/wavelign/internal/sink"
)

// heldAsComments returns the messages that were kept out of the output, as lines for its header.
func heldAsComments(format sink.Format) (lines []string) {
	if format == sink.PAF {
		return nil
	}
	for _, message := range stderr.TakeHeld() {
		lines = append(lines, "@CO\t"+message)
	}
	return lines
}

// showHeld gives the messages that came too late for the header to the terminal, if there is one.
func showHeld() {
	messages := stderr.TakeHeld()
	if len(messages) == 0 {
		return
	}
	terminal, err := os.OpenFile("/dev/tty", os.O_WRONLY, 0)
	if err != nil {
		return
	}
	for _, message := range messages {
		_, _ = fmt.Fprintln(terminal, message)
	}
	_ = terminal.Close()
}
