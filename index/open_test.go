package index

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/wavelign/wavelign/index/internal/file"
	"github.com/wavelign/wavelign/index/internal/fm"
	"github.com/wavelign/wavelign/index/internal/mem"
)

var smallReference = ">a first\nACGTTGCAacgtRYGATTACA" + strings.Repeat("N", 300) + "GATTACA\n>b\nUUGACGATTAC\n"

func smallSections(t testing.TB, options BuildOptions) []fm.Section {
	t.Helper()
	ix, err := Build(saveReference(t, smallReference), options)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = ix.Close() })
	return ix.sections()
}

// saveSections writes a file whose checksums are right, whatever the sections hold.
func saveSections(t testing.TB, sections []fm.Section) string {
	t.Helper()
	var image bytes.Buffer
	if _, err := file.Write(&image, sections, 1); err != nil {
		t.Fatal(err)
	}
	return saveFile(t, filepath.Join(t.TempDir(), "ref.wvi"), image.String())
}

func TestOpenSaysWhatIsWrongAndWhatToDo(t *testing.T) {
	image := string(buildImage(t, saveReference(t, smallReference), BuildOptions{}))
	for content, want := range map[string][]string{
		image[:len(image)-64]:          {"cut short", "rebuild it"},
		image[:len(image)-1] + "x":     {"checksum", "rebuild it"},
		image[:8] + "\x02" + image[9:]: {"format version 2", "upgrade"},
		smallReference:                 {"not a wavelign index", "build one"},
		"":                             {"empty", "rebuild it"},
	} {
		path := saveReference(t, content)
		for _, mmap := range []bool{false, true} {
			_, err := Open(path, OpenOptions{Mmap: mmap})
			wantError(t, err, append(want, path)...)
		}
	}
}

func TestUnknownSectionsAreIgnoredAndMissingOnesAreNot(t *testing.T) {
	sections := smallSections(t, BuildOptions{})
	added := slices.Insert(slices.Clone(sections), 2, fm.Section{Name: "of a later release", Data: []byte("odd")})
	if err := openForTest(t, saveSections(t, added), OpenOptions{}).Verify(); err != nil {
		t.Error(err)
	}
	for i, section := range sections {
		if _, err := Open(saveSections(t, slices.Delete(slices.Clone(sections), i, i+1)), OpenOptions{}); !errors.Is(err, file.ErrDamaged) {
			t.Errorf("without %s: got %v", section.Name, err)
		}
	}
}

func TestVerifyFindsWhatChecksumsMiss(t *testing.T) {
	for name, at := range map[string]int{contigsSection: 20, lowerCaseSection: 0, uracilSection: 1, "text.rare": 0, "sa.samples": 0} {
		sections := smallSections(t, BuildOptions{})
		sections[slices.IndexFunc(sections, func(s fm.Section) bool { return s.Name == name })].Data[at] ^= 2
		path := saveSections(t, sections)
		t.Run(name, func(t *testing.T) { wantError(t, openForTest(t, path, OpenOptions{}).Verify(), path, "damaged") })
	}
}

func TestCheckUnchanged(t *testing.T) {
	flipBit := func(path string) error {
		content, err := os.ReadFile(path)
		content[len(content)-64] ^= 1
		return errors.Join(err, os.WriteFile(path, content, 0o666))
	}
	for event, c := range map[string]struct {
		happen  func(path string) error
		isFatal bool
	}{
		"touched":     {func(string) error { return nil }, false},
		"overwritten": {flipBit, true},
		"cut":         {func(path string) error { return os.Truncate(path, 100) }, true},
		"renamed over": {func(path string) error {
			return os.Rename(saveFile(t, path+".new", "other"), path)
		}, false},
	} {
		for _, mmap := range []bool{false, true} {
			path := saveSections(t, smallSections(t, BuildOptions{}))
			ix, err := Open(path, OpenOptions{Mmap: mmap})
			if err != nil {
				t.Fatal(err)
			}
			// Times that are set differ from the earlier ones, however coarse the clock.
			if err := errors.Join(ix.CheckUnchanged(), c.happen(path), os.Chtimes(path, time.Unix(1, 0), time.Unix(1, 0))); err != nil {
				t.Fatal(err)
			}
			if err := ix.CheckUnchanged(); errors.Is(err, file.ErrChanged) != (c.isFatal && mmap) {
				t.Errorf("%s, with Mmap %v: got %v", event, mmap, err)
			}
			_ = ix.Close()
		}
	}
}

