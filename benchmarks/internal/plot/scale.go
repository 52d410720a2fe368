package plot

import (
	"fmt"
	"math"
	"slices"
	"strconv"
)

const (
	padding  = 0.1 // share of the data's range left free at each end
	maxTicks = 8
)

// scale maps values to pixels. Low and high are logarithms on a logarithmic axis.
type scale struct {
	axis                 Axis
	low, high            float64
	lowPixel, pixelRange float64
}

func newScale(axis Axis, values []float64, lowPixel, highPixel float64) (scale, error) {
	s := scale{axis: axis, low: math.Inf(1), high: math.Inf(-1), lowPixel: lowPixel, pixelRange: highPixel - lowPixel}
	if len(values) == 0 {
		return s, fmt.Errorf("axis %q has no values", axis.Label)
	}
	for _, value := range slices.Concat(values, axis.Ticks) {
		at := s.transform(value)
		if math.IsNaN(at) || math.IsInf(at, 0) {
			return s, fmt.Errorf("axis %q cannot show %g", axis.Label, value)
		}
		s.low, s.high = min(s.low, at), max(s.high, at)
	}
	margin := padding * (s.high - s.low)
	if margin == 0 {
		margin = 0.5
	}
	s.low, s.high = s.low-margin, s.high+margin
	return s, nil
}

func (s scale) transform(value float64) float64 {
	if s.axis.Log {
		return math.Log10(value)
	}
	return value
}

func (s scale) pixel(value float64) float64 {
	return s.lowPixel + s.pixelRange*(s.transform(value)-s.low)/(s.high-s.low)
}

func (s scale) ticks() []float64 {
	switch {
	case s.axis.Ticks != nil:
		return s.axis.Ticks
	case !s.axis.Log:
		return evenTicks(s.low, s.high)
	case s.high-s.low < 1:
		return evenTicks(math.Pow(10, s.low), math.Pow(10, s.high))
	}
	if ticks := s.decadeTicks(1, 2, 5); len(ticks) <= maxTicks {
		return ticks
	}
	return s.decadeTicks(1)
}

func (s scale) decadeTicks(factors ...float64) []float64 {
	var ticks []float64
	for power := math.Floor(s.low); power <= s.high; power++ {
		for _, factor := range factors {
			if at := power + math.Log10(factor); s.low <= at && at <= s.high {
				ticks = append(ticks, factor*math.Pow(10, power))
			}
		}
	}
	return ticks
}

// evenTicks steps by 1, 2 or 5 times a power of ten.
func evenTicks(low, high float64) []float64 {
	least := (high - low) / (maxTicks - 1)
	step := math.Pow(10, math.Floor(math.Log10(least)))
	for _, factor := range []float64{1, 2, 5, 10} {
		if step*factor >= least {
			step *= factor
			break
		}
	}
	var ticks []float64
	for i := int64(math.Ceil(low / step)); float64(i)*step <= high; i++ {
		ticks = append(ticks, float64(i)*step)
	}
	return ticks
}

func tickLabel(value float64) string { return strconv.FormatFloat(value, 'g', 7, 64) }
