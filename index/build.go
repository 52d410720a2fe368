package index

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"runtime/debug"
	"syscall"

	"github.com/wavelign/wavelign/index/internal/file"
	"github.com/wavelign/wavelign/index/internal/mem"
)

const (
	// baseBytes is the memory of the program, its buffers and the last huge page of each array.
	baseBytes = 40 << 20
	// contigBytes is the heap that a contig takes beside its header's text, with the table that
	// finds repeated names and the garbage that growing them leaves.
	contigBytes = 450
	// heapGrowth is how many times its size the collector may let a growing array take up.
	heapGrowth = 4
	// collectAboveBytes is how much heap is worth a collection before the layout is built.
	collectAboveBytes = 8 << 20
)

// Build indexes the file at path in memory. For DNA and protein the file is FASTA, which may be
// compressed; "-" is standard input.
func Build(path string, options BuildOptions) (*Index, error) {
	if path == "-" && options.VCF == "-" {
		return nil, errors.New("the reference and the VCF cannot both come from standard input")
	}
	return build(path, options, (*referenceReader).readFile)
}

func build(name string, options BuildOptions, read func(*referenceReader) error) (*Index, error) {
	options, err := options.withDefaults()
	if err != nil {
		return nil, err
	}
	var variants *variantReader
	if options.VCF != "" {
		if variants, err = openVariants(options); err != nil {
			return nil, err
		}
		defer variants.source.Close()
	}
	limit := memoryLimit{bytes: options.Memory, chosen: options.Memory > 0}
	if !limit.chosen {
		limit.bytes = mem.Spare()
	}
	// Every layout needs over four bytes for three symbols, so a longer text is only measured.
	text := &textWriter{alphabet: options.Alphabet, limit: limit.bytes / 4 * 3}
	defer text.release()
	ix, err := readReference(name, read, text, options)
	if err == nil && variants != nil {
		err = variants.addTo(ix, text, name)
	}
	if err != nil {
		return nil, err
	}

	heap := ix.heapBytes()
	if options, err = limit.chooseLayout(options, text.census, baseBytes+heap); err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	ix.kind, ix.sampleRate = options.Layout, options.SampleRate
	if !text.complete() {
		return nil, fmt.Errorf("%s: %w", name, text.arena.Err())
	}
	if heap > collectAboveBytes {
		debug.FreeOSMemory()
	}
	options.Memory = limit.bytes - baseBytes - heap
	if ix.layout, err = layoutFor(options).build(text, options); err == nil && options.Bisulfite {
		err = ix.addConverted(text.census, options)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return ix, nil
}

// BuildFile indexes the file at path, as Build does, and writes the index to out. The file appears
// under that name only once it is complete, and its bytes depend only on the reference's content,
// the alphabet, the layout, QueryOnly, Bisulfite, the variants and the sample rate.
func BuildFile(path, out string, options BuildOptions) error {
	options, err := options.withDefaults()
	if err != nil {
		return err
	}
	for _, input := range [...]struct{ kind, path string }{{"reference", path}, {"VCF", options.VCF}} {
		source, _ := os.Stat(input.path) // Build reports a missing file
		if target, err := os.Stat(out); err == nil && os.SameFile(source, target) {
			return fmt.Errorf("%s would overwrite the %s %s; choose another name for the index", out, input.kind, input.path)
		}
	}
	if err := file.CheckReplace(out, options.createTempFile); err != nil {
		return writeError(out, err)
	}
	state, settled := file.Settle(path)
	ix, err := Build(path, options)
	if err != nil {
		return err
	}
	defer ix.Close()

	options.Progress("writing the index", 0, 0)
	var checksum uint32
	err = file.Replace(out, options.createTempFile, func(w io.Writer) (err error) {
		checksum, err = file.Write(w, ix.sections(), options.Threads)
		return err
	})
	if err != nil {
		return writeError(out, err)
	}
	if settled && path != "-" {
		file.Remember(out, checksum, state)
	}
	return nil
}

func writeError(path string, err error) error {
	advice := ""
	if errno, ok := errors.AsType[syscall.Errno](err); ok {
		err = errno // without the temporary file's name
		switch {
		case errno == syscall.ENOSPC || errno == syscall.EDQUOT || errno == syscall.EFBIG:
			advice = "; free some space or write the index elsewhere"
		case errno == syscall.EROFS || errors.Is(errno, fs.ErrPermission):
			advice = "; write the index elsewhere with -o"
		case errno == syscall.ENOENT:
			advice = "; check that its folder exists"
		}
	}
	return fmt.Errorf("cannot write %s: %w%s", path, err, advice)
}

// heapBytes bounds the memory that the contigs and spans take during a build.
func (ix *Index) heapBytes() int64 {
	growing := len(ix.lowerCase.data) + len(ix.uracil.data)
	for _, contig := range ix.contigs {
		growing += len(contig.Name) + len(contig.Description)
	}
	return int64(contigBytes*len(ix.segments.list) + heapGrowth*growing)
}
