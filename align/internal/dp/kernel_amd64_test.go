//go:build !purego

package dp

import "testing"

func TestKernelsWithoutAVX512(t *testing.T) {
	defer func(was bool) { useAVX512 = was }(useAVX512)
	useAVX512 = false
	TestKernelsEqualThePlainOne(t)
	TestAlignerEqualsFullMatrix(t)
	TestLocalAlignerEqualsFullMatrix(t)
}
