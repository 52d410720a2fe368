package sam

import (
	"math"
	"strings"
	"testing"

	hts "github.com/biogo/hts/sam"
)

func parseLines(t *testing.T, texts ...string) (lines []HeaderLine) {
	t.Helper()
	for _, text := range texts {
		line, err := ParseHeaderLine(text)
		if err != nil {
			t.Fatal(err)
		}
		lines = append(lines, line)
	}
	return lines
}

func TestHeaderText(t *testing.T) {
	const group = "@RG\tID:g\tSM:Müller\tPI:350.5\tDT:1 May"
	h := Header{
		Sorted:     true,
		References: []Reference{{"HLA-A*01:01", 5, "ab"}, {"b,(c)", 7, ""}},
		Lines: parseLines(t, "@CO\tany\ttext", group, "@PG\tID:tool", group, "@HD\tVN:1.0\tSO:queryname\txy:z",
			"@SQ\tSN:HLA-A*01:01\tAS:v1\tLN:5\tM5:AB"),
		Program: Program{"tool", "1", "tool a\tb\n@SQ é\xff"},
	}
	want := "@HD\tVN:1.6\tSO:coordinate\txy:z\n@SQ\tSN:HLA-A*01:01\tLN:5\tM5:ab\tAS:v1\n@SQ\tSN:b,(c)\tLN:7\n" + group + "\n" +
		"@PG\tID:tool\n@PG\tID:tool.1\tPN:tool\tPP:tool\tVN:1\tCL:tool a\\tb\\n@SQ é\\xff\n@CO\tany\ttext\n"
	if got, err := h.MarshalText(); string(got) != want {
		t.Errorf("%v\ngot\n%swant\n%s", err, got, want)
	}
}

func TestHeaderFaults(t *testing.T) {
	one := []Reference{{"a", 5, "ab"}}
	for _, c := range []struct {
		header Header
		cause  string
	}{
		{Header{References: []Reference{{"a", 1 << 31, ""}}}, "too long for SAM and BAM"},
		{Header{References: []Reference{{"a", 0, ""}}}, "is empty"},
		{Header{References: []Reference{{"a b", 1, ""}}}, "cannot hold the contig name"},
		{Header{References: []Reference{{"=", 1, ""}}}, "cannot hold the contig name"},
		{Header{References: append(one, one...)}, "two contigs"},
		{Header{References: one, Lines: parseLines(t, "@SQ\tSN:a\tLN:6")}, "another sequence"},
		{Header{References: one, Lines: parseLines(t, "@SQ\tSN:a\tM5:cd")}, "another sequence"},
		{Header{References: one, Lines: parseLines(t, "@SQ\tSN:b")}, "not in the reference"},
		{Header{Lines: parseLines(t, "@RG\tID:g\tSM:a", "@RG\tID:g\tSM:b")}, "two different @RG lines have ID:g; give each its own ID"},
	} {
		if _, err := c.header.MarshalText(); err == nil || !strings.Contains(err.Error(), c.cause) {
			t.Errorf("got %v, want %q", err, c.cause)
		}
	}
	for _, text := range []string{"", "@RG", "@RG ID:a", "@XY\tID:a", "@RG\tSM:a", "@RG\tID:", "@RG\tID:a\t", "@RG\tID:a\tID:b", "@RG\tID:é", "@CO\ta\n@CO\tb", "@CO\t\xff"} {
		if _, err := ParseHeaderLine(text); err == nil {
			t.Errorf("%q passes as a header line", text)
		}
	}
}

var commentsOfFields = []string{
	"BC:Z:AC GT\tXA:A:x\tXH:H:0AFF\tXE:Z:", "Xf:f:-1.5\tXg:f:1e+10", "Xa:i:-2147483648\tXb:i:4294967295",
	"Xa:B:c,-128,127\tXb:B:S,65535\tXc:B:i,-5\tXd:B:f,0.25\tXe:B:C",
}

func TestComments(t *testing.T) {
	text := func(comment string) string { return string(AppendAuxText(nil, AppendComment(nil, []byte(comment)))) }
	for _, comment := range commentsOfFields {
		if got := text(comment); got != "\t"+comment {
			t.Errorf("%q became %q", comment, got)
		}
	}
	for _, comment := range []string{"1:N:0:ACGT", "Xa:i:4294967296", "Xa:i:", "Xa:B:c,128", "Xa:B:C,", "Xa:f:NaN", "Xa:H:abc", "Xa:A:ab", "1a:Z:x"} {
		if got := text(comment); got != "\tCO:Z:"+comment {
			t.Errorf("%q became %q", comment, got)
		}
	}
	for comment, want := range map[string]string{
		"BC:Z:A\té":                          "BC:Z:A\tCO:Z:" + `\xc3\xa9`,
		"MM:Z:C+m,0;\tsd:f:nan\tML:B:C,9":    "MM:Z:C+m,0;\tML:B:C,9\tCO:Z:sd:f:nan",
		"1:N:0\tCO:Z:remark\t\tRX:Z:AC\tend": "RX:Z:AC\tCO:Z:" + `1:N:0\x09remark\x09end`,
	} {
		if got := text(comment); got != "\t"+want {
			t.Errorf("%q became %q", comment, got)
		}
	}
}

func TestIntegersTakeTheSmallestType(t *testing.T) {
	tag := hts.NewTag("XY")
	for value, kind := range map[int]byte{
		0: 'C', 255: 'C', 256: 'S', 65535: 'S', 65536: 'I', min(math.MaxInt, math.MaxUint32): 'I',
		-1: 'c', -128: 'c', -129: 's', -32768: 's', -32769: 'i', math.MinInt32: 'i',
	} {
		r := Record{Aux: AppendInt([]byte("ABZx\x00"), tag, value)}
		if got, ok := r.Int(tag); !ok || got != value || r.Aux[7] != kind {
			t.Errorf("%d became %q, read as %d", value, r.Aux, got)
		}
	}
}

func TestFitsName(t *testing.T) {
	for _, length := range []int{1, 7, 8, 9, 17} {
		for at := range length {
			for b := range 256 {
				name := []byte(strings.Repeat("!~", length)[:length])
				name[at] = byte(b)
				if want := b >= '!' && b <= '~' && name[0] != '@'; FitsName(name) != want {
					t.Fatalf("FitsName(%q) is not %v", name, want)
				}
			}
		}
	}
	if long := []byte(strings.Repeat("a", 255)); FitsName(long) || !FitsName(long[1:]) {
		t.Error("the limit is not 254")
	}
}

// Whatever a comment holds, it gives whole fields whose text is one line and parses to the same.
func FuzzComment(f *testing.F) {
	for _, comment := range commentsOfFields {
		f.Add([]byte(comment))
	}
	f.Fuzz(func(t *testing.T, comment []byte) {
		_, _, _ = CutField(comment) // any bytes are safe to try as a field
		aux := AppendComment(nil, comment)
		for rest := aux; len(rest) > 0; {
			var err error
			if _, rest, err = CutField(rest); err != nil {
				t.Fatal(err)
			}
		}
		text := strings.TrimPrefix(string(AppendAuxText(nil, aux)), "\t")
		if again := AppendComment(nil, []byte(text)); string(again) != string(aux) {
			t.Fatalf("%q gives %q, but its text %q gives %q", comment, aux, text, again)
		}
	})
}
