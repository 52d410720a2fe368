//go:build !purego

package construct

import "testing"

func TestPortableTwins(t *testing.T) {
	defer func(was bool) { useKernels = was }(useKernels)
	useKernels = false
	t.Run("small", TestSmallTextsInAnyPieces)
	t.Run("large", TestTextsOfManySuperblocks)
}
