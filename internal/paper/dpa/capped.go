package dpa

import (
	"math"

	"github.com/ellzero/ellzero/internal/numeric/order"
)

// A cappedSimplex projects on a box cut by a bound on the sum, in linear time,
// by a median search among the breakpoints. It holds only scratch space.
type cappedSimplex struct{ open, kinks []float64 }

// AtMost sets dst to the projection of v on {0 ≤ x ≤ top, Σx ≤ total}.
func (p *cappedSimplex) AtMost(dst, v []float64, top, total float64) {
	if shift(dst, v, 0, top) > total {
		shift(dst, v, p.threshold(v, top, total, 0), top)
	}
}

// Exactly sets dst, which may be v, to the projection of v on
// {0 ≤ x ≤ top, Σx = total}. The set must not be empty.
func (p *cappedSimplex) Exactly(dst, v []float64, top, total float64) {
	// A second search recovers the digits that a large threshold costs the first.
	rough := p.threshold(v, top, total, math.Inf(-1))
	for j := range v {
		dst[j] = v[j] - rough
	}
	shift(dst, dst, p.threshold(dst, top, total, math.Inf(-1)), top)
}

// shift sets dst to v − θ clipped to [0, top], and returns its sum.
func shift(dst, v []float64, theta, top float64) (sum float64) {
	for j := range v {
		dst[j] = clip(v[j]-theta, top)
		sum += dst[j]
	}
	return sum
}

func clip(v, top float64) float64 {
	switch {
	case v <= 0:
		return 0
	case v >= top:
		return top
	}
	return v
}

// threshold returns a θ ≥ lo at which v − θ, clipped, adds up to total. That sum
// falls with θ and has kinks at each v and v − top. A round tries the median
// of the kinks in the bracket, and retires the entries that have none left there.
func (p *cappedSimplex) threshold(v []float64, top, total, lo float64) float64 {
	hi := math.Inf(1)
	var level, slope float64 // the retired entries add level − slope·θ
	for open := v; ; open = p.open {
		p.open, p.kinks = p.open[:0], p.kinks[:0]
		for _, e := range open {
			switch full := e - top; {
			case e <= lo:
			case full >= hi:
				level += top
			case e >= hi && full <= lo:
				level, slope = level+e, slope+1
			default:
				p.open = append(p.open, e)
				if e < hi {
					p.kinks = append(p.kinks, e)
				}
				if full > lo {
					p.kinks = append(p.kinks, full)
				}
			}
		}
		if len(p.kinks) == 0 {
			break
		}
		theta := order.KthLargest(p.kinks, (len(p.kinks)+1)/2)
		sum := level - slope*theta
		for _, e := range p.open {
			sum += clip(e-theta, top)
		}
		if sum > total {
			lo = theta
		} else {
			hi = theta
		}
	}
	switch {
	case slope > 0:
		return min(max((level-total)/slope, lo), hi)
	case math.IsInf(hi, 1):
		return lo
	}
	return hi
}
