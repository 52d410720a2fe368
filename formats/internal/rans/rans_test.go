package rans

import (
	"bytes"
	"math/rand/v2"
	"testing"
)

// decoder follows the specification step by step.
type decoder struct{ *bytes.Buffer }

func (d decoder) byte() int { return int(d.Next(1)[0]) }

func (d decoder) eachListed(visit func(int)) {
	for symbol, run := d.byte(), 0; ; {
		visit(symbol)
		if run > 0 {
			symbol, run = symbol+1, run-1
			continue
		}
		next := d.byte()
		if next == 0 {
			return
		}
		if next == symbol+1 {
			run = d.byte()
		}
		symbol = next
	}
}

func (d decoder) table(t *testing.T) (frequencies [256]uint32) {
	sum := 0
	d.eachListed(func(symbol int) {
		f := d.byte()
		if f >= 0x80 {
			f = f&0x7f<<8 | d.byte()
		}
		frequencies[symbol], sum = uint32(f), sum+f
	})
	if sum != 4095 {
		t.Fatalf("frequencies add up to %d", sum)
	}
	return frequencies
}

func decode(t *testing.T, stream []byte) []byte {
	d := decoder{bytes.NewBuffer(stream)}
	order, size := d.byte(), le.Uint32(d.Next(4))
	data := make([]byte, le.Uint32(d.Next(4)))
	if int(size) != d.Len() {
		t.Fatalf("the stream gives its size as %d, not %d", size, d.Len())
	}
	var tables [256][256]uint32
	if order == 0 {
		tables[0] = d.table(t)
	} else {
		d.eachListed(func(context int) { tables[context] = d.table(t) })
	}
	var x [4]uint32
	var contexts [4]int
	for i := range x {
		x[i] = le.Uint32(d.Next(4))
	}
	quarter := len(data) / 4
	for i := range data {
		state, at := i%4, i
		if order == 1 && i < 4*quarter {
			at = state*quarter + i/4
		} else if order == 1 {
			state = 3
		}
		symbol, slot, table := 0, x[state]%4096, &tables[contexts[state]]
		for ; slot >= table[symbol]; symbol++ {
			slot -= table[symbol]
		}
		for x[state] = table[symbol]*(x[state]/4096) + slot; x[state] < 1<<23; {
			x[state] = x[state]<<8 | uint32(d.byte())
		}
		data[at], contexts[state] = byte(symbol), symbol*order
	}
	return data
}

// wander returns bytes that mostly stay close to the one before.
func wander(random *rand.Rand, size, stride, alphabet int) []byte {
	data, value := make([]byte, size), 0
	for i := range data {
		if value += random.IntN(stride); random.IntN(500) == 0 {
			value = random.IntN(256)
		}
		data[i] = byte(255 - value%alphabet)
	}
	return data
}

func TestStreamsDecodeAndHaveThePlannedSize(t *testing.T) {
	random, e := rand.New(rand.NewPCG(1, 2)), new(Encoder)
	var orders [2]int
	for range 400 {
		data := wander(random, 1+random.IntN(1<<random.IntN(17)), 1<<random.IntN(9), 1<<random.IntN(9))
		planned := e.Plan(data)
		stream := e.Append(nil)
		orders[stream[0]]++
		if !bytes.Equal(decode(t, stream), data) {
			t.Fatalf("%d bytes of order %d come back changed", len(data), stream[0])
		}
		if miss := planned - len(stream); max(miss, -miss) > 8+planned/1000 {
			t.Errorf("%d bytes were planned and %d written", planned, len(stream))
		}
	}
	if min(orders[0], orders[1]) < 30 {
		t.Errorf("the orders were chosen %v times", orders)
	}
}

func TestQuartersEqualThePlainTwin(t *testing.T) {
	random, e := rand.New(rand.NewPCG(3, 4)), new(Encoder)
	for range 20 {
		data := wander(random, 4*(5000+random.IntN(5000)), 2+random.IntN(3), 64)
		if e.Plan(data); e.order != 1 {
			t.Fatal("order 0 was chosen")
		}
		fast := coder{x: [states]uint32{lowest, lowest, lowest, lowest}, at: len(data)}
		plain, outs := fast, [2][]byte{make([]byte, len(data)), make([]byte, len(data))}
		fast.quarters(outs[0], data, &e.steps)
		plain.quartersPlain(outs[1], data, &e.steps)
		if fast != plain || !bytes.Equal(outs[0][fast.at:], outs[1][plain.at:]) {
			t.Fatalf("%d bytes end in %v, want %v", len(data), fast, plain)
		}
	}
}

func BenchmarkQualities(b *testing.B) {
	data, e := wander(rand.New(rand.NewPCG(1, 2)), 1_500_000, 12, 40), new(Encoder)
	b.SetBytes(int64(len(data)))
	var stream []byte
	for b.Loop() {
		e.Plan(data)
		stream = e.Append(stream[:0])
	}
}
