package fasta

import (
	"bytes"
	"errors"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding/unicode"
)

// rewrite reads FASTA and writes it again, four letters a line.
func rewrite(source io.Reader, alphabet Alphabet) (string, error) {
	var out bytes.Buffer
	r, w := NewReader(source, "f", alphabet), NewWriter(&out, 4)
	for {
		header, err := r.Next()
		if errors.Is(err, io.EOF) {
			err = w.Flush()
			return out.String(), err
		}
		if err == nil {
			err = w.WriteHeader(header)
		}
		if err == nil {
			_, err = io.CopyBuffer(w, r, make([]byte, 7))
		}
		if err != nil {
			return "", err
		}
	}
}

func TestOrdinaryFormsReadAlike(t *testing.T) {
	const clean = ">HLA-A*01:01 strain é\nACgt\nRYun\nN\n>empty\n>b\nACGT\n"
	wide, _ := unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewEncoder().String(clean)
	for form, text := range map[string]string{
		"clean":            clean,
		"CRLF":             strings.ReplaceAll(clean, "\n", "\r\n"),
		"CR":               strings.ReplaceAll(clean, "\n", "\r"),
		"byte-order marks": strings.ReplaceAll(clean, ">", "\ufeff>"),
		"no-break space":   strings.Replace(clean, " ", "\u00a0", 1),
		"UTF-16":           wide,
		"no last newline":  strings.TrimSpace(clean),
		"blanks":           "\n" + strings.NewReplacer("\n", " \t\n\n", ">", "> ", "RY", "R Y", " s", "\ts").Replace(clean),
		"comments":         ";one\n" + strings.Replace(clean, "RY", ";two > three\nRY", 1),
		"one line":         strings.Replace(clean, "t\nRYun\n", "tRYun", 1),
	} {
		for _, source := range []io.Reader{strings.NewReader(text), iotest.OneByteReader(strings.NewReader(text))} {
			if got, err := rewrite(source, DNA); err != nil || got != clean {
				t.Errorf("%s: got %q, %v", form, got, err)
			}
		}
	}
}

func TestFaultsNameTheLineAndCause(t *testing.T) {
	for text, want := range map[string]string{
		">a\r\nAC\r\nG-T\r\n": "f: line 3: '-' is not an IUPAC nucleotide code; the file looks like a gapped alignment",
		">a\rAC\r1 GT\r":      "f: line 3: '1' is not an IUPAC",
		">p\nMKVLE\n":         "f: line 2: 'L' is not an IUPAC nucleotide code; index a protein file with --alphabet protein",
		">a\nACGT>b\nAC\n":    "f: line 2: a header starts within a sequence line",
		">a\nAC\n> \nAC\n":    "f: line 3: the header has no name",
		"\nACGT\n":            "f: line 2: expected a FASTA header",
		"@r\nAC\n+\nII\n":     "f: line 1: this looks like FASTQ",
		"<!DOCTYPE html>":     "f: this is not FASTA but a web page",
		"PK\x03\x04":          "f: this is not FASTA but a zip archive",

		">" + strings.Repeat("a", MaxHeaderBytes): "f: line 1: the line is over the limit",
		">a\n" + strings.Repeat(" ", 2<<20):       "f: line 2: over 1 MiB of blanks",
		strings.Repeat(";comment\n", 1<<17):       "f: line 116509: over 1 MiB of blanks",
	} {
		if _, err := rewrite(strings.NewReader(text), DNA); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%.30q: got %v, want %s", text, err, want)
		}
	}
}

func TestProtein(t *testing.T) {
	if got, err := rewrite(strings.NewReader(">p\nMKVle*\n"), Protein); err != nil || got != ">p\nMKVl\ne*\n" {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestNextChecksWhatItSkips(t *testing.T) {
	r := NewReader(strings.NewReader(">a\nAC\n\n>b\nA!\n>c\n"), "f", DNA)
	_, _ = r.Next()
	if header, err := r.Next(); err != nil || header != (Header{Name: "b", Line: 4}) {
		t.Errorf("got %+v, %v", header, err)
	}
	if _, err := r.Next(); err == nil || !strings.Contains(err.Error(), "line 5") {
		t.Errorf("got %v", err)
	}
}

func TestAFailingSourceIsNeverAnEndOfFile(t *testing.T) {
	broken, text := errors.New("broken"), strings.Repeat(">a b\nACGT\n", 60)
	for cut := range len(text) + 1 {
		if _, err := rewrite(io.MultiReader(strings.NewReader(text[:cut]), iotest.ErrReader(broken)), DNA); !errors.Is(err, broken) {
			t.Fatalf("cut at %d: got %v", cut, err)
		}
	}
}

func TestAHeaderCannotBreakTheFile(t *testing.T) {
	for _, header := range []Header{{}, {Name: "a b"}, {Name: "a", Description: "b\n>c"}} {
		if NewWriter(io.Discard, 0).WriteHeader(header) == nil {
			t.Errorf("%+v was written", header)
		}
	}
}

func FuzzReader(f *testing.F) {
	f.Add(">a b\r\nACGT\r\nnn\r\n>c\r\n")
	f.Add("\ufeff;x\n> a\nAC GT")
	f.Fuzz(func(t *testing.T, text string) {
		whole, err := rewrite(strings.NewReader(text), DNA)
		piecewise, piecewiseErr := rewrite(iotest.OneByteReader(strings.NewReader(text)), DNA)
		if whole != piecewise || (err == nil) != (piecewiseErr == nil) {
			t.Fatalf("read whole: %q, %v; a byte at a time: %q, %v", whole, err, piecewise, piecewiseErr)
		}
		if again, err := rewrite(strings.NewReader(whole), DNA); again != whole {
			t.Fatalf("%q reads back as %q, %v", whole, again, err)
		}
	})
}
