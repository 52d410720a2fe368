package index

import (
	"bytes"
	"crypto/md5"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/wavelign/wavelign/index/internal/dna"
	"github.com/wavelign/wavelign/index/internal/fm"
)

func saveFile(t testing.TB, path, content string) string {
	t.Helper()
	if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

func saveReference(t testing.TB, content string) string {
	t.Helper()
	return saveFile(t, filepath.Join(t.TempDir(), "ref.fa"), content)
}

// buildImage writes the index beside the reference and returns its bytes.
func buildImage(t testing.TB, path string, options BuildOptions) []byte {
	t.Helper()
	if err := BuildFile(path, path+".wvi", options); err != nil {
		t.Fatal(err)
	}
	image, err := os.ReadFile(path + ".wvi")
	if err != nil {
		t.Fatal(err)
	}
	return image
}

func openForTest(t testing.TB, path string, options OpenOptions) *Index {
	t.Helper()
	ix, err := Open(path, options)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = ix.Close() })
	return ix
}

func wantError(t *testing.T, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("got error %v, want one with %q", err, part)
		}
	}
}

// patchwork joins stretches of random length, each drawn from one of the given sets of letters.
func patchwork(random *rand.Rand, length int, sets ...string) string {
	var letters []byte
	for len(letters) < length {
		set := sets[random.IntN(len(sets))]
		for range 1 + random.IntN(1<<random.IntN(11)) {
			letters = append(letters, set[random.IntN(len(set))])
		}
	}
	return string(letters[:length])
}

func TestIndexGivesTheReferenceBack(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	nucleotides := []string{"ACGT", "ACGT", "acgt", "N", "n", "Nn", "ACGU", "acguT", "ACGTACGTACGTACGTMRWSYKVHDBNmrwsykvhdb"}
	run := func(n int) string { return strings.Repeat("N", n) }
	references := map[Alphabet][]string{
		DNA: {
			"A", run(1000), "a" + run(longestKeptRun) + "C" + run(longestKeptRun+1) + "u", run(300) + "ACGT" + run(300),
			patchwork(random, digestBlockBytes+5000, nucleotides...), patchwork(random, 3000, nucleotides...),
		},
		Protein: {"M", "mk*U*" + run(1000), patchwork(random, 5000, "ACDEFGHIKLMNPQRSTVWY", "acdefbjouxz*")},
		Text:    {"\x1f\x8b\x00\xff>a\r\n" + patchwork(random, 5000, "aB\x00\n", "N", "\xfe\x80u")},
	}
	for alphabet, sequences := range references {
		content := sequences[0]
		var want []Contig
		if alphabet == Text {
			want = []Contig{{Name: "text", Length: int64(len(content)), MD5: md5.Sum([]byte(content))}}
		} else {
			content = ""
			for i, letters := range sequences {
				want = append(want, Contig{fmt.Sprintf("HLA-A*0%d:01", i), strings.Repeat("é\tx", i), int64(len(letters)), md5.Sum([]byte(strings.ToUpper(letters)))})
				content += fmt.Sprintf(">%s %s\n%s\n", want[i].Name, want[i].Description, letters)
			}
		}
		for _, options := range []BuildOptions{{}, {Layout: Compact}, {Layout: Compact, QueryOnly: true}} {
			layout := options.Layout
			options.Alphabet = alphabet
			t.Run(fmt.Sprint(alphabet, "/", layout, "/", options.QueryOnly), func(t *testing.T) {
				path := saveReference(t, content)
				buildImage(t, path, options)
				ix := openForTest(t, path+".wvi", OpenOptions{Mmap: layout == Compact})
				if !slices.Equal(ix.Contigs(), want) || ix.Alphabet() != alphabet || ix.Layout() != layout ||
					ix.QueryOnly() != (alphabet == DNA && options.QueryOnly) {
					t.Fatalf("got %v, %v, %v", ix.Contigs(), ix.Alphabet(), ix.Layout())
				}
				if err := ix.Verify(); err != nil {
					t.Fatal(err)
				}
				for contig, letters := range sequences {
					start, end := 0, len(letters)
					for range 30 {
						if got, err := ix.Extract(nil, contig, int64(start), int64(end)); string(got) != letters[start:end] {
							t.Fatalf("contig %d differs in [%d, %d); error %v", contig, start, end, err)
						}
						start = random.IntN(len(letters))
						end = min(start+random.IntN(700), len(letters))
					}
				}
			})
		}
	}
}

func TestSameBytesForAnyThreadsAndMemory(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	unit := patchwork(random, 300_000, "ACGT", "acgt", "AT", "ACGT", "N")
	path := saveReference(t, ">a\n"+unit+"\n>b\n"+unit+"R"+unit+"\n")
	for _, kind := range []BuildOptions{{}, {Layout: Compact}, {Alphabet: Protein}, {Alphabet: Text, Layout: Compact}, {Bisulfite: true}} {
		with := func(threads int, memory int64) BuildOptions {
			kind.Threads, kind.Memory = threads, memory
			return kind
		}
		want, least := buildImage(t, path, with(1, 0)), leastMebibytes(t, path, kind)
		wantError(t, BuildFile(path, path+".wvi", with(0, (least-1)<<20)), fmt.Sprintf("--memory %dM", least))
		for _, options := range []BuildOptions{with(2, 0), with(5, 0), with(5, least<<20)} {
			if !bytes.Equal(buildImage(t, path, options), want) {
				t.Errorf("%v, %v: %d threads and %d bytes give another file", kind.Alphabet, kind.Layout, options.Threads, options.Memory)
			}
		}
	}
}

