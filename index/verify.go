package index

import (
	"cmp"
	"crypto/md5"
	"fmt"
	"runtime"
	"runtime/debug"

	"github.com/wavelign/wavelign/index/internal/file"
	"github.com/wavelign/wavelign/index/internal/fm"
	"github.com/wavelign/wavelign/index/internal/parallel"
)

// verifyChunk is how many letters are extracted at a time: enough to batch, few enough for the cache.
const verifyChunk = 1 << 18

// Verify checks what checksums cannot: that the parts of the index agree with each other, and spell
// contigs with the MD5 digests taken from the reference. It takes about as long as a build.
func (ix *Index) Verify() error {
	if ix.layout == nil {
		return errClosed
	}
	for _, check := range []func() error{ix.layout.Verify, ix.verifySpans, ix.verifySeparators, ix.verifyContigs, ix.verifyConverted} {
		if err := withoutPanic(check); err != nil {
			return explain(cmp.Or(ix.path, "the index in memory"), file.Damaged("%w", err))
		}
	}
	return nil
}

// withoutPanic turns a number that points outside its array into an error, as a check is run on
// data that is not yet known to be sound.
func withoutPanic(check func() error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("its parts contradict each other: %v", cause)
		}
	}()
	return check()
}

func (ix *Index) verifySpans() error {
	for _, list := range []struct {
		name    string
		data    []byte
		allowed bool
	}{{lowerCaseSection, ix.lowerCase.data, ix.alphabet != Text}, {uracilSection, ix.uracil.data, ix.alphabet == DNA}} {
		decoded := 0
		for s := range decodeSpans(list.data, spanCursor{}) {
			if !list.allowed || s.Contig >= int64(len(ix.contigs)) || s.Start >= s.End || s.End > ix.contigs[s.Contig].Length {
				return badSection(list.name)
			}
			decoded = s.next
		}
		if decoded != len(list.data) {
			return badSection(list.name)
		}
	}
	return nil
}

func (ix *Index) verifySeparators() error {
	if ix.alphabet == Text {
		return nil
	}
	var symbol [1]fm.Symbol
	for _, s := range ix.segments.list {
		ix.layout.Extract(symbol[:], s.TextStart+fm.Pos(s.Length))
		if symbol[0] != separator {
			return fmt.Errorf("contig %q does not end where it should", ix.contigs[s.Contig].Name)
		}
	}
	return nil
}

func (ix *Index) verifyContigs() error {
	seen := make(map[string]bool, len(ix.contigs))
	for _, contig := range ix.contigs {
		if seen[contig.Name] {
			return fmt.Errorf("two contigs are named %q", contig.Name)
		}
		seen[contig.Name] = true
	}
	faults := make([]error, len(ix.contigs))
	parallel.For(runtime.GOMAXPROCS(0), len(faults), func(_, contig int) {
		faults[contig] = withoutPanic(func() error { return ix.verifyDigest(contig) })
	})
	return cmp.Or(faults...)
}

func (ix *Index) verifyDigest(number int) error {
	contig, hash := &ix.contigs[number], md5.New()
	var letters []byte
	for start := int64(0); start < contig.Length; start += verifyChunk {
		var err error
		if letters, err = ix.Extract(letters[:0], number, start, min(start+verifyChunk, contig.Length)); err != nil {
			return err
		}
		for i, letter := range letters {
			if letter >= 'a' && ix.alphabet != Text {
				letters[i] -= 'a' - 'A'
			}
		}
		hash.Write(letters)
	}
	if [md5.Size]byte(hash.Sum(nil)) != contig.MD5 {
		return fmt.Errorf("contig %q does not have its MD5 digest", contig.Name)
	}
	return nil
}
