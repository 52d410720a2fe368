package align

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// checkLibrary refuses a kind of library that does not exist, or that the other options rule out.
func (o *Options) checkLibrary() error {
	cuts := slices.Concat(o.Cut5[:], o.Cut3[:])
	switch {
	case slices.Min(cuts) < 0 || slices.Max(cuts) > math.MaxUint16:
		return fmt.Errorf("the bases to cut from a read's end must be from 0 to %d", math.MaxUint16)
	case o.Bisulfite > NonDirectional:
		return fmt.Errorf("the kind of bisulfite library is %d; it must be from 0 to %d", o.Bisulfite, NonDirectional)
	case o.Bisulfite != NotBisulfite && o.Ancient:
		return errors.New("a library cannot be both bisulfite and ancient: damage and conversion both turn C into T")
	case (o.Bisulfite != NotBisulfite || o.Ancient) && o.Strategy > Short:
		return errors.New("bisulfite and ancient libraries are mapped as short reads, so the strategy must be Auto or Short")
	}
	return nil
}
