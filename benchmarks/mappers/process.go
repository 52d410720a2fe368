package main

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"time"
)

// cost is what one whole process took, its children included.
type cost struct {
	CPUSeconds, WallSeconds, PeakMiB float64
}

// execute runs a command. What it says on standard error is shown only if it fails.
func execute(args []string, stdout io.Writer) (cost, error) {
	const shownBytes = 2000
	var said bytes.Buffer
	command := exec.Command(args[0], args[1:]...)
	command.Stdout, command.Stderr = stdout, &said
	start := time.Now()
	if err := command.Run(); err != nil {
		return cost{}, fmt.Errorf("%s: %w\n%s", strings.Join(args, " "), err, said.Bytes()[max(0, said.Len()-shownBytes):])
	}
	wall, state := time.Since(start), command.ProcessState
	peak := float64(state.SysUsage().(*syscall.Rusage).Maxrss) / 1024
	if runtime.GOOS == "darwin" { // counts bytes where Linux counts KiB
		peak /= 1024
	}
	return cost{(state.UserTime() + state.SystemTime()).Seconds(), wall.Seconds(), peak}, nil
}

// ensureIndex builds a mapper's index unless it has a whole and current one.
func ensureIndex(m mapper, j job, p plan) error {
	program, err := exec.LookPath(m.program)
	if err != nil {
		return err
	}
	// Most indexers write in place, so a marker tells when one was interrupted.
	unfinished := j.beside("." + m.name + ".unfinished")
	built := modified(p.ready)
	if !built.IsZero() && modified(unfinished).IsZero() && (!m.own || built.After(modified(program))) {
		return nil
	}
	log.Printf("indexing: %s", strings.Join(p.index, " "))
	if err := os.WriteFile(unfinished, nil, 0o666); err != nil {
		return err
	}
	if _, err := execute(p.index, nil); err != nil {
		return err
	}
	if modified(p.ready).IsZero() {
		return os.Rename(unfinished, p.ready)
	}
	return os.Remove(unfinished)
}

// modified is zero for a file that is not there.
func modified(path string) time.Time {
	info, err := os.Stat(path)
	if err != nil {
		return time.Time{}
	}
	return info.ModTime()
}

// align times one run, after reading its inputs once so that no mapper waits for the disk.
func align(j job, p plan) (cost, error) {
	inputs, err := filepath.Glob(p.files)
	if err != nil {
		return cost{}, err
	}
	for _, path := range append(inputs, j.reads...) {
		if err := withFile(path, func(r io.Reader) error { _, err := io.Copy(io.Discard, r); return err }); err != nil {
			return cost{}, err
		}
	}
	if p.toFile {
		return execute(p.align, nil)
	}
	output, err := os.Create(j.output)
	if err != nil {
		return cost{}, err
	}
	spent, err := execute(p.align, output)
	return spent, errors.Join(err, output.Close())
}

func withFile(path string, use func(io.Reader) error) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	return errors.Join(use(file), file.Close())
}

// withSAM gives use the records of a SAM, BAM or CRAM file as text.
func withSAM(path string, use func(io.Reader) error) error {
	view := exec.Command("samtools", "view", path)
	switch filepath.Ext(path) {
	case ".bam":
	case ".cram":
		// Without bases, qualities and TLEN it needs no reference, and REF_PATH keeps it from asking the web for one.
		view.Args = append(view.Args, "--input-fmt-option", "required_fields=0x8ff")
		view.Env = append(os.Environ(), "REF_PATH="+filepath.Dir(path))
	default:
		return withFile(path, use)
	}
	view.Stderr = os.Stderr
	text, err := view.StdoutPipe()
	if err != nil {
		return err
	}
	if err := view.Start(); err != nil {
		return err
	}
	return errors.Join(use(text), text.Close(), view.Wait())
}
