// Package reads turns the user's read files into batches for the aligner.
//
// Each file is cut into pieces, which any thread unpacks and parses into blocks of records; a joiner
// adds the records that lie between them. Batches borrow from the blocks, and where one ends depends
// on the reads alone: not on the form of the files, nor on timing. The reads of a batch are put
// together and checked by the thread that maps them. BAM that is sorted by coordinate is collated first.
package reads

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/wavelign/wavelign/cmd/wavelign/internal/cores"
	"github.com/wavelign/wavelign/formats/input"
	"github.com/wavelign/wavelign/formats/sam"
)

// Lane is the reads of one file, or of two files of mates.
type Lane struct {
	Reads, Mates string
	// Group is the lane's @RG line, if it has one.
	Group sam.HeaderLine
	// PreferOwnGroups lets a BAM file's read groups stand in place of Group.
	PreferOwnGroups bool
	// Listed says that the lane is one of several.
	Listed bool
}

func (l Lane) hasStream() bool { return isStream(l.Reads) || l.Mates != "" && isStream(l.Mates) }

// Options say how files are read.
type Options struct {
	// Interleaved pairs neighbours that have one name, in lanes without a file of mates.
	Interleaved bool
	// Comments copies each read's comment to its optional fields.
	Comments bool
	// ListComments sets Batch.Comments.
	ListComments bool
	// UMIOf, if not nil, finds the UMI of a read in its name or its optional fields.
	UMIOf func(name, aux []byte) ([]byte, error)
	// Phred64 converts qualities from Phred+64.
	Phred64 bool
	// AsBWA takes /1 off the name of a single read too, and lets one file stand for both mates.
	AsBWA bool
	// AnyLaneOrder lets the batches of several lanes take turns.
	AnyLaneOrder bool
	// BatchFragments, unless it is zero, is the most pairs and single reads in a batch.
	BatchFragments int
	Cores          cores.Pool
	Warnf          func(format string, args ...any)
}

// A lane of gzip feeds about coresPerLane that map. Each open lane holds a few batches in memory.
const coresPerLane, maxOpenLanes = 8, 12

// Source reads lanes one after another, or by turns if it may. With many cores it starts on several at once.
type Source struct {
	options Options
	lanes   []Lane
	size    int64
	stop    context.CancelFunc
	ctx     context.Context // the lifetime of the files' goroutines
	// A seam is far smaller than a piece, so their blocks are kept apart.
	pieces, seams blockPool

	// open holds up to width lanes, which are those before lanes[next] that have not ended.
	open        []*laneReader
	width, next int
	// byTurns says that lanes have nothing to do with each other, so that their batches may mix.
	byTurns bool
	// finished counts the stored bytes of earlier lanes, and consumed those of all.
	finished int64
	consumed atomic.Int64
	warned   sync.Map

	// groupIDs holds those that the output gives to the read groups of each BAM file after the first lane.
	groupIDs [][]string
	// mayCollate says that a lane is sorted by coordinate, or is a pipe that is yet to be opened.
	mayCollate bool
	scratch    Scratch
	// begun is closed by the first Next, and so once scratch is settled.
	begun chan struct{}
}

// Open checks that all files are there and starts reading the first lane. It waits for no pipe.
func Open(lanes []Lane, options Options) (*Source, error) {
	s := &Source{options: options, lanes: lanes, groupIDs: make([][]string, len(lanes)), begun: make(chan struct{})}
	s.width = min(1+cap(options.Cores)/coresPerLane, maxOpenLanes, len(lanes))
	s.byTurns = options.AnyLaneOrder && !slices.ContainsFunc(lanes, func(l Lane) bool { return l.Group.Kind() == "" || l.hasStream() })
	if err := s.checkFiles(); err != nil {
		return nil, err
	}
	s.ctx, s.stop = context.WithCancel(context.Background())
	s.openNextLane()
	for _, file := range s.open[0].files() {
		if !isStream(file.path) {
			if err := file.awaitStart(); err != nil {
				s.Close()
				return nil, err
			}
		}
	}
	return s, nil
}

// Paths lists the files of lanes.
func Paths(lanes []Lane) []string {
	var paths []string
	for _, lane := range lanes {
		paths = append(paths, lane.Reads)
		if lane.Mates != "" {
			paths = append(paths, lane.Mates)
		}
	}
	return paths
}

func stat(path string) (os.FileInfo, error) {
	if path == "-" {
		return os.Stdin.Stat()
	}
	return os.Stat(path)
}

// isStream reports whether path can be read only once, and may make its reader wait.
func isStream(path string) bool {
	info, err := stat(path)
	return path == "-" || err == nil && !info.Mode().IsRegular() && !info.IsDir()
}

