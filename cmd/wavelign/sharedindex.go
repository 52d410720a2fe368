package main

import (
	"errors"
	"fmt"
	"os"
	"sync"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/wavelign/wavelign/cmd/wavelign/internal/cleanup"
	"github.com/wavelign/wavelign/index"
)

// indexCheckInterval is about how long a run goes on with an index that has been overwritten.
const indexCheckInterval = 250 * time.Millisecond

// whileIndexHolds runs work, which uses ix, and fails if the file is overwritten under --mmap meanwhile.
// That then counts as the cause of whatever else went wrong.
func whileIndexHolds(c *cli.Context, ix *index.Index, work func() error) error {
	if !c.Bool("mmap") {
		return work()
	}
	var watching sync.WaitGroup
	done := make(chan struct{})
	watching.Go(func() { exitIfOverwritten(ix, done) })
	err := cleanup.Catch(work)
	close(done)
	watching.Wait()
	if changed := ix.CheckUnchanged(); changed != nil {
		return changed
	}
	// The file may be whole again by now, if the same index was copied over it.
	if fault, ok := errors.AsType[*cleanup.Fault](err); ok && fault.IsOfMemory() {
		return fmt.Errorf("the index of %s was overwritten or could not be read while it was in use; run again", c.Args().First())
	}
	return err
}

// exitIfOverwritten does not wait for the work, as a search in a mixture of two indexes may never end.
func exitIfOverwritten(ix *index.Index, done <-chan struct{}) {
	for ticks := time.Tick(indexCheckInterval); ; {
		select {
		case <-done:
			return
		case <-ticks:
		}
		if err := ix.CheckUnchanged(); err != nil {
			cleanup.Exit(func() { os.Exit(report(err)) })
		}
	}
}
