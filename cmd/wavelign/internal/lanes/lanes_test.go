package lanes

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
)

func read(t *testing.T, text string) string {
	t.Helper()
	t.Chdir(t.TempDir())
	if err := os.Mkdir("run", 0o700); err != nil {
		t.Fatal(err)
	}
	for name, content := range map[string]string{"anna.csv": text, "a_1.fq.gz": "", "a_2.fq.gz": "", "b é.fq": ""} {
		if err := os.WriteFile("run/"+name, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	var out strings.Builder
	lanes, err := Read("run/anna.csv", func(format string, args ...any) { fmt.Fprintf(&out, format+"\n", args...) })
	if err != nil {
		return err.Error()
	}
	for _, lane := range lanes {
		fmt.Fprintf(&out, "%s|%s|%s|%v\n", lane.Reads, lane.Mates, lane.Group, lane.PreferOwnGroups)
	}
	return out.String()
}

func TestSpreadsheetFormsReadAlike(t *testing.T) {
	const clean = "id,sample,reads,mates\n01,Zoë,a_1.fq.gz,a_2.fq.gz\nb,Zoë,b é.fq,\n"
	const want = "run/a_1.fq.gz|run/a_2.fq.gz|@RG\tID:01\tSM:Zoë|false\nrun/b é.fq||@RG\tID:b\tSM:Zoë|false\n"
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(strings.ReplaceAll(clean, ",", "\t"))
	for form, text := range map[string]string{
		"clean":          clean,
		"semicolons":     "\ufeffsep=;\r\n" + strings.NewReplacer(",", ";", "\n", "\r\n").Replace(clean),
		"UTF-16 tabs":    wide,
		"CR":             strings.ReplaceAll(clean, "\n", "\r"),
		"other headings": strings.Replace(clean, "id,sample,reads,mates", "Read Group,SM,FASTQ_1,fastq_2", 1),
		"quotes, spaces": strings.NewReplacer("Zoë", ` "Zoë"`, "gz", "gz ").Replace(clean),
		"title, blanks":  "Run of May,,,\n\n" + strings.Replace(clean, "\nb", "\n,,,\n# redone, see notes\nb", 1) + ",,,\n",
		"short row":      strings.TrimSuffix(clean, ",\n"),
	} {
		if got := read(t, text); got != want {
			t.Errorf("%s: got %q", form, got)
		}
	}
}

func TestDefaultsAndFaults(t *testing.T) {
	for text, want := range map[string]string{
		"reads\na_1.fq.gz\nb é.fq\n":          "ID:a_1\tSM:anna|true\nrun/b é.fq||@RG\tID:b _\tSM:anna|true\n",
		"reads,lane,sample\na_1.fq.gz,3,x\n":  "ID:x.3\tSM:x|false",
		"reads,sm\na_1.fq.gz,x\nb é.fq,X\n":   `several samples, such as "x" and "X"`,
		"reads,notes\na_1.fq.gz,fine\n":       `the column "notes" is not used`,
		"reads,second\na_1.fq.gz,a_2.fq.gz\n": "line 2: a_2.fq.gz would be left out",
		"reads\na_1.fq.gz,a_2.fq.gz\n":        "line 2: there is no file run/a_1.fq.gz,a_2.fq.gz",
		"reads,id\na_1.fq.gz,x,y\n":           `line 2: "y" is beyond the last column`,
		"reads,id\na_1.fq.gz,x\nb é.fq,x\n":   `line 3: the read group "x" is also on line 2`,
		"reads,id\na_1.fq.gz,\"x\nb é.fq,y\n": "line 2: a cell runs over several lines",
		"reads,id\na_1.fq.gz,x\tSM:y\n":       "holds a tab",
		"title\nreads,id\n,x\n":               "line 3: the lane has no file of reads",
		"reads\nc.fq\n":                       "line 2: there is no file run/c.fq",
		"reads,R1\n":                          `line 1: the column "R1" means the same`,
		"reads,id\n":                          "lists no lanes",
		"a_1.fq.gz,a_2.fq.gz\n":               "no column is headed reads",
		"reads,sample\na_1.fq.gz,Zo\xeb\n":    "line 2: the text is not UTF-8",
	} {
		if got := read(t, text); !strings.Contains(got, want) {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}
