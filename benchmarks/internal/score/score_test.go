package score

import (
	"fmt"
	"strings"
	"testing"
)

// samText completes records given as "FLAG CONTIG POS MAPQ CIGAR".
func samText(name string, records ...string) string {
	var text string
	for _, r := range records {
		text += fmt.Sprintf("%s\t%s\t*\t0\t0\t*\t*\n", name, strings.ReplaceAll(r, " ", "\t"))
	}
	return text
}

func TestOrigins(t *testing.T) {
	const name = "chr_un_1000_1300_0_1_0_0_1:0:0_0:0:0_2a"
	for record, want := range map[string]Accuracy{
		"65 chr_un 1020 60 100M":     {Reads: 1, Bins: [6]Bin{5: {1, 0}}},
		"65 chr_un 1021 40 100M":     {Reads: 1, Bins: [6]Bin{5: {1, 1}}},
		"0 chr_un 979 39 100M":       {Reads: 1, Bins: [6]Bin{4: {1, 1}}},
		"0 chr_un 1060 20 30H30S40M": {Reads: 1, Bins: [6]Bin{3: {1, 0}}},
		"0 chr_un 1060 19 40M60S":    {Reads: 1, Bins: [6]Bin{2: {1, 1}}},
		"16 chr_un 1000 1 100M":      {Reads: 1, Bins: [6]Bin{1: {1, 1}}},
		"0 un 1000 0 100M":           {Reads: 1, Bins: [6]Bin{0: {1, 1}}},
		"1169 chr_un 1300 60 100M":   {Reads: 1, Duplicates: 1, Bins: [6]Bin{5: {1, 0}}},
		"67 chr_un 1000 60 100M":     {Reads: 1, Proper: 1, Bins: [6]Bin{5: {1, 0}}},
		"6 chr_un 1000 0 *":          {Reads: 1},
		"4 chr_un 1000 0 *":          {Reads: 1},
		"256 chr_un 1000 60 100M":    {},
		"2048 chr_un 1000 60 100M":   {},
	} {
		got, err := Origins(strings.NewReader("@HD\tVN:1.6\n" + samText(name, record)))
		if err != nil || got != want {
			t.Errorf("%s: got %v, %v; want %v", record, got, err, want)
		}
	}
	for _, text := range []string{samText("plain", "0 c 1 60 5M"), "cut\t0\tc\n"} {
		if _, err := Origins(strings.NewReader(text)); err == nil {
			t.Errorf("no error for %q", text)
		}
	}
}

func TestVariants(t *testing.T) {
	const cigar, split, missed = "cigar", "split", "missed"
	for _, c := range []struct {
		kind    Kind
		reverse bool
		records string
		want    string
	}{
		{Deletion, false, "0 c:1 1001 60 1000M600D1000M", cigar},
		{Deletion, true, "16 c:1 1001 60 960=600D1040=", cigar},
		{Deletion, true, "0 c:1 1001 60 1000M600D1000M", missed},
		{Deletion, false, "0 d 1001 60 1000M600D1000M", missed},
		{Deletion, false, "0 c:1 1001 60 900M600D1100M", missed},
		{Deletion, false, "0 c:1 1001 60 1000M300D5M300D995M", missed},
		{Deletion, false, "0 c:1 1001 60 1000M600I1000M", missed},
		{Deletion, false, "0 c:1 2601 60 1000S1000M,2048 c:1 1001 60 1000M1000H", split},
		{Deletion, false, "0 c:1 2601 60 1000S1000M,256 c:1 1001 60 1000M1000H", missed},
		{Deletion, false, "4 * 0 0 *", missed},
		{Insertion, false, "0 c:1 1001 60 1000M590I1010M", cigar},
		{Insertion, false, "0 c:1 1001 60 1000M1600S,2048 c:1 2001 60 1600H1000M", split},
		{Insertion, false, "0 c:1 1001 60 1000M1300S,2048 c:1 2001 60 1300H1000M", missed},
		{Inversion, false, "0 c:1 1001 60 1000M900S,2064 c:1 2001 60 300H600M1000H,2048 c:1 2601 60 1600H300M", split},
		{Inversion, true, "16 c:1 1001 60 1000M900S,2048 c:1 2001 60 300H600M1000H,2064 c:1 2601 60 1600H300M", split},
		{Inversion, false, "0 c:1 1001 60 1000M900S,2064 c:1 5001 60 300H600M1000H,2048 c:1 2601 60 1600H300M", missed},
		{Inversion, false, "0 c:1 1001 60 1000M900S,2048 c:1 2601 60 1600H300M", missed},
		{Inversion, false, "0 c:1 1001 60 1000M600D600I300M", missed},
	} {
		name := Variant{Kind: c.kind, Contig: "c:1", Start: 2000, Length: 600, Reverse: c.reverse}.ReadName(7)
		classes, names, err := Variants(strings.NewReader(samText(name, strings.Split(c.records, ",")...)))
		if err != nil {
			t.Fatal(err)
		}
		got := strings.Repeat(missed, len(names))
		for _, class := range classes {
			if class.Kind == c.kind && class.Large {
				got += strings.Repeat(cigar, class.InCigar) + strings.Repeat(split, class.AsSplit)
			}
		}
		if got != c.want {
			t.Errorf("%s as %s: got %q, want %q", c.kind, c.records, got, c.want)
		}
	}
}

func TestCompare(t *testing.T) {
	const same = "0 c 10 60 5M"
	var before, after string
	for i, changed := range [][]string{{same}, {"16 c 10 60 5M"}, {"0 c 11 3 5M"}, {"0 c 10 9 4M1S"}, {"0 c 10 9 5M"}, {same, "2048 c 90 9 5M"}} {
		before += samText(fmt.Sprint(i), same)
		after += samText(fmt.Sprint(i), changed...)
	}
	d, err := Compare(strings.NewReader("@PG\tID:old\n"+before), strings.NewReader(after))
	if got := [...]int{d.Fragments, d.Place, d.Cigar, d.MapQ, d.Other}; err != nil || got != [...]int{6, 2, 1, 1, 1} {
		t.Errorf("got %v, %v", got, err)
	}
	line := strings.TrimSpace(samText("r", same))
	d, err = Compare(strings.NewReader(line+"\tNM:i:0\tXS:i:1"), strings.NewReader(line+"\tNM:i:0\tXS:i:2"))
	want := "r\n  - [(flag 0 c:10 MAPQ 60 5M XS:i:1)]\n  + [(flag 0 c:10 MAPQ 60 5M XS:i:2)]"
	if err != nil || strings.Join(d.Examples, "") != want {
		t.Errorf("got examples %q, %v", d.Examples, err)
	}
	longer := before + samText("more", same)
	for _, files := range [][2]string{{before, longer}, {longer, before}} {
		if _, err := Compare(strings.NewReader(files[0]), strings.NewReader(files[1])); err == nil {
			t.Error("a lost read went unnoticed")
		}
	}
}
