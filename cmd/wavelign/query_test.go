package main

import (
	"bytes"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"

	"github.com/wavelign/wavelign/cmd/wavelign/internal/ordered"
	"github.com/wavelign/wavelign/cmd/wavelign/internal/region"
	"github.com/wavelign/wavelign/index"
)

func TestFieldsStayOnOneRow(t *testing.T) {
	got := appendField(nil, []byte("a\tb\r\n\\\x00\x1b\x7f\xff\u0085\u2028 é\ufffd"))
	if want := `a\tb\r\n\\\x00\x1b\x7f\xff\xc2\x85\xe2\x80\xa8 é` + "\ufffd"; string(got) != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestLongExcerptsJoinUpOnBothStrands(t *testing.T) {
	random, bases := rand.New(rand.NewPCG(1, 1)), make([]byte, 2*pieceLetters+100)
	for i := range bases {
		bases[i] = "ACGT"[random.IntN(4)]
	}
	path := filepath.Join(t.TempDir(), "ref.fa")
	if err := os.WriteFile(path, append([]byte(">a\n"), bases...), 0o600); err != nil {
		t.Fatal(err)
	}
	ix, err := index.Build(path, index.BuildOptions{})
	if err != nil {
		t.Fatal(err)
	}
	defer ix.Close()
	for _, length := range []int64{0, pieceLetters, 2*pieceLetters + 9} {
		for _, reverse := range []bool{false, true} {
			want := bytes.Clone(bases[7 : 7+length])
			if reverse {
				reverseComplement(want)
			}
			var got []byte
			headers := 0
			jobs := extractJobs(ix, []excerpt{{Region: region.Region{Start: 7, End: 7 + length}}}, reverse)
			err := ordered.Run(3, jobs, func(p piece) error {
				if got = append(got, p.letters...); p.header != nil {
					headers++
				}
				return nil
			})
			if err != nil || headers != 1 || !bytes.Equal(got, want) {
				t.Errorf("%d letters, reverse %t: error %v, %d headers, letters equal: %t", length, reverse, err, headers, bytes.Equal(got, want))
			}
		}
	}
}
