package fastq

import (
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf16"
)

// readAll keeps three blocks in use, as a pipeline does, and looks at each only before reusing it.
func readAll(r *Reader, withLines bool) (records []string, err error) {
	var blocks [3]Block
	for turn, left := 0, len(blocks); left > 0; turn++ {
		block := &blocks[turn%len(blocks)]
		for _, record := range block.Records {
			text := fmt.Sprintf("%s|%s|%s|%s", record.Name, record.Comment, record.Seq, record.Qual)
			if withLines {
				text += fmt.Sprint("|", record.Line)
			}
			records = append(records, text)
		}
		if err = r.ReadBlock(block); err != nil {
			left--
		}
	}
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return records, err
}

func utf16LE(text string) string {
	var out []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		out = append(out, byte(unit), byte(unit>>8))
	}
	return string(out)
}

func TestOrdinaryFormsGiveTheSameRecords(t *testing.T) {
	const clean = "@a x y\nACGT\n+\n@+II\n@empty\n\n+\n\n@b\nTTNR\n+\n+5?@\n"
	want := []string{"a|x y|ACGT|@+II", "empty|||", "b||TTNR|+5?@"}
	for form, text := range map[string]string{
		"clean":           clean,
		"CRLF":            strings.ReplaceAll(clean, "\n", "\r\n"),
		"CR":              strings.ReplaceAll(clean, "\n", "\r"),
		"byte-order mark": "\ufeff" + strings.Replace(clean, "@b", "\ufeff@b", 1),
		"UTF-16":          utf16LE("\ufeff" + clean),
		"bare UTF-16":     utf16LE(clean),
		"no last newline": strings.TrimSpace(clean),
		"blank lines":     "\n" + strings.Replace(clean, "@b", "\n \n@b", 1) + "\n\n",
		"trailing blanks": strings.ReplaceAll(clean, "\n", " \t\n"),
		"lower case, U":   strings.Replace(clean, "TTNR", "uU.r", 1),
		"wrapped":         strings.NewReplacer("TTNR", "TT\nNR", "+5?@", "+5?\n@").Replace(clean),
		"repeated header": strings.Replace(clean, "ACGT\n+", "ACGT\n+a x y", 1),
	} {
		got, err := readAll(NewReader(strings.NewReader(text), "f"), false)
		if err != nil || !slices.Equal(got, want) {
			t.Errorf("%s: got %q, %v", form, got, err)
		}
	}
}

func TestThePlusLineMayLackTheUMI(t *testing.T) {
	for plus, want := range map[string]bool{
		"r.12 x=1": true, "r.12": true, "r.12:ACGT": true,
		"r.1 x=1": false, "r": false, "r.13": false, "r.12 x=2": false, "r.12:AC": false, "r.12:ACGT:A": false,
	} {
		if _, err := readAll(NewReader(strings.NewReader("@r.12:ACGT x=1\nA\n+"+plus+"\nI\n"), "f"), false); (err == nil) != want {
			t.Errorf("+%s: got %v", plus, err)
		}
	}
}

