package faidx

import (
	"bytes"
	"compress/gzip"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/biogo/hts/bgzf"
)

const regular = ">a x\nACGT\nACGT\nAC\n>b\nGGGGGG\nGG\n"

func packed(t *testing.T, text string, blocked bool) string {
	var out bytes.Buffer
	var w io.WriteCloser = gzip.NewWriter(&out)
	if blocked {
		w = bgzf.NewWriter(&out, 1)
	}
	if _, err := w.Write([]byte(text)); err != nil || w.Close() != nil {
		t.Fatal("cannot compress", err)
	}
	return out.String()
}

// In each file, the sequence a is ACGTACGTAC. samtools must give it back just if no obstacle is found.
func TestObstaclesAreThoseOfSamtools(t *testing.T) {
	_, err := exec.LookPath("samtools")
	withSamtools := err == nil || os.Getenv("CI") == "true"
	longLine := strings.Repeat("A", 2*bufferBytes) + "\n"
	for name, c := range map[string]struct{ text, want string }{
		"regular":            {regular, ""},
		"bgzip":              {packed(t, regular, true), ""},
		"CR LF":              {strings.ReplaceAll(regular, "\n", "\r\n"), ""},
		"no last break":      {strings.TrimSpace(regular), ""},
		"blank between":      {strings.ReplaceAll(regular, ">", "\n>"), ""},
		"blanks at the ends": {strings.ReplaceAll(regular, "\n", " \n"), ""},
		"long lines":         {regular + ">c\n" + longLine + longLine, ""},
		"gzip":               {packed(t, regular, false), "not by bgzip"},
		"short line":         {">a\nACGT\nAC\nGTAC\n", "differ in length, at line 4"},
		"long last line":     {">a\nACGT\nACGTAC\n", "differ in length, at line 3"},
		"long ragged lines":  {regular + ">c\n" + longLine + "A" + longLine, "at line 10"},
		"ragged in bgzip":    {packed(t, ">a\nACGT\nACGTAC\n", true), "at line 3"},
		"blank within":       {">a\nACGT\n\nACGT\nAC\n", "at line 4"},
		"mixed line ends":    {">a\nACGT\r\nACGT\nAC\n", "at line 4"},
		"comment":            {">a\n;xyz\nACGT\nACGT\nAC\n", "line 2 holds more than bases"},
		"marked":             {"\xef\xbb\xbf" + regular, "line 1 holds more than bases"},
		"CR":                 {strings.ReplaceAll(regular, "\n", "\r"), "CR alone"},
	} {
		path := filepath.Join(t.TempDir(), "ref.fa")
		if err := os.WriteFile(path, []byte(c.text), 0o600); err != nil {
			t.Fatal(err)
		}
		got, err := Obstacle(path, 1)
		if err != nil || !strings.Contains(got, c.want) || (got == "") != (c.want == "") {
			t.Errorf("%s: got %q and error %v, want %q", name, got, err, c.want)
		}
		if !withSamtools {
			continue
		}
		out, _ := exec.Command("samtools", "faidx", path, "a").Output()
		if (string(out) == ">a\nACGTACGTAC\n") != (c.want == "") {
			t.Errorf("%s: samtools gives %q", name, out)
		}
	}
}
