package eliasfano

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/wavelign/wavelign/index/internal/section"
)

func buildSet(t *testing.T, shape Shape, members []int64) *Set {
	t.Helper()
	b := NewBuilder(shape)
	for _, member := range members {
		b.Add(member)
	}
	r := &section.Reader{Sections: b.Finish().Sections("")}
	set := Open(r, "", shape)
	if r.Err != nil {
		t.Fatal(r.Err)
	}
	return set
}

func check(t *testing.T, shape Shape, members, probes []int64) {
	t.Helper()
	set := buildSet(t, shape, members)
	if err := set.Verify(); err != nil {
		t.Fatalf("%+v: %v", shape, err)
	}
	if got := slices.Collect(set.Members); !slices.Equal(got, members) {
		t.Fatalf("%+v: members are %v, want %v", shape, got, members)
	}
	for k, member := range members {
		if got := set.Select(int64(k)); got != member {
			t.Fatalf("%+v: Select(%d) = %d, want %d", shape, k, got, member)
		}
	}
	for _, i := range probes {
		set.Prefetch(i)
		want, found := slices.BinarySearch(members, i)
		if rank, member := set.Rank(i); rank != int64(want) || member != found {
			t.Fatalf("%+v: Rank(%d) = %d, %t, want %d, %t", shape, i, rank, member, want, found)
		}
	}
}

func TestQueriesMatchASortedList(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, universe := range []int64{1, 2, 63, 64, 128, 2048, 20_000} {
		for _, every := range []int{1, 2, 32, 500, 1 << 30} {
			var members, probes []int64
			for i := range universe {
				// One dense stretch crowds a few buckets.
				if random.IntN(every) == 0 || i >= 9000 && i < 9400 {
					members = append(members, i)
				}
				probes = append(probes, i, i+1)
			}
			count := int64(len(members))
			check(t, Tight(count, universe), members, probes)
			check(t, Shape{Count: count, Universe: universe, LowBits: 1 + random.UintN(9)}, members, probes)
		}
	}
}

func TestPositionsBeyond32Bits(t *testing.T) {
	members := []int64{0, 1 << 32, 1<<32 + 1, 1<<39 - 1}
	check(t, Tight(4, 1<<39), members, append([]int64{1, 1<<32 - 1, 1 << 39}, members...))
}

func TestOneIn32TakesAboutSevenBits(t *testing.T) {
	for _, universe := range []int64{32_000_000, 31_999_990} {
		if got := 8 * Tight(1_000_000, universe).Size(); got > 7_400_000 {
			t.Errorf("a million members of %d take %d bits", universe, got)
		}
	}
}

func TestVerifyRefusesDisorder(t *testing.T) {
	for _, members := range [][]int64{{5, 5}, {6, 5}, {5, 100}} {
		if buildSet(t, Shape{Count: 2, Universe: 100, LowBits: 4}, members).Verify() == nil {
			t.Errorf("%v passes", members)
		}
	}
}
