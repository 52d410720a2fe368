package deflate

import (
	"bytes"
	"compress/flate"
	"io"
	"math/rand/v2"
	"testing"
)

// drawInput mixes noise of many alphabets with copies from near and far, under random regions.
func drawInput(random *rand.Rand) ([]byte, []Region) {
	size := []int{0, 1, 9, 300, 5000, MaxSize - 1, MaxSize}[random.IntN(7)]
	longest := 1 + random.IntN(1<<random.IntN(15))
	var data []byte
	for len(data) < size {
		length, alphabet := 1+random.IntN(longest), 1+random.IntN(1<<random.IntN(9))
		distance := []int{0, 1, 1 + random.IntN(300), maxDistance, maxDistance + 1, random.IntN(MaxSize)}[random.IntN(6)]
		for range length {
			if distance == 0 || distance > len(data) {
				data = append(data, byte(random.IntN(alphabet)))
			} else {
				data = append(data, data[len(data)-distance])
			}
		}
	}
	var regions []Region
	for end := 0; end < size; {
		end = min(size, end+random.IntN(longest+1))
		regions = append(regions, Region{end, Kind(random.IntN(3))})
	}
	return data[:size], regions
}

func checkInflates(t *testing.T, stream, data []byte) {
	t.Helper()
	rest := bytes.NewReader(stream)
	got, err := io.ReadAll(flate.NewReader(rest))
	if err != nil || !bytes.Equal(got, data) || rest.Len() > 0 || len(stream) > len(data)+storedHeaderSize {
		t.Fatalf("%d bytes became %d, of which all but %d inflate to %d (%v)", len(data), len(stream), rest.Len(), len(got), err)
	}
}

func TestColumnsOfAnyLengthInflate(t *testing.T) {
	random, e := rand.New(rand.NewPCG(5, 6)), new(Encoder)
	for range 100 {
		var data []byte
		for range random.IntN(5) {
			more, _ := drawInput(random)
			data = append(data, more...)
		}
		got, err := io.ReadAll(flate.NewReader(bytes.NewReader(e.AppendColumn(nil, data, Kind(random.IntN(2))))))
		if err != nil || !bytes.Equal(got, data) {
			t.Fatalf("%d bytes inflate to %d others (%v)", len(data), len(got), err)
		}
	}
}

func TestStandardLibraryInflatesIt(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	used := new(Encoder)
	for trial := range 400 {
		data, regions := drawInput(random)
		stream := used.Append(nil, data, regions)
		checkInflates(t, stream, data)
		if !bytes.Equal(stream, new(Encoder).Append(nil, data, regions)) {
			t.Fatalf("trial %d: the stream depends on what the Encoder did before", trial)
		}
	}
}

func TestFastSearchEqualsPlain(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	m := new(matcher)
	for range 100 {
		data, _ := drawInput(random)
		e := effort{literalCost: 1 + random.IntN(32), stride: 1 + random.IntN(4), depth: 1 + random.IntN(6), lazy: random.IntN(2) == 0}
		m.reset(data)
		m.link(origin, m.end, 0x7f4a7c15<<32)
		for range min(len(data), 500) {
			at := origin + random.IntN(len(data))
			m.covered = max(origin, at-random.IntN(12))
			end := min(m.end, at+random.IntN(300))
			gotAt, got := m.nextMatch(at, end, 1<<32-1, &e)
			if wantAt, want := m.nextMatchPlain(at, end, 1<<32-1, &e); gotAt != wantAt || got != want {
				t.Fatalf("from %d to %d with %+v: %x at %d, want %x at %d", at, end, e, got, gotAt, want, wantAt)
			}
		}
	}
}

func TestNoiseIsStored(t *testing.T) {
	data := make([]byte, MaxSize)
	_, _ = rand.NewChaCha8([32]byte{}).Read(data)
	stream := new(Encoder).Append(nil, data, []Region{{MaxSize, Fields}})
	if checkInflates(t, stream, data); stream[0] != lastStoredBlock {
		t.Errorf("the stream starts with %#x", stream[0])
	}
}

// Fibonacci counts make the deepest tree there is.
func TestCodesAreCompleteWithinTheLimit(t *testing.T) {
	counts := []uint32{1, 1}
	for len(counts) < 24 {
		counts = append(counts, counts[len(counts)-1]+counts[len(counts)-2])
	}
	for _, limit := range []int{7, maxWidth} {
		codes := make([]code, len(counts))
		buildCodes(codes, counts, limit)
		room := 1 << limit
		for symbol, c := range codes {
			if c.width() == 0 || c.width() > uint(limit) || symbol > 0 && c.width() > codes[symbol-1].width() {
				t.Fatalf("limit %d: symbol %d has width %d", limit, symbol, c.width())
			}
			room -= 1 << (uint(limit) - c.width())
		}
		if room != 0 {
			t.Errorf("limit %d: room for %d more codes", limit, room)
		}
	}
}

func FuzzAppend(f *testing.F) {
	f.Add([]byte("abcabcabcabcabcabc\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00"), uint16(5), uint8(9))
	encoder := new(Encoder)
	f.Fuzz(func(t *testing.T, piece []byte, regionSize uint16, copies uint8) {
		data := bytes.Repeat(piece, int(copies))
		data = data[:min(len(data), MaxSize)]
		var regions []Region
		for end := 0; end < len(data); {
			end = min(len(data), end+int(regionSize)+1)
			regions = append(regions, Region{end, Kind(len(regions) % 3)})
		}
		checkInflates(t, encoder.Append(nil, data, regions), data)
	})
}