// leastMebibytes returns the memory that a build asks for when it is refused, which must be before any sorting.
func leastMebibytes(t *testing.T, path string, options BuildOptions) int64 {
	t.Helper()
	options.Memory, options.Progress = 1<<20, func(stage string, _, _ int64) {
		if !strings.HasPrefix(stage, "reading") {
			t.Errorf("a build that cannot fit came to %s", stage)
		}
	}
	err := BuildFile(path, path+".wvi", options)
	match := regexp.MustCompile(`--memory (\d+)M`).FindStringSubmatch(fmt.Sprint(err))
	if match == nil {
		t.Fatalf("a cap of 1 MiB: got error %v", err)
	}
	least, _ := strconv.ParseInt(match[1], 10, 64)
	return least
}

func TestBrokenReferencesAreRefused(t *testing.T) {
	for content, want := range map[string]string{
		"":                      "nothing to index",
		">a\n>b\n":              "nothing to index",
		">a x\nAC\n>a y\nGT\n":  `line 3: the contig name "a" was already used on line 1`,
		">p\nMKVLAAGIEEFLQPW\n": "--alphabet protein",
	} {
		path := saveReference(t, content)
		wantError(t, BuildFile(path, path+".wvi", BuildOptions{}), path, want)
		if names, _ := os.ReadDir(filepath.Dir(path)); len(names) != 1 {
			t.Errorf("%q leaves %v", content, names)
		}
	}
}

func TestEmptyContigsAreLeftOutWithAWarning(t *testing.T) {
	var warnings []string
	ix, err := Build(saveReference(t, ">none\n>a\nACGT\n"+strings.Repeat(">more\n", 50)), BuildOptions{
		Warn: func(message string) { warnings = append(warnings, message) },
	})
	if err != nil {
		t.Fatal(err)
	}
	defer ix.Close()
	if len(ix.Contigs()) != 1 || ix.Contigs()[0].MD5 != md5.Sum([]byte("ACGT")) || len(warnings) != mostEmptyWarnings+1 ||
		!strings.Contains(warnings[0], `line 1: contig "none" is empty`) || !strings.Contains(warnings[mostEmptyWarnings], "51 empty") {
		t.Errorf("got contigs %v and warnings %q", ix.Contigs(), warnings)
	}
}

func TestTemporaryFilesAreMadeWithinTheirGuard(t *testing.T) {
	path := saveReference(t, ">a\nACGT\n")
	var announced, guarded []string
	buildImage(t, path, BuildOptions{
		TempFile: func(temporary string) { announced = append(announced, temporary) },
		GuardTempFile: func(temporary string, create func() error) error {
			guarded = append(guarded, temporary)
			_, before := os.Stat(temporary)
			err := create()
			if _, after := os.Stat(temporary); before == nil || after != nil {
				t.Errorf("%s: got %v before it was created, and %v after", temporary, before, after)
			}
			return err
		},
	})
	if len(guarded) == 0 || !slices.Equal(announced, guarded) {
		t.Errorf("announced %q, but guarded %q", announced, guarded)
	}
}

func TestTextGrowsWhenItsLengthIsUnknown(t *testing.T) {
	text := &textWriter{alphabet: DNA, limit: 1 << 30}
	defer text.release()
	const writes = 100_000
	for range writes {
		text.write([]byte("ACGTRN"))
	}
	text.endContig()
	want := append(bytes.Repeat([]byte{dna.A, dna.C, dna.G, dna.T, 6, dna.N}, writes), dna.Separator)
	if text.census != (dna.Census{Length: 6*writes + 1, Rare: 2*writes + 1, Codes: writes, RareWords: 6*writes/64 + 1}) || !bytes.Equal(text.symbols[:len(want)], want) {
		t.Errorf("the text or its census, %+v, is wrong", text.census)
	}
}

func TestPositionsPast32Bits(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	var list []segment
	var masks spanWriter
	for i, start := int64(0), fm.Pos(0); i < 3000; i++ {
		list = append(list, segment{TextStart: start, Length: 1 + random.Int64N(1<<random.IntN(35)), Contig: i})
		start += fm.Pos(list[i].Length + 1)
		masks.toggle(i, list[i].Length-1)
		masks.toggle(i, list[i].Length)
	}
	segments, masked := newSegmentMap(list), newSpans(masks.data)
	for i, s := range list {
		if *segments.at(s.TextStart) != s || *segments.at(s.TextStart + fm.Pos(s.Length)) != s {
			t.Fatalf("segment %+v is not found", s)
		}
		if got := masked.overlapping(i, 0, s.Length); !slices.Equal(got, []span{{s.Contig, s.Length - 1, s.Length}}) {
			t.Fatalf("contig %d has the spans %v", i, got)
		}
	}
}
