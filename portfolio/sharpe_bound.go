package portfolio

import (
	"cmp"
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/proof"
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

// newCut returns the half-plane that follows from a bound on tradeOff(feasible, reward, shift).
// It gives up the rounding of that objective's constant, costs and coefficients.
// For a weight without limits the last cannot be bounded, and the cut is for an
// expected return and a trade cost within one rounding of those given.
func (s *sharpeSearch) newCut(reward, shift, bound float64) cut {
	size := math.Abs(s.risk.Constant) + shift + reward*math.Abs(s.RiskFree)
	for j, mean := range s.mean {
		hull := s.feasible.Domain(j).Hull()
		size += reward * s.HoldingCost
		if reach := max(-hull.Lo, hull.Hi); !math.IsInf(reach, 1) {
			size += reward * (math.Abs(mean) + s.TradeCost) * reach
		}
	}
	size += 2 * reward * s.TradeCost * s.turnover(s.forEach(0))
	return cut{reward, proof.Exact(bound).Add(proof.Ball{Mid: -shift, Rad: proof.Gamma(4) * size}).Lo()}
}

// excluded returns volatilities at which the cut allows no more than the given
// ratio: those between the roots of ½s² − reward·ratio·s = floor, rounded inwards.
func (c cut) excluded(ratio float64) (in sets.Interval, ok bool) {
	center := proof.Exact(proof.Exact(c.reward).Times(ratio).Lo())
	square := center.Mul(center).Add(proof.Exact(2 * c.floor)).Lo()
	if !(square > 0) {
		return in, false
	}
	in.Hi = center.Add(proof.Exact(math.Nextafter(math.Sqrt(square), 0))).Lo()
	if c.floor < 0 {
		in.Lo = quotientAbove(-2*c.floor, in.Hi) // from the roots' product; their difference would cancel
	}
	return in, in.Lo <= in.Hi
}

// quotientAbove returns a number that a/b is not above.
func quotientAbove(a, b float64) float64 { return math.Nextafter(a/b, math.Inf(1)) }

// open returns, in order, the ranges of volatility in which a portfolio might
// exceed the given positive ratio. The ranges are also divided at marks.
func (v *outerApproximation) open(ratio float64, marks []float64) []sets.Interval {
	closed := []sets.Interval{{Lo: quotientAbove(v.mostExcess, ratio), Hi: math.Inf(1)}}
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
