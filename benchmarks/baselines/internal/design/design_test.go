package design

import (
	"bytes"
	"encoding/gob"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

const alabar = "ALABAR-A-LA-ALABARDA"

func allDesigns(text []byte, sampleRate int) map[string]Index {
	s := NewSuffixArray(text)
	t := NewBWT(s)
	return map[string]Index{
		"scan":           Scan{text},
		"suffix array":   s,
		"original":       NewOriginalIndex(s, t, sampleRate),
		"symbol vectors": NewSymbolVectorIndex(s, t, sampleRate),
		"wavelet tree":   NewWaveletIndex(s, t, sampleRate),
	}
}

func TestWorkedTransforms(t *testing.T) {
	for text, want := range map[string]string{"mississippi": "ipssm$pissii", alabar: "ARAADL-LL$-BBAAR-AAAA"} {
		bwt := NewBWT(NewSuffixArray([]byte(text)))
		var letters []byte
		for _, code := range bwt.Last {
			letters = append(letters, bwt.Alphabet.Letters[code])
		}
		if got := string(slices.Insert(letters, bwt.MarkerRow, '$')); got != want {
			t.Errorf("BWT of %s is %s, want %s", text, got, want)
		}
	}
	if got := NewSuffixArray([]byte("mississippi")).Starts; !slices.Equal(got, []int32{11, 10, 7, 4, 1, 0, 9, 8, 6, 3, 5, 2}) {
		t.Errorf("suffix array of mississippi is %v", got)
	}
	if got := NewBWT(NewSuffixArray([]byte(alabar))).firstRows(); !slices.Equal(got, []int{1, 4, 13, 15, 16, 19}) {
		t.Errorf("first rows of %s are %v", alabar, got)
	}
}

func TestWorkedQueries(t *testing.T) {
	for _, c := range []struct {
		text, pattern string
		want          []int
	}{
		{"mississippi", "issi", []int{1, 4}}, {"mississippi", "i", []int{1, 4, 7, 10}}, {"mississippi", "im", nil},
		{alabar, "BAR", []int{3, 15}}, {alabar, "LA", []int{1, 9, 13}}, {alabar, "BAZ", nil}, {"", "a", nil},
	} {
		for name, index := range allDesigns([]byte(c.text), 4) {
			if got := index.Locate([]byte(c.pattern)); !slices.Equal(got, c.want) {
				t.Errorf("%s finds %s in %s at %v, want %v", name, c.pattern, c.text, got, c.want)
			}
		}
	}
}

func TestWorkedEntropy(t *testing.T) {
	for k, want := range []float64{1.823, 0.796} {
		if got := Entropy([]byte("mississippi"), k); math.Abs(got-want) > 0.0005 {
			t.Errorf("H_%d of mississippi is %f, want %g", k, got, want)
		}
	}
}

func TestWorkedMoveToFront(t *testing.T) {
	const a, e, i, o = 0, 1, 2, 3
	got := moveToFront([]byte{a, o, o, o, o, a, a, i, i, o, a, e, i, e, e, i, i})
	if want := []byte{0, 3, 0, 0, 0, 1, 0, 3, 0, 2, 2, 3, 3, 1, 0, 1, 0}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestHuffmanCodeIsOptimal(t *testing.T) {
	values := []byte("aaaaaaaabbbbccde")
	var out Bits
	newHuffman(values).encoder(&out)(values)
	if want := 8*1 + 4*2 + 2*3 + 4 + 4; out.Len != want {
		t.Errorf("coded in %d bits, want %d", out.Len, want)
	}
}

// repetitive mixes random symbols with copies of earlier text, which keep suffixes tied for long.
func repetitive(random *rand.Rand, n, symbols int) []byte {
	var text []byte
	for len(text) < n {
		if len(text) > 0 && random.IntN(50) == 0 {
			from := random.IntN(len(text))
			text = append(text, text[from:min(len(text), from+random.IntN(100))]...)
		}
		text = append(text, byte(random.IntN(symbols)))
	}
	return text[:n]
}

func TestDesignsAgreeWithTheScan(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, c := range []struct{ n, symbols, sampleRate int }{
		{1, 1, 1}, {300, 1, 3}, {bucketLen, 2, 1}, {2 * bucketLen, 4, 32}, {5000, 25, 1}, {5000, 256, 7},
		{bucketLen*superbucketBuckets + 500, 16, 8},
	} {
		text := repetitive(random, c.n, c.symbols)
		if got := Compress(NewBWT(NewSuffixArray(text))).Decompress(); !bytes.Equal(got, text) {
			t.Errorf("%+v: the compressor changed the text", c)
		}
		for name, index := range allDesigns(text, c.sampleRate) {
			index = throughGob(t, index)
			for range 30 {
				start := random.IntN(c.n)
				end := min(c.n, start+3+random.IntN(20))
				pattern := index.Extract(start, end)
				if !bytes.Equal(pattern, text[start:end]) {
					t.Fatalf("%s, %+v: extracts %v from %d, want %v", name, c, pattern, start, text[start:end])
				}
				if random.IntN(4) == 0 {
					pattern[0]++
				}
				want := Scan{text}.Locate(pattern)
				if got := index.Locate(pattern); !slices.Equal(got, want) || index.Count(pattern) != len(want) {
					t.Fatalf("%s, %+v: finds %v at %v, want %v", name, c, pattern, got, want)
				}
			}
		}
	}
}

func throughGob(t *testing.T, index Index) (decoded Index) {
	t.Helper()
	var cache bytes.Buffer
	if err := gob.NewEncoder(&cache).Encode(&index); err != nil {
		t.Fatal(err)
	}
	if err := gob.NewDecoder(&cache).Decode(&decoded); err != nil {
		t.Fatal(err)
	}
	return decoded
}

func TestPackedTreesAgreeWithABitVector(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for _, gap := range []int{1, 2, 16, 80, 400, 3000} {
		var marked Bits
		for range 5 * maxKey {
			marked.append(uint64(1 - min(1, random.IntN(gap))))
		}
		trees, vector := markInPackedTrees(marked), markInBitVector(marked)
		for row := range marked.Len {
			got, found := trees.find(row)
			if want, member := vector.find(row); found != member || member && got != want {
				t.Fatalf("gap %d, row %d: got %d, %t, want %d, %t", gap, row, got, found, want, member)
			}
		}
	}
}