func TestFastaReads(t *testing.T) {
	got, err := readAll(NewReader(strings.NewReader(";note\n>a x\nAC GT\n;note\nac\n>empty\n> b\nN"), "f"), true)
	if want := []string{"a|x|ACGTAC||2", "empty||||6", "b||N||7"}; err != nil || !slices.Equal(got, want) {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestFaultsNameTheLineAndCause(t *testing.T) {
	const good = "@a\nACGT\n+\nIIII\n"
	for text, want := range map[string]string{
		good + "@b\nAC":                      "f: line 6: the last read ends before its + line",
		good + "@b\nACGT\n+\nII":             "f: line 8: the last read has 2 qualities for 4 bases",
		good + "@b\nACGT\n+\nIII\n" + good:   "f: line 8: the read has 3 qualities for 4 bases",
		good + "@b\nACGT\n+\nIIIII\n" + good: "f: line 8: the read has 5 qualities for 4 bases",
		good + "@b\nACGT\n+\nI II\n":         "f: line 8: ' ' is not a quality",
		good + "@b\nACGT\nIIII\n" + good:     "f: line 7: expected the + line",
		good + "@b\nACGT\n+c\nIIII\n":        `f: line 7: the + line "+c" does not repeat`,
		good + "b\nACGT\n+\nIIII\n":          "f: line 5: expected a read that starts with @",
		good + ">b\nACGT\n":                  "f: line 5: expected a read that starts with @",
		good + "@b\nAC-T\n+\nIIII\n":         "f: line 6: '-' is not a base",
		good + "@b@c\nACGT\n+\nIIII\n":       `f: line 5: the read name "b@c" holds '@'`,
		good + "@é\nACGT\n+\nIIII\n":         `f: line 5: the read name "é" holds byte 0xc3`,
		good + "@\nACGT\n+\nIIII\n":          "f: line 5: the read has no name",
		"<html>404</html>":                   "f: this is not FASTQ or FASTA but a web page",
		"@HD\tVN:1.6\n":                      "f: this is not FASTQ or FASTA but SAM",
	} {
		if _, err := readAll(NewReader(strings.NewReader(text), "f"), false); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

// endless repeats a text, starting afresh with each Read.
type endless string

func (e endless) Read(p []byte) (int, error) { return copy(p, e), nil }

func TestEndlessInputIsRefused(t *testing.T) {
	for _, c := range []struct {
		start, fill, want string
	}{
		{"@", "a", "line is over the limit"},
		{">a\n", strings.Repeat("A", 1000) + "\n", "read is over the limit"},
		{"@a\n", "\n", "blanks and comments"},
		{">a\n", ";x\n", "blanks and comments"},
	} {
		r := NewReader(io.MultiReader(strings.NewReader(c.start), endless(strings.Repeat(c.fill, 100))), "f")
		r.longestRead = 1 << 20
		_, err := readAll(r, false)
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q then %q: got %v", c.start, c.fill[:1], err)
		}
	}
}

func TestAFailingSourceIsNeverAnEndOfFile(t *testing.T) {
	broken := errors.New("broken")
	for _, text := range []string{strings.Repeat("@a\nACGT\n+\nIIII\n", 40), strings.Repeat(">a\nACGT\n", 70)} {
		for cut := range len(text) + 1 {
			r := NewReader(io.MultiReader(strings.NewReader(text[:cut]), iotest.ErrReader(broken)), "f")
			r.blockBytes = 64
			if _, err := readAll(r, false); !errors.Is(err, broken) {
				t.Fatalf("cut at %d: got %v", cut, err)
			}
		}
	}
}

func checkPathsAgree(t *testing.T, text string, blockBytes int) {
	t.Helper()
	plain := NewReader(strings.NewReader(text), "f")
	plain.generalOnly, plain.blockBytes = true, 2*len(text)+2
	want, wantErr := readAll(plain, true)
	fast := NewReader(iotest.HalfReader(strings.NewReader(text)), "f")
	fast.blockBytes = blockBytes
	got, err := readAll(fast, true)
	if !slices.Equal(got, want) || fmt.Sprint(err) != fmt.Sprint(wantErr) {
		t.Fatalf("%q in blocks of %d:\ngot  %q, %v\nwant %q, %v", text, blockBytes, got, err, want, wantErr)
	}
}

func TestInPlacePathEqualsGeneralPath(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	draw := func(letters string, n int) string {
		out := make([]byte, n)
		for i := range out {
			out[i] = letters[rng.IntN(len(letters))]
		}
		return string(out)
	}
	for range 2000 {
		var text []byte
		for range rng.IntN(20) {
			title, length := draw("ab/1", 1+rng.IntN(40))+draw(" \tc", rng.IntN(4)), rng.IntN(80)
			text = fmt.Appendf(text, "@%s\n%s\n+%s\n%s\n", title, draw("ACGTN", length), title[:rng.IntN(2)*len(title)], draw("@+I!~", length))
		}
		for range min(rng.IntN(3), len(text)) {
			at := rng.IntN(len(text))
			text = slices.Replace(text, at, at+rng.IntN(2), []byte(draw("\n\n\r @+>aA\x00\xe9", rng.IntN(3)))...)
		}
		checkPathsAgree(t, string(text), 2+rng.IntN(700))
	}
}

func FuzzReader(f *testing.F) {
	f.Add("@a x\nACGT\n+\nIIII\n@b\nAC\n+b\n@+\n@c\n\n+\n\n", uint8(30))
	f.Add("@a\r\nac\r\ngu\r\n+\r\nII\r\nII\r\n", uint8(3))
	f.Add(">a\nACGT\n>b\n", uint8(200))
	f.Fuzz(func(t *testing.T, text string, blockBytes uint8) { checkPathsAgree(t, text, 2+int(blockBytes)) })
}

func TestOrdinaryRecordsCostNoAllocation(t *testing.T) {
	record := "@read 1:N:0\n" + strings.Repeat("ACGTA", 30) + "\n+\n" + strings.Repeat("I", 150) + "\n"
	r, block := NewReader(strings.NewReader(strings.Repeat(record, 20000)), "f"), new(Block)
	read := func() {
		if err := r.ReadBlock(block); err != nil {
			t.Fatal(err)
		}
	}
	read()
	if n := testing.AllocsPerRun(15, read); n > 0 {
		t.Errorf("%v allocations a block", n)
	}
}