func (s *Source) checkFiles() error {
	var seen []os.FileInfo
	sizeKnown := true
	for _, path := range Paths(s.lanes) {
		if !isStream(path) {
			file, err := input.Open(path)
			if err != nil {
				return err
			}
			_ = file.Close()
		}
		info, err := stat(path)
		if err != nil {
			return err
		}
		for _, earlier := range seen {
			if os.SameFile(info, earlier) && (info.Size() > 0 && !s.options.AsBWA || info.Mode()&os.ModeNamedPipe != 0) {
				return fmt.Errorf("%s: this file is given twice; name each file once, and use -p if it holds both mates", path)
			}
		}
		seen = append(seen, info)
		s.size += info.Size()
		sizeKnown = sizeKnown && info.Mode().IsRegular()
	}
	if !sizeKnown {
		s.size = 0
	}
	return nil
}

// HeaderLines returns the lines that the lanes add to the output's header. Call it before Next.
func (s *Source) HeaderLines() ([]string, error) {
	var lines []string
	groupLines := map[string]string{}
	for i, lane := range s.lanes {
		var own *bamHeader
		var err error
		switch {
		case i == 0 && lane.Mates == "":
			err = s.open[0].reads.awaitStart()
			own = s.open[0].reads.header
		case lane.Mates == "" && !isStream(lane.Reads):
			own, err = peekBAMHeader(lane)
		default:
			// A later pipe cannot be opened yet, so its own groups could not reach the header.
			s.lanes[i].PreferOwnGroups = false
			s.mayCollate = s.mayCollate || lane.Mates == ""
		}
		if err != nil {
			return nil, err
		}
		known := len(lines)
		if own != nil && i > 0 {
			if oldID, newID := own.renameClashes(groupLines); oldID != "" {
				s.warnOnce("%s: the read group %q becomes %q, as an earlier lane has another with that ID", lane.Reads, oldID, newID)
			}
			s.groupIDs[i] = own.groupIDs
		}
		if own != nil {
			s.mayCollate = s.mayCollate || own.isSorted
			lines = append(lines, own.lines...)
			if own.fault != nil {
				s.warnOnce("%s: a line of the header is left out: %v", lane.Reads, own.fault)
			}
		}
		// What is learnt of a BAM file's own read groups may carry over to the next lane.
		s.byTurns = s.byTurns && !own.hasGroups()
		if lane.Group.Kind() != "" && !own.hasGroups() {
			lines = append(lines, lane.Group.String())
		}
		for _, line := range lines[known:] {
			if strings.HasPrefix(line, "@RG") {
				groupLines[fieldOf(line, "ID")] = line
			}
		}
	}
	return lines, nil
}

// MayCollate reports whether a lane may need Scratch. Call it after HeaderLines.
func (s *Source) MayCollate() bool { return s.mayCollate }

// SetScratch must come before Next.
func (s *Source) SetScratch(scratch Scratch) { s.scratch = scratch }

func (s *Source) openNextLane() {
	lane := s.lanes[s.next]
	l := &laneReader{source: s, lane: lane, number: s.next, reads: s.startFile(lane.Reads, lane)}
	if lane.Mates != "" {
		l.mates = s.startFile(lane.Mates, lane)
	}
	s.open, s.next = append(s.open, l), s.next+1
}

// Next gives batch the next reads, or returns an error, which is io.EOF at the end. Calls must not overlap.
func (s *Source) Next(batch *Batch) error {
	select {
	case <-s.begun:
	default:
		close(s.begun)
	}
	for {
		batch.Release()
		// Whoever writes a pipe may not be ready for it before the earlier lanes are read.
		for s.next < len(s.lanes) && (len(s.open) == 0 || len(s.open) < s.width && !s.lanes[s.next].hasStream()) {
			s.openNextLane()
		}
		if len(s.open) == 0 {
			return io.EOF
		}
		lane := s.open[0]
		err := lane.fill(batch)
		switch {
		case errors.Is(err, io.EOF):
			s.finished += lane.consumed()
			s.open, err = slices.Delete(s.open, 0, 1), nil
		case err == nil && s.byTurns:
			s.open = append(slices.Delete(s.open, 0, 1), lane)
		}
		consumed := s.finished
		for _, lane := range s.open {
			consumed += lane.consumed()
		}
		s.consumed.Store(consumed)
		if len(batch.loans[0]) > 0 {
			// A fault among these reads comes first in the file.
			batch.err = err
			return nil
		}
		if err != nil {
			return err
		}
	}
}

// Progress returns the stored bytes read so far and in all. The total is 0 if a file is a pipe.
func (s *Source) Progress() (done, total int64) { return s.consumed.Load(), s.size }

// Close stops reading. A Next that is waiting returns an error.
func (s *Source) Close() { s.stop() }

// warnOnce gives each kind of warning for the first file that it applies to.
func (s *Source) warnOnce(format string, args ...any) {
	if _, given := s.warned.LoadOrStore(format, true); !given {
		s.options.Warnf(format, args...)
	}
}
