package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/wavelign/wavelign/index"
)

const indexSuffix = ".wvi"

// errNoIndex means that REF can be read, but is no index and has none beside it.
var errNoIndex = errors.New("has no index; build one with wavelign index")

func mmapFlag() cli.Flag {
	return &cli.BoolFlag{Name: "mmap", Usage: "Share one copy of the index with other processes, at some cost in speed."}
}

// openReference is openIndex, but indexes a FASTA file in memory if it has no index.
func openReference(c *cli.Context, ref string) (*index.Index, error) {
	ix, err := openIndex(c, ref)
	if !errors.Is(err, errNoIndex) {
		return ix, err
	}
	options, command := reportingBuildOptions(c), "wavelign index"
	options.Bisulfite = mapsBisulfite(c)
	if options.Bisulfite {
		command += " --bisulfite"
	}
	if hasIndexOfBWA(ref) {
		stderr.Warnf("bwa's index of %s cannot be read, so one is built in memory; to save that time, run once: %s %[1]s", ref, command)
	} else {
		stderr.Notef("%s has no index, so one is built in memory; %s would save it for the next run", ref, command)
	}
	return index.Build(ref, options)
}

// mapsBisulfite reports whether the command seeds bisulfite reads.
func mapsBisulfite(c *cli.Context) bool { return c.String("bisulfite") != "" }

// openForMapping is openReference, with a warning if the index is not made for mapping.
func openForMapping(c *cli.Context, ref string) (*index.Index, error) {
	ix, err := openReference(c, ref)
	if err == nil && ix.QueryOnly() {
		stderr.Warnf("the index of %s lacks the sections for mapping, so this will be slow; rebuild it with wavelign index --layout compact", ref)
	}
	return ix, err
}

// openIndex opens the index that a REF argument stands for: an index file, a FASTA file with
// REF.wvi beside it, or the prefix given to index -p. It obeys -t and --mmap where they exist.
func openIndex(c *cli.Context, ref string) (*index.Index, error) {
	options := index.OpenOptions{Threads: threads(c), Mmap: c.Bool("mmap"), RefuseIfTooLarge: true}
	options.SkipBisulfite = !mapsBisulfite(c) && c.Command.Name != "verify"
	if strings.HasSuffix(ref, indexSuffix) {
		return index.Open(ref, options)
	}
	if isStream(ref) {
		return nil, fmt.Errorf("%s %w", ref, errNoIndex)
	}
	info, statErr := os.Stat(ref)
	isFile := statErr == nil && !info.IsDir()

	ix, err := index.Open(ref+indexSuffix, options)
	switch {
	case err == nil && isFile:
		if err := ix.CheckSource(ref); err != nil {
			return nil, errors.Join(err, ix.Close())
		}
		return ix, nil
	case !errors.Is(err, fs.ErrNotExist):
		return ix, err
	case !isFile && isWidePrefix(ref):
		return openIndex(c, strings.TrimSuffix(ref, bwaWideSuffix))
	case !isFile:
		return nil, missingReference(ref, statErr)
	case info.Size() > 0:
		if ix, err := index.Open(ref, options); !errors.Is(err, index.ErrNotIndex) {
			return ix, err
		}
	}
	return nil, fmt.Errorf("%s %w", ref, errNoIndex)
}

// isWidePrefix reports whether ref is a reference's name with what bwa index -6 adds to it.
func isWidePrefix(ref string) bool {
	plain, found := strings.CutSuffix(ref, bwaWideSuffix)
	return found && exists(plain+indexSuffix)
}

// referenceFiles lists the files that opening ref may read, for checking outputs against them.
func referenceFiles(ref string) []string { return []string{ref, ref + indexSuffix} }

func missingReference(ref string, statErr error) error {
	switch {
	case hasIndexOfBWA(ref):
		return fmt.Errorf("%s is the prefix of an index of bwa, which wavelign cannot read; build its own with wavelign index -p %[1]s REF.fa", ref)
	case exists(ref + ".bwt"):
		return fmt.Errorf("%s.bwt only stands for the index %[1]s%s, which is missing; copy it too, or run wavelign index -p %[1]s REF.fa", ref, indexSuffix)
	}
	if statErr == nil {
		return fmt.Errorf("%s is a directory; name a FASTA file or an index in it", ref)
	}
	return fmt.Errorf("%s: %w, and there is no %s%s either", ref, errors.Unwrap(statErr), ref, indexSuffix)
}

// isStream reports whether path can be read only once.
func isStream(path string) bool {
	info, err := os.Stat(path)
	return path == "-" || err == nil && !info.Mode().IsRegular() && !info.IsDir()
}

func reportingBuildOptions(c *cli.Context) index.BuildOptions {
	return index.BuildOptions{
		CompactIfNeeded: true,
		Threads:         threads(c),
		Progress:        stderr.Progress,
		Warn:            func(message string) { stderr.Warnf("%s", message) },
	}
}
