package portfolio

import (
	"cmp"
	"math"
	"slices"

	"github.com/ellzero/ellzero/sets"
)

// An outerApproximation holds what is proved of the volatility s and excess
// return e of every portfolio that meets the rules.
type outerApproximation struct {
	mostExcess float64 // +Inf until it is known
	cuts       []cut
}

// A cut is the half-plane ½s² − reward·e ≥ floor.
type cut struct{ reward, floor float64 }

// excluded returns the volatilities at which the cut allows no more than the
// given ratio: those between the roots of ½s² − reward·ratio·s = floor.
func (c cut) excluded(ratio float64) (in sets.Interval, ok bool) {
	center := c.reward * ratio
	square := center*center + 2*c.floor
	if square < 0 {
		return in, false
	}
	in.Hi = center + math.Sqrt(square)
	in.Lo = -2 * c.floor / in.Hi // the roots' product; their difference would cancel
	return in, true
}

// open returns, in order, the ranges of volatility in which a portfolio might
// exceed the given positive ratio. The ranges are also divided at marks.
func (v *outerApproximation) open(ratio float64, marks []float64) []sets.Interval {
	closed := []sets.Interval{{Lo: v.mostExcess / ratio, Hi: math.Inf(1)}}
	for _, c := range v.cuts {
		if in, ok := c.excluded(ratio); ok {
			closed = append(closed, in)
		}
	}
	for _, s := range marks {
		closed = append(closed, sets.Interval{Lo: s, Hi: s})
	}
	slices.SortFunc(closed, func(a, b sets.Interval) int { return cmp.Compare(a.Lo, b.Lo) })
	var ranges []sets.Interval
	reached := 0.0
	for _, in := range closed {
		if in.Lo > reached {
			ranges = append(ranges, sets.Interval{Lo: reached, Hi: in.Lo})
		}
		reached = max(reached, in.Hi)
	}
	return ranges
}

// upperBound returns the least ratio, from the positive one given, that no
// portfolio exceeds, or +Inf if the cuts prove none. It bisects on the logarithm,
// from a range of 2³⁰ down to the last bit.
func (v *outerApproximation) upperBound(attained float64) float64 {
	lo, hi := attained, attained*0x1p30
	if len(v.open(hi, nil)) > 0 {
		return math.Inf(1)
	}
	for range 56 {
		if middle := math.Sqrt(lo) * math.Sqrt(hi); len(v.open(middle, nil)) > 0 {
			lo = middle
		} else {
			hi = middle
		}
	}
	return hi
}
