package main

import (
	"os"
	"path/filepath"
	"slices"

	"github.com/wavelign/wavelign/cmd/wavelign/internal/outfile"
)

// bwaIndexSuffixes name the files of an index of bwa, by which workflows find its prefix.
var bwaIndexSuffixes = []string{".amb", ".ann", ".bwt", ".pac", ".sa"}

const (
	// bwaWideSuffix is what bwa index -6 adds to the reference's name. bwa finds such files without being told.
	bwaWideSuffix = ".64"
	// marker is shorter than the 40 bytes that a .bwt file starts with, so bwa stops at it with an error.
	marker = "wavelign's index is the .wvi file\n"
)

func calledAsBWA() bool { return filepath.Base(os.Args[0]) == "bwa" }

// holdsData reports whether something other than a marker or an empty file is at path.
func holdsData(path string) bool {
	info, err := os.Stat(path)
	if err != nil || info.Size() != int64(len(marker)) {
		return err == nil && (info.Size() > 0 || !info.Mode().IsRegular())
	}
	content, _ := os.ReadFile(path)
	return string(content) != marker
}

func hasIndexOfBWA(prefix string) bool {
	return holdsData(prefix+".bwt") || holdsData(prefix+bwaWideSuffix+".bwt")
}

// writeMarkers leaves a marker under each name of bwa's index, unless bwa's own files are there.
func writeMarkers(prefix string) error {
	if slices.ContainsFunc(bwaIndexSuffixes, func(suffix string) bool { return holdsData(prefix + suffix) }) {
		stderr.Notef("the files of bwa's own index at %s are left as they are", prefix)
		return nil
	}
	for _, suffix := range bwaIndexSuffixes {
		if err := writeMarker(prefix + suffix); err != nil {
			return err
		}
	}
	return nil
}

func writeMarker(path string) error {
	file, err := outfile.Create(path, outfile.Other)
	if err != nil {
		return err
	}
	defer file.Discard()
	if _, err := file.Write([]byte(marker)); err != nil {
		return err
	}
	return outfile.Commit(file)
}
