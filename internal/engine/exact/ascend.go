package exact

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/proof"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/qp"
)

// A bracket holds two multipliers of one limit between which the bound peaks,
// each with the bound and its slope there.
type bracket struct {
	limit     int
	low, high sample
}

type sample struct{ lambda, bound, slope float64 }

func newBracket(limit int) bracket {
	return bracket{limit, sample{lambda: math.Inf(-1)}, sample{lambda: math.Inf(1)}}
}

// ascend solves the node and raises its bound over the multipliers, in which
// it is concave, by safeguarded Newton steps on one at a time. It stops once the
// bound reaches the target, or a step would gain less than the share patience
// of what is missing. It returns the best bound met, and proposes the
// multipliers of the next step for the node's children.
//
// This is Lagrangian relaxation of the limits (Geoffrion, "Lagrangean relaxation
// for integer programming"). A step costs one warm solve.
func (r *relaxation) ascend(target float64, steps int, patience float64, proposal []float64) (bound proof.Bound) {
	best, b := math.Inf(-1), newBracket(-1)
	for step := 1; ; step++ {
		r.solve()
		copy(proposal, r.lambda)
		bound, best = proof.Max(bound, r.bound), max(best, r.estimate)
		if best >= target || r.status != qp.Optimal {
			return bound
		}
		l := r.steepest()
		if l < 0 {
			return bound
		}
		if l != b.limit {
			b = newBracket(l)
		}
		next, gain := r.nextMultiplier(&b)
		if !(math.Abs(next) <= maxMultiplier) {
			return bound
		}
		proposal[l] = next
		missing := min(target-r.estimate, r.magnitude)
		if step >= steps || gain <= patience*missing && r.estimate >= best-patience*missing {
			return bound
		}
		r.lambda[l] = next
	}
}

// slope returns the derivative of the bound in lambda[l], or zero where that points outside its range.
func (r *relaxation) slope(l int) float64 {
	over, under := r.usage[l]-float64(r.Limits[l].Max), r.usage[l]-float64(r.Limits[l].Min)
	slope := 0.0
	switch {
	case r.lambda[l] > 0 || r.lambda[l] == 0 && over > 0:
		slope = over
	case r.lambda[l] < 0 || under < 0:
		slope = under
	}
	if math.Abs(slope) <= usageTolerance {
		return 0
	}
	return slope
}

func (r *relaxation) steepest() int {
	best, steepest := -1, 0.0
	for l := range r.lambda {
		if slope := math.Abs(r.slope(l)); slope > steepest {
			best, steepest = l, slope
		}
	}
	return best
}

// nextMultiplier returns the next value to try for the bracket's limit, and an estimate of what it gains.
func (r *relaxation) nextMultiplier(b *bracket) (next, gain float64) {
	const stride = 4 // the most by which one step multiplies or divides
	l := b.limit
	here := sample{r.lambda[l], r.estimate, r.slope(l)}
	if here.slope > 0 {
		b.low = here
	} else {
		b.high = here
	}
	size, outward := math.Abs(here.lambda), here.lambda*here.slope >= 0
	newton := math.Abs(here.slope) / r.curvature(l)
	switch {
	case size == 0:
		next = math.Copysign(r.firstMultiplier(l), here.slope)
	case outward:
		next = math.Copysign(size+min(newton, (stride-1)*size), here.lambda)
	case size <= multiplierTolerance*r.magnitude || newton > stride*size:
		next = 0
	default:
		next = math.Copysign(max(size-newton, size/stride), here.lambda)
	}
	gain = here.slope * (next - here.lambda) / 2
	if !(math.Abs(next-here.lambda) >= fullStep*newton) && outward {
		gain = math.Inf(1) // the step was cut short, so there is more to come
	}
	if width := b.high.lambda - b.low.lambda; !math.IsInf(width, 1) {
		// The two tangents meet above the peak.
		meet := (b.high.bound - b.low.bound + b.low.slope*b.low.lambda - b.high.slope*b.high.lambda) / (b.low.slope - b.high.slope)
		if !(b.low.lambda < next && next < b.high.lambda) {
			next, gain = min(max(meet, b.low.lambda+width/bracketParts), b.high.lambda-width/bracketParts), math.Inf(1)
		}
		gain = min(gain, here.slope*(meet-here.lambda))
	}
	return next, gain
}

// curvature returns minus the second derivative of the bound in lambda[l]: the
// fractional variables move, and so do their points of tangency.
func (r *relaxation) curvature(l int) float64 {
	sum := 0.0
	for i := range r.fractionals {
		f := &r.fractionals[i]
		left := slices.Contains(r.Cells[f.j][f.left].Counts, l)
		if left == slices.Contains(r.Cells[f.j][f.right].Counts, l) {
			continue
		}
		share := f.share(r.X()[f.j])
		r.force[f.j] = 1 / (f.hi - f.lo)
		if left {
			r.force[f.j] = -r.force[f.j]
		}
		if f.rise > 0 {
			sum += share / (2 * f.rise)
		} else if f.rise < 0 {
			sum -= (1 - share) / (2 * f.rise)
		}
	}
	sum += max(r.Response(r.force), 0)
	for i := range r.fractionals {
		r.force[r.fractionals[i].j] = 0
	}
	return sum
}

// firstMultiplier guesses at a limit's price from what one variable is worth.
func (r *relaxation) firstMultiplier(l int) float64 {
	x := r.X()
	worth := math.Abs(kernel.Dot(x, r.Smooth()))
	for j, v := range x {
		worth += r.d[j] * v * v
	}
	if worth == 0 {
		worth = max(r.magnitude, 1)
	}
	return worth / (20 * float64(1+r.Limits[l].Max))
}