func TestCheckSource(t *testing.T) {
	t.Setenv("HOME", t.TempDir())
	t.Setenv("XDG_CACHE_HOME", t.TempDir())
	path := saveReference(t, smallReference)
	buildImage(t, path, BuildOptions{})
	ix := openForTest(t, path+".wvi", OpenOptions{})
	built, _ := os.Stat(path)
	if !file.Remembered(ix.path, ix.checksum, path) {
		t.Error("the reference would be read again right after the build")
	}
	for _, c := range []struct{ old, new, want string }{
		{"TTGC", "TTGG", `the sequence of "a" differs`},
		{">b", ">c", `contig "c" in place of "b"`},
		{"first", "other", "description"},
		{"acgt", "ACGT", "masking"},
		{">b", ">c\nA\n>b", "3 contigs, not 2"},
	} {
		saveFile(t, path, strings.Replace(smallReference, c.old, c.new, 1))
		if err := os.Chtimes(path, built.ModTime(), built.ModTime()); err != nil {
			t.Fatal(err)
		}
		wantError(t, ix.CheckSource(path), path, c.want, "run wavelign index again")
	}
	saveFile(t, path, strings.ReplaceAll(smallReference, "GATT", "GA\r\nTT"))
	if err := ix.CheckSource(path); err != nil || !file.Remembered(ix.path, ix.checksum, path) {
		t.Errorf("the same content in other lines is refused (%v), or would be read again", err)
	}
}

// FuzzLoad patches one section of a sound index, past the checksums. Loading and verifying must
// not panic, and an index that passes both must answer queries rightly.
func FuzzLoad(f *testing.F) {
	var indexes [][]fm.Section
	for _, options := range []BuildOptions{{}, {Layout: Compact}, {Alphabet: Protein}, {Alphabet: Text, Layout: Compact}, {Layout: Compact, QueryOnly: true}, {Bisulfite: true}, {Layout: Compact, Bisulfite: true}} {
		sections := smallSections(f, options)
		for section := range sections {
			f.Add(uint8(len(indexes)), uint8(section), uint16(0), []byte{1}, uint8(0))
			f.Add(uint8(len(indexes)), uint8(section), uint16(7), []byte{0xff, 0xff}, uint8(0))
			f.Add(uint8(len(indexes)), uint8(section), uint16(0), []byte{}, uint8(8))
		}
		indexes = append(indexes, sections)
	}
	f.Fuzz(func(t *testing.T, which, section uint8, at uint16, patch []byte, cut uint8) {
		sections := slices.Clone(indexes[int(which)%len(indexes)])
		target := &sections[int(section)%len(sections)]
		data := mem.Make[byte](max(len(target.Data)-int(cut), 0))
		copy(data, target.Data)
		for i := range min(len(patch), len(data)) {
			data[(int(at)+i)%len(data)] ^= patch[i]
		}
		target.Data = data
		ix := &Index{}
		if ix.load(sections) != nil || ix.Verify() != nil {
			return
		}
		if err := checkCount(ix, "GATTAC"); err != nil {
			t.Fatal(err)
		}
	})
}

// checkCount holds Count and Locate to a scan of the extracted contigs.
func checkCount(ix *Index, pattern string) error {
	want, located := 0, 0
	for i, contig := range ix.Contigs() {
		letters, err := ix.Extract(nil, i, 0, contig.Length)
		if err != nil {
			return err
		}
		if ix.Alphabet() != Text {
			letters = bytes.ToUpper(letters)
		}
		want += bytes.Count(letters, []byte(pattern))
	}
	patterns, options := [][]byte{[]byte(pattern)}, SearchOptions{Forward: true, Literal: true}
	counts, countErr := ix.Count(patterns, options)
	hits, locateErr := ix.Locate(patterns, options)
	if err := errors.Join(countErr, locateErr); err != nil {
		return err
	}
	for hit := range hits {
		if letters, _ := ix.Extract(nil, hit.Contig, hit.Start, hit.End); strings.EqualFold(string(letters), pattern) {
			located++
		}
	}
	if counts[0] != int64(want) || located != want || want == 0 {
		return fmt.Errorf("%s occurs %d times, but is counted %d and located %d times", pattern, want, counts[0], located)
	}
	return nil
}
