package vcf

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
	"testing/iotest"
)

const (
	sitesHeader   = "##fileformat=VCFv4.3\n#CHROM POS ID REF ALT QUAL FILTER INFO\n"
	samplesHeader = "##fileformat=VCFv4.3\n#CHROM POS ID REF ALT QUAL FILTER INFO FORMAT a b\n"
)

func tabbed(text string) string { return strings.ReplaceAll(text, " ", "\t") }

// spell returns all that is read from each record.
func spell(source io.Reader) (string, error) {
	var out strings.Builder
	r, err := NewReader(source, "in.vcf")
	for err == nil {
		var record *Record
		var frequencies []float64
		if record, err = r.Next(); err == nil {
			frequencies, err = r.Frequencies(nil)
			fmt.Fprintf(&out, "%s:%d %s %s %v %v;", record.Contig, record.Start, record.Ref, record.Alt, record.Filtered, frequencies)
		}
	}
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return out.String(), err
}

func TestRecords(t *testing.T) {
	for record, want := range map[string]string{
		"c 1 . A G . PASS AF=0.25":                   "c:0 A [G] false [0.25];",
		"c 7 rs1 at gt,a,* 9 . DB;AF=1e-2,.,0":       "c:6 at [gt a *] false [0.01 NaN 0];",
		"c 0 . N .[d:5[ . q10;s50 .":                 "c:-1 N [.[d:5[] true [NaN];",
		"c 2 . A . . PASS AF=0":                      "c:1 A [] false [];",
		"c 2 . A <NON_REF> . PASS END=9":             "c:1 A [<NON_REF>] false [NaN];",
		"c 2 . A C . PASS EUR_AF=0.9;AF_afr=0.9":     "c:1 A [C] false [NaN];",
		"c 2 . A C,G . . AF=0.5,.;AC=1,2;AN=8":       "c:1 A [C G] false [0.5 0.25];",
		"c 2 . A C . . AC=0;AN=0":                    "c:1 A [C] false [NaN];",
		"c 2 . A C,G . . AF=. GT:DP 0/2:7 2|1:12":    "c:1 A [C G] false [0.25 0.5];",
		"c 2 . A C . . AC=9 GT ./1 |0":               "c:1 A [C] false [0.5];",
		"c 2 . A C . . . GT . ./.":                   "c:1 A [C] false [NaN];",
		"c 2 . A C . . . DP 1 1":                     "c:1 A [C] false [NaN];",
		"c 2 . A C . . AF=0.125 GT 1/1 1/1":          "c:1 A [C] false [0.125];",
		"HLA-A*01:01 4000000000 . A C . . AC=1;AN=2": "HLA-A*01:01:3999999999 A [C] false [0.5];",
	} {
		if got, err := spell(strings.NewReader(tabbed(samplesHeader + record + "\n"))); got != want || err != nil {
			t.Errorf("%s: got %q and error %v, want %q", record, got, err, want)
		}
	}
}

func TestFrequenciesOfDatabases(t *testing.T) {
	for info, want := range map[string]string{
		"FREQ=1000Genomes:0.9,0.1,.|KOREAN:0.1,0.5,0.4|GnomAD:0.8,0.2,.": "[0.2 0.4]",
		"FREQ=Qatari:0.9,0.1,.|GoNL:0.99,0.01,.|TOPMED:1,.,0":            "[0.01 0]",
		"FREQ=SGDP_PRJ:0.5,0.5,.|Siberian:0,.,1;COMMON":                  "[NaN NaN]",
		"FREQ=GnomAD:0.7,0.1,0.1,0.1":                                    "[NaN NaN]",
		"FREQ=12%":                                                       "[NaN NaN]",
		"CAF=0.75,0.25,.;TOPMED=0.5,0.4,0.1":                             "[0.25 0.1]",
		"CAF=[0.75,.,0.25]":                                              "[NaN 0.25]",
		"CAF=0.3,0.2":                                                    "[NaN NaN]",
		"AF_exomes=0.9,0.1;AF_joint=0.5,0.25;AF_joint_afr=1,0":           "[0.5 0.25]",
		"AN=8;AC_hom=4,2;AF_hom=0.5,0.25;AF_het=0.125,.":                 "[0.625 0.25]",
		"AF=0.5,.;CAF=0.7,0.1,0.2":                                       "[0.5 0.2]",
	} {
		got, err := spell(strings.NewReader(tabbed(sitesHeader + "c 1 . A C,G . . " + info + "\n")))
		if got != "c:0 A [C G] false "+want+";" || err != nil {
			t.Errorf("%s: got %q and error %v, want %s", info, got, err, want)
		}
	}
}

