package main

import (
	"github.com/urfave/cli/v2"

	"github.com/wavelign/wavelign/cmd/wavelign/internal/sink"
	"github.com/wavelign/wavelign/index"
)

const (
	// mappingThreadBytes is about what a thread holds for short reads, with its batches.
	mappingThreadBytes = 32 << 20
	// othersShare is the part of the spare memory that is left to the rest of the job, as a divisor.
	othersShare = 4
	// leastDefaultMemory is too little to matter beside the threads, and less would only make more runs on disk.
	leastDefaultMemory = 16 << 20
)

// fitSortMemory lowers the default of --memory to what the machine and the job have left beside the open index.
func (m *mapping) fitSortMemory(c *cli.Context, ix *index.Index) {
	if !m.sink.Sort || m.sink.Memory != 0 {
		return
	}
	spare := index.SpareMemory()
	if c.Bool("mmap") {
		// The system counts the pages of a mapped file as free.
		for _, part := range ix.Info().Parts {
			spare -= part.Bytes
		}
	}
	m.sink.Memory = defaultSortMemory(spare, m.sink.Threads)
	if m.sink.Memory < sink.DefaultMemory {
		stderr.Notef("sorting within %d MiB, as only %d MiB are left beside the index", m.sink.Memory>>20, max(spare, 0)>>20)
	}
}

func defaultSortMemory(spare int64, threads int) int64 {
	left := spare - spare/othersShare - int64(threads)*mappingThreadBytes
	return min(max(left, leastDefaultMemory), sink.DefaultMemory)
}
