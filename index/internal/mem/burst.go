package mem

import "unsafe"

// BurstLength is how many prefetches are issued in a row.
//
// A prefetch stays in the processor's pipeline until its address is translated. That takes as
// long as a cache miss in a large index, above all in a virtual machine, and only prefetches
// that are a few instructions apart wait together.
const BurstLength = 32

// AddressOf returns the address of *p.
func AddressOf[T any](p *T) Address { return Address(unsafe.Pointer(p)) }

// A Burst collects addresses to prefetch. The zero value is empty.
type Burst struct {
	count     int
	addresses [BurstLength]Address
}

// Add has the cache line of an address loaded, by the next Issue at the latest.
func (b *Burst) Add(address Address) {
	b.addresses[uint(b.count)%BurstLength] = address
	b.count++
	if b.count == BurstLength {
		issue(b)
	}
}

// AddLines adds every cache line of data, which must not be empty.
func (b *Burst) AddLines(data []byte) {
	for at := -int(uintptr(unsafe.Pointer(&data[0])) % LineSize); at < len(data); at += LineSize {
		b.Add(AddressOf(&data[max(at, 0)]))
	}
}

// Issue starts loading what was added.
func (b *Burst) Issue() {
	if b.count > 0 {
		issue(b)
	}
}