func TestWaysOfSavingAFileReadAlike(t *testing.T) {
	const first, second, want = "c 1 . A G . . AF=0.5\n", "d 2 . C T . PASS AF=1\n", "c:0 A [G] false [0.5];d:1 C [T] false [1];"
	text := tabbed(sitesHeader + first + second)
	for name, saved := range map[string]string{
		"CR LF":         strings.ReplaceAll(text, "\n", "\r\n"),
		"CR":            strings.ReplaceAll(text, "\n", "\r"),
		"blank lines":   strings.ReplaceAll(text, "\n", "\n\n"),
		"no last break": strings.TrimSpace(text),
		"marked":        "\xef\xbb\xbf" + text,
		"UTF-16":        "\xff\xfe" + strings.Join(strings.Split(text, ""), "\x00") + "\x00",
		"joined":        tabbed(sitesHeader + first + sitesHeader + second),
		"long line":     strings.Replace(text, "AF=1", strings.Repeat("x", 1<<20)+";AF=1", 1),
	} {
		if got, err := spell(iotest.HalfReader(strings.NewReader(saved))); got != want || err != nil {
			t.Errorf("%s: got %q and error %v", name, got, err)
		}
	}
}

func TestFaultsNameTheirLineAndCause(t *testing.T) {
	for text, want := range map[string]string{
		"":              "in.vcf has no #CHROM line",
		"BCF\x02\x02":   "in.vcf is BCF",
		">chr1\nACGT\n": "line 1: expected the header of a VCF",
		"#CHROM,POS,ID,REF,ALT,QUAL,FILTER,INFO\n": "line 1: expected the columns",
		sitesHeader + "c 1 . A\n":                  "line 3: the record has 4 of the 8 columns",
		sitesHeader + "c 1e3 . A C . . .\n":        `line 3: POS is "1e3"`,
		sitesHeader + "c -4 . A C . . .\n":         `line 3: POS is "-4"`,
		sitesHeader + "c 1 . . C . . .\n":          `line 3: REF is "."`,
		sitesHeader + "c 1 . A C/G . . .\n":        `line 3: ALT is "C/G"`,
		sitesHeader + "c 1 . A C . . AF=0,5\n":     `line 3: AF is "0,5", and must have one value for each of the 1`,
		sitesHeader + "c 1 . A C . . AF=12\n":      `line 3: AF has the value "12"`,
		sitesHeader + "c 1 . A C . . AC=3;AN=2\n":  `line 3: AC has the value "3"`,
		sitesHeader + "c 1 . A C . . AC=3;AN=x\n":  `line 3: AN is "x"`,
		samplesHeader + "c 1 . A C . . . GT 0 2\n": `line 3: the genotype "2" does not fit`,
		samplesHeader + "c 1 . A C . . . GT 0 A\n": `line 3: the genotype "A" does not fit`,
		samplesHeader + "c 1 . A C . . . GT 0/":    "line 3: the record has 10 of the 11 columns",
	} {
		if _, err := spell(strings.NewReader(tabbed(text))); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got error %v, want %q", text, err, want)
		}
	}
}

func TestAnErrorOfTheSourceIsNoEndOfFile(t *testing.T) {
	broken := errors.New("broken")
	text := tabbed(sitesHeader + strings.Repeat("c 1 . A G . . .\n", 100))
	if _, err := spell(io.MultiReader(strings.NewReader(text), iotest.ErrReader(broken))); !errors.Is(err, broken) {
		t.Errorf("got error %v", err)
	}
}
