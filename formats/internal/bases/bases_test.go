package bases

import (
	"bytes"
	"math/rand/v2"
	"testing"
)

func TestKnownValues(t *testing.T) {
	src, got := []byte("ACGTRYKMBVDHSWNa."), make([]byte, 17)
	if Clean(got, src); string(got) != "ACGTRYKMBVDHSWNNN" {
		t.Errorf("Clean = %s", got)
	}
	if ReverseComplement(got, src); string(got) != "NNNWSDHBVKMRYACGT" {
		t.Errorf("ReverseComplement = %s", got)
	}
	if Pack(got, []byte("ACGTN")); string(got[:3]) != "\x12\x48\xf0" {
		t.Errorf("Pack = %x", got[:3])
	}
	if score := Score([]byte("/0I")); score != 15+40 {
		t.Errorf("Score = %d", score)
	}
}

func TestFastEqualsPlain(t *testing.T) {
	twins := map[string][2]func(dst, src []byte){
		"Clean":             {Clean, cleanPlain},
		"ReverseComplement": {ReverseComplement, reverseComplementPlain},
		"Reverse":           {Reverse, reversePlain},
		"Pack":              {Pack, packPlain},
		"Phred":             {Phred, phredPlain},
	}
	random := rand.New(rand.NewPCG(1, 2))
	for trial := range 3000 {
		src := make([]byte, trial%200)
		for i := range src {
			src[i] = byte('!' + random.IntN(94))
		}
		if len(src) > 0 && trial%3 > 0 {
			src[random.IntN(len(src))] = byte(random.Uint32())
		}
		for name, twin := range twins {
			// The spare bytes show a write past the end.
			got, want := bytes.Repeat([]byte{7}, len(src)+40), bytes.Repeat([]byte{7}, len(src)+40)
			twin[0](got, src)
			twin[1](want, src)
			if !bytes.Equal(got, want) {
				t.Fatalf("%s(%q) = %q, want %q", name, src, got, want)
			}
		}
		if got, want := Score(src), scorePlain(src); got != want {
			t.Fatalf("Score(%q) = %d, want %d", src, got, want)
		}
	}
}
