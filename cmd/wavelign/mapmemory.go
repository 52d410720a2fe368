package main

import (
	"github.com/urfave/cli/v2"

	"github.com/wavelign/wavelign/cmd/wavelign/internal/reads"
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

// shareMemory divides --memory between sorting the output and collating BAM files that are sorted by coordinate.
func (m *mapping) shareMemory(c *cli.Context, ix *index.Index, source *reads.Source, config *sink.Config) {
	if !config.Sort && !source.MayCollate() {
		if c.IsSet("memory") || c.IsSet("tmp-dir") {
			stderr.Notef("--memory and --tmp-dir have no effect without --sort or a sorted BAM file of reads")
		}
		return
	}
	if config.Memory == 0 {
		config.Memory = m.fittingMemory(c, ix)
	}
	if !source.MayCollate() {
		return
	}
	// Without sorting, the other half is left to the batches and blocks on their way.
	scratch := reads.Scratch{Memory: config.Memory / 2, Dir: config.TempDir}
	if config.Sort {
		scratch.Memory = config.Memory / 4
		config.Memory = max(config.Memory/2, sink.MinMemory)
	}
	scratch.Progress = func(done, total int64) {
		stderr.ProgressWith("pairing mates", withCommas(done>>20)+" MiB read", done, total)
	}
	source.SetScratch(scratch)
}

// fittingMemory lowers the default of --memory to what the machine and the job have left beside the open index.
func (m *mapping) fittingMemory(c *cli.Context, ix *index.Index) int64 {
	spare := index.SpareMemory()
	if c.Bool("mmap") {
		// The system counts the pages of a mapped file as free.
		for _, part := range ix.Info().Parts {
			spare -= part.Bytes
		}
	}
	memory := defaultSortMemory(spare, m.sink.Threads)
	if memory < sink.DefaultMemory {
		stderr.Notef("sorting within %d MiB, as only %d MiB are left beside the index", memory>>20, max(spare, 0)>>20)
	}
	return memory
}

func defaultSortMemory(spare int64, threads int) int64 {
	left := spare - spare/othersShare - int64(threads)*mappingThreadBytes
	return min(max(left, leastDefaultMemory), sink.DefaultMemory)
}
