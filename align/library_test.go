package align_test

import (
	"bytes"
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/biogo/hts/bam"
)

// TestProgramInAnotherModule runs the listing of docs/library.md, which sees only the public API.
func TestProgramInAnotherModule(t *testing.T) {
	const module = "github.com/wavelign/wavelign"
	root, err := filepath.Abs("..")
	if err != nil {
		t.Fatal(err)
	}
	read := func(name string) string {
		content, err := os.ReadFile(filepath.Join(root, name))
		if err != nil {
			t.Fatal(err)
		}
		return string(content)
	}
	listing := regexp.MustCompile("(?s)```go\n(package main.*?)```").FindStringSubmatch(read("docs/library.md"))
	if listing == nil {
		t.Fatal("docs/library.md has no program")
	}
	if lines := strings.Count(listing[1], "\n"); lines > 40 {
		t.Errorf("the program has grown to %d lines", lines)
	}
	dir := t.TempDir()
	for name, content := range map[string]string{
		"main.go": listing[1],
		"go.sum":  read("go.sum"),
		"go.mod": strings.Replace(read("go.mod"), module, "demo", 1) +
			"require " + module + " v0.0.0\nreplace " + module + " => " + strconv.Quote(root) + "\n",
		"ref.fa": exampleReference,
	} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	var stderr bytes.Buffer
	run := exec.Command("go", "run", ".", "ref.fa")
	run.Stdin = strings.NewReader("@read\n" + exampleBases[30:130] + "\n+\n" + strings.Repeat("I", 100) + "\n")
	run.Dir, run.Stderr, run.Env = dir, &stderr, append(os.Environ(), "GOWORK=off", "GOPROXY=off")
	stdout, err := run.Output()
	if err != nil || stderr.Len() > 0 {
		t.Fatalf("the program ended with %v and said:\n%s", err, &stderr)
	}
	records, err := bam.NewReader(bytes.NewReader(stdout), 1)
	if err != nil {
		t.Fatal(err)
	}
	record, err := records.Read()
	if _, end := records.Read(); err != nil || !errors.Is(end, io.EOF) ||
		record.Ref.Name() != "plasmid" || record.Pos != 30 || record.Cigar.String() != "100M" {
		t.Errorf("the program wrote %v, and reading it gave %v", record, err)
	}
}
