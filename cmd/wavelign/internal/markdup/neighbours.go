package markdup

import "bytes"

// maxCompared is the most families of a class that are compared each with each.
const maxCompared = 64

// eachNeighbour visits the families of the class whose UMI differs from f's in one called base. With
// laterOnly it skips the UMIs that sort before f's, so that each two neighbours meet once.
func (m *misreadings) eachNeighbour(f *family, laterOnly bool, visit func(*family)) {
	if len(m.families) <= maxCompared {
		for _, other := range m.families {
			if errorsBetween(f.umi, other.umi) == 1 && (!laterOnly || bytes.Compare(other.umi, f.umi) > 0) {
				visit(other)
			}
		}
		return
	}
	hash := hashOf(f.class, f.umi)
	m.variant = append(m.variant[:0], f.umi...)
	for i, letter := range f.umi {
		if !isCalled(letter) {
			continue
		}
		rest := hash - hashOfLetter(i, letter)
		for _, base := range []byte(calledBases) {
			if base == letter || laterOnly && base < letter {
				continue
			}
			m.variant[i] = base
			if other := m.site.table.find(&m.site.families, rest+hashOfLetter(i, base), f.class, m.variant); other != nil {
				visit(other)
			}
		}
		m.variant[i] = letter
	}
}

// manyErrors stands for three errors or more, and for UMIs that differ in another way.
const manyErrors = 3

// errorsBetween counts the called bases in which two UMIs differ.
func errorsBetween(a, b []byte) (count int) {
	if len(a) != len(b) {
		return manyErrors
	}
	for i := range a {
		if a[i] == b[i] {
			continue
		}
		count++
		if count == manyErrors || !isCalled(a[i]) || !isCalled(b[i]) {
			return manyErrors
		}
	}
	return count
}

// nearUMIs finds families by a UMI with two errors. Those leave one of any three parts of it as it was.
type nearUMIs struct {
	families []*family
	// byThird lists the indexes of families under each hash of a third. It is nil if they are few.
	byThird map[uint64][]int
}

// thirdsOf hashes every third letter together, so that a constant stretch of the UMIs is spread over all thirds.
func thirdsOf(umi []byte) (hashes [3]uint64) {
	for i, letter := range umi {
		hashes[i%3] += hashOfLetter(i, letter)
	}
	return hashes
}

func newNearUMIs(families []*family) nearUMIs {
	near := nearUMIs{families: families}
	if len(families) > maxCompared {
		near.byThird = map[uint64][]int{}
		for i, f := range families {
			for _, hash := range thirdsOf(f.umi) {
				near.byThird[hash] = append(near.byThird[hash], i)
			}
		}
	}
	return near
}

// firstTwoErrorsFrom returns the index of the first such family that has not been absorbed, or the number of families.
func (n nearUMIs) firstTwoErrorsFrom(umi []byte) (first int) {
	fits := func(f *family) bool { return !f.isAbsorbed() && errorsBetween(umi, f.umi) == 2 }
	if n.byThird == nil {
		for first < len(n.families) && !fits(n.families[first]) {
			first++
		}
		return first
	}
	first = len(n.families)
	for _, hash := range thirdsOf(umi) {
		for _, i := range n.byThird[hash] {
			if i < first && fits(n.families[i]) {
				first = i
			}
		}
	}
	return first
}
