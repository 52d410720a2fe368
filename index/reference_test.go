package index

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestContigNamesOutsideTheSAMRuleGetOneWarning(t *testing.T) {
	for name, want := range map[string]string{
		"HLA-A*01:01": "", "chr1:1-9(+)": "hold brackets", "5'UTR": "hold brackets", "a,b": "hold a comma",
		"*a": "cannot be written to SAM", "é": "cannot be written to SAM", "a\x1b": "holds a control character",
	} {
		path := filepath.Join(t.TempDir(), "ref.fa")
		if err := os.WriteFile(path, []byte(">"+name+"\nACGT\n>"+name+"2\nACGT\n"), 0o600); err != nil {
			t.Fatal(err)
		}
		var said []string
		ix, err := Build(path, BuildOptions{Warn: func(message string) { said = append(said, message) }})
		if err != nil {
			said = append(said, err.Error())
		} else if err := ix.Close(); err != nil {
			t.Fatal(err)
		}
		if len(said) != min(len(want), 1) || !strings.Contains(strings.Join(said, ""), want) || (err != nil) != (name == "a\x1b") {
			t.Errorf("%q: got %q, %v", name, said, err)
		}
	}
}
