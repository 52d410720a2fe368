package region

import (
	"strings"
	"testing"

	"github.com/wavelign/wavelign/index"
)

var parser = NewParser([]index.Contig{
	{Name: "chr1", Length: 5_000_000}, {Name: "HLA-A*01:01", Length: 30}, {Name: "chr1:1-2", Length: 7}, {Name: "chr1:alt", Length: 9},
})

func TestRegions(t *testing.T) {
	for text, want := range map[string]Region{
		"chr1":                        {0, 0, 5_000_000, false},
		"chr1:":                       {0, 0, 5_000_000, false},
		"chr1:11":                     {0, 10, 5_000_000, false},
		"chr1:11-":                    {0, 10, 5_000_000, false},
		"chr1:-11":                    {0, 0, 11, false},
		"chr1:010-010":                {0, 9, 10, false},
		"chr1:1,001-1.001M":           {0, 1000, 1_001_000, false},
		"chr1:1e3-2k":                 {0, 999, 2000, false},
		"chr1:5-99999999999999999999": {0, 4, 5_000_000, true},
		"chr1:6M":                     {0, 5_000_000, 5_000_000, true},
		"HLA-A*01:01":                 {1, 0, 30, false},
		"HLA-A*01:01:2-3":             {1, 1, 3, false},
		"{chr1}:1-2":                  {0, 0, 2, false},
		"{chr1:1-2}":                  {2, 0, 7, false},
		"chr1:1-2:3":                  {2, 2, 7, false},
		"chr1:alt":                    {3, 0, 9, false},
	} {
		if got, err := parser.Parse(text); err != nil || got != want {
			t.Errorf("%s is %+v (%v), want %+v", text, got, err, want)
		}
	}
}

func TestBadRegions(t *testing.T) {
	for text, want := range map[string]string{
		"chr1:1-2": "write {chr1:1-2} or {chr1}:1-2", "1:5-9": `did you mean "chr1"`, "chr2": "no such contig", "": "no such contig",
		"chr1:0-5": "count from 1", "chr1:5-4": "ends before", "chr1:5..9": "expected START", "chr1\t4\t9": "NAME:START-END",
	} {
		if _, err := parser.Parse(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %q", text, err, want)
		}
	}
}
