package entries

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func readAll(t *testing.T, content string, syntax Syntax) (list []string, err error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "list")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	for entry, err := range Read(path, syntax) {
		if err != nil {
			return list, err
		}
		list = append(list, fmt.Sprintf("%d%s:%s", entry.Line, entry.Name, entry.Text))
	}
	return list, nil
}

func gzipped(t *testing.T, content string) string {
	t.Helper()
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	if _, err := w.Write([]byte(content)); err != nil || w.Close() != nil {
		t.Fatal("cannot compress")
	}
	return out.String()
}

func TestWaysToSaveAList(t *testing.T) {
	long := strings.Repeat("A", 200_000)
	for _, c := range []struct {
		syntax        Syntax
		content, want string
	}{
		{Sequences, "", ""},
		{Sequences, "AC\nGT", "1:AC|2:GT"},
		{Sequences, "\xef\xbb\xbfAC\r\n\r\n GT\t\r\n", "1:AC|3:GT"},
		{Sequences, "AC\rGT\r", "1:AC|2:GT"},
		{Sequences, "\xff\xfeA\x00C\x00\r\x00\n\x00G\x00", "1:AC|2:G"},
		{Sequences, "# primers\nAC\u00a0\n\ufeffGT\n", "2:AC|3:GT"},
		{Sequences, gzipped(t, "AC\nGT\n"), "1:AC|2:GT"},
		{Sequences, "# primers\r\n\r\n>f first\r\nAC\r\nG T\r\n>r\r\nTT", "3f:ACGT|6r:TT"},
		{Sequences, long + "\nC\n", "1:" + long + "|2:C"},
		{Words, ">odd\n", "1:>odd"},
		{Verbatim, "> a\t\r\n\n# \xff\x00\n", "1:> a\t|3:# \xff\x00"},
	} {
		if list, err := readAll(t, c.content, c.syntax); err != nil || strings.Join(list, "|") != c.want {
			t.Errorf("%.40q gives %.40q (%v), want %.40q", c.content, list, err, c.want)
		}
	}
}

func TestACutFileGivesNoHalfEntry(t *testing.T) {
	whole := gzipped(t, "AC\nGTGT")
	list, err := readAll(t, whole[:len(whole)-4], Sequences)
	if err == nil || strings.Contains(strings.Join(list, "|"), "GT") {
		t.Errorf("got %q and the error %v", list, err)
	}
}
