package gunzip

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"io"
	"math/rand/v2"
	"os"
	"slices"
	"testing"
	"testing/iotest"

	fastgzip "github.com/klauspost/compress/gzip"
)

var readers = map[string]func(io.Reader) io.Reader{
	"quick": func(source io.Reader) io.Reader { return NewReader(source) },
	"portable": func(source io.Reader) io.Reader {
		r := NewReader(iotest.HalfReader(source))
		r.portable = true
		return r
	},
	"parallel": func(source io.Reader) io.Reader { return NewParallelReader(bufio.NewReaderSize(source, 1<<16), 3) },
}

// sample mixes skewed literals with repeats of every length and distance.
func sample(rng *rand.Rand, size int) []byte {
	data, spread := []byte{0}, float64(int(1)<<rng.IntN(7))
	for len(data) < size {
		for range rng.IntN(6) {
			data = append(data, byte(rng.ExpFloat64()*spread))
		}
		distance := 1 + rng.IntN(min(len(data), 1<<rng.IntN(16)))
		for range rng.IntN(1 << rng.IntN(10)) {
			data = append(data, data[len(data)-distance])
		}
	}
	return data[:size]
}

func compress(rng *rand.Rand, data []byte) []byte {
	var out bytes.Buffer
	var w io.WriteCloser
	if level := rng.IntN(12) - 2; rng.IntN(2) == 0 {
		standard, _ := gzip.NewWriterLevel(&out, level)
		standard.Name, standard.Comment, standard.Extra = "name", "comment", []byte("XY\x01\x00z")
		w = standard
	} else {
		w, _ = fastgzip.NewWriterLevel(&out, level)
	}
	_, _ = w.Write(data)
	_ = w.Close()
	return out.Bytes()
}

func bgzfBlock(data []byte) []byte {
	var out bytes.Buffer
	w := fastgzip.NewWriter(&out)
	w.Extra = []byte("BC\x02\x00..")
	_, _ = w.Write(data)
	_ = w.Close()
	binary.LittleEndian.PutUint16(out.Bytes()[16:], uint16(out.Len()-1))
	return out.Bytes()
}

func check(t *testing.T, stored, want []byte, wantErr error) {
	t.Helper()
	for name, open := range readers {
		got, err := io.ReadAll(open(bytes.NewReader(stored)))
		if !errors.Is(err, wantErr) || !bytes.HasPrefix(want, got) || err == nil && len(got) < len(want) {
			t.Fatalf("%s, %d stored bytes: got %d bytes and %v, want %d and %v", name, len(stored), len(got), err, len(want), wantErr)
		}
	}
}

func TestReadsWhatOthersWrite(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	for range 150 {
		var stored, want []byte
		for range 1 + rng.IntN(3) {
			data := sample(rng, rng.IntN(1<<rng.IntN(21)))
			stored, want = append(stored, compress(rng, data)...), append(want, data...)
		}
		check(t, stored, want, nil)
	}
}

func TestEveryCutIsNoticed(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 8))
	for range 6 {
		data := sample(rng, 400)
		stored := compress(rng, data)
		for cut := range stored {
			check(t, stored[:cut], data, io.ErrUnexpectedEOF)
		}
	}
}

func TestWhatFollowsTheData(t *testing.T) {
	data := []byte("reads")
	stored := compress(rand.New(rand.NewPCG(1, 1)), data)
	check(t, slices.Concat(stored, make([]byte, 5000)), data, nil)
	check(t, slices.Concat(stored, make([]byte, 5000), stored), data, errTrailing)
	check(t, slices.Concat(stored, []byte("@r")), data, errTrailing)
	check(t, slices.Concat(stored, stored[:1]), data, io.ErrUnexpectedEOF)
}

func TestBGZF(t *testing.T) {
	rng := rand.New(rand.NewPCG(9, 10))
	data := sample(rng, 1<<20)
	var stored []byte
	for piece := range slices.Chunk(data, 1<<14) {
		stored = append(stored, bgzfBlock(piece)...)
	}
	whole := slices.Concat(stored, bgzfBlock(nil))
	check(t, whole, data, nil)
	check(t, slices.Concat(whole, compress(rng, data), whole), bytes.Repeat(data, 3), nil)
	check(t, stored, data, ErrNoEndMarker)
	check(t, stored[:len(stored)-9], data, io.ErrUnexpectedEOF)
	whole[len(stored)-5]++
	check(t, whole, data, errChecksum)
}

// checkAgainstLibrary demands the standard library's verdict and output for one member.
func checkAgainstLibrary(t *testing.T, deflated []byte) {
	t.Helper()
	source := bytes.NewReader(slices.Concat([]byte("\x1f\x8b\x08\x00\x00\x00\x00\x00\x00\x00"), deflated))
	oracle, err := gzip.NewReader(source)
	if err != nil {
		t.Fatal(err)
	}
	oracle.Multistream(false)
	want, wantErr := io.ReadAll(oracle)
	used := source.Size() - int64(source.Len())
	if wantErr != nil {
		used = source.Size()
	}
	for name, open := range readers {
		got, err := io.ReadAll(open(io.NewSectionReader(source, 0, used)))
		whole := wantErr == nil || errors.Is(wantErr, gzip.ErrChecksum)
		if (err == nil) != (wantErr == nil) || whole && !bytes.Equal(got, want) {
			t.Fatalf("%s: %x: got %d bytes and %v, want %d and %v", name, deflated, len(got), err, len(want), wantErr)
		}
	}
}

func deflated(data []byte) []byte {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	_, _ = w.Write(data)
	_ = w.Close()
	return out.Bytes()[10:]
}

func TestDamageGetsTheLibrarysVerdict(t *testing.T) {
	rng := rand.New(rand.NewPCG(11, 12))
	for range 30 {
		clean := deflated(sample(rng, 1+rng.IntN(20000)))
		for range 50 {
			damaged := bytes.Clone(clean)
			damaged[rng.IntN(len(damaged))] ^= 1 << rng.IntN(8)
			checkAgainstLibrary(t, damaged)
		}
	}
}

func FuzzReader(f *testing.F) {
	f.Add(deflated([]byte("ACGTACGTACGT")))
	f.Add(deflated(sample(rand.New(rand.NewPCG(1, 2)), 3000)))
	f.Fuzz(checkAgainstLibrary)
}

// BenchmarkReader reads the file named by $GZIP_FILE, or else the bundled reads.
func BenchmarkReader(b *testing.B) {
	path := os.Getenv("GZIP_FILE")
	if path == "" {
		path = "../../../testdata/SRR059298_1.fq.gz"
	}
	stored, err := os.ReadFile(path)
	if err != nil {
		b.Fatal(err)
	}
	library := func(source io.Reader) io.Reader {
		r, _ := fastgzip.NewReader(bufio.NewReader(source))
		return r
	}
	for name, open := range map[string]func(io.Reader) io.Reader{"quick": readers["quick"], "portable": readers["portable"], "klauspost": library} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				n, err := io.Copy(io.Discard, open(bytes.NewReader(stored)))
				if err != nil {
					b.Fatal(err)
				}
				b.SetBytes(n)
			}
		})
	}
}
