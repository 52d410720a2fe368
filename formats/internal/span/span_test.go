package span

import (
	"math/rand/v2"
	"strings"
	"testing"
)

func TestPrefixEqualsAPlainScan(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 20000 {
		members := make([]byte, 1+rng.IntN(40))
		for i := range members {
			members[i] = byte(rng.IntN(128))
		}
		text := make([]byte, rng.IntN(200))
		for i := range text {
			text[i] = members[rng.IntN(len(members))]
			if rng.IntN(100) == 0 {
				text[i] = byte(rng.IntN(256))
			}
		}
		want := 0
		for want < len(text) && strings.IndexByte(string(members), text[want]) >= 0 {
			want++
		}
		set := Of(string(members))
		if got, portable := set.Prefix(text), set.portablePrefix(text); got != want || portable != want {
			t.Fatalf("%q in %q: got %d, portable %d, want %d", members, text, got, portable, want)
		}
	}
}
