package large

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/cell"
)

// reweight spreads each toggle's charge over its last distance from the center, as a
// slope, and solves again (Candès, Wakin and Boyd, "Enhancing sparsity by reweighted
// ℓ1 minimization"). Small values grow dear and vanish. The price of a limit that
// is exceeded rises, and a point that nearly fits is rounded. It needs no bounds.
func (s *solver) reweight(r *relaxation) {
	open := pattern(s.choices.Cells)
	prices, least := slices.Clone(s.prices), s.typicalCharge(r)
	var last []bool
	for range reweightings {
		next, scale := s.hulls(open), r.scale()
		for k := range next.toggles {
			t := &next.toggles[k]
			away := math.Abs(r.x[t.j] - t.center())
			next.addSlope(t, max(t.charge(prices), 0)/(away+softening*min(scale, t.far)))
		}
		if !s.solve(next, relaxedTolerance) {
			return
		}
		r = next
		on, counts := above(0)(s.shares(r)), slices.Clone(s.forced)
		for k := range r.toggles {
			if t := &r.toggles[k]; on[t.j] {
				tally(counts, &cell.Plain{Counts: t.always}, 1)
			}
		}
		excess := 0.0
		for l, c := range s.choices.Counts {
			if counts[l] > c.Max {
				prices[l], excess = max(priceGrowth*prices[l], least), max(excess, float64(counts[l])/float64(c.Max))
			}
		}
		if excess <= worthRounding && !slices.Equal(on, last) {
			s.settle(s.round(open, r, above(0)))
		} else if excess == 0 {
			return
		}
		last = on
	}
}

// typicalCharge returns a price to start from: a small part of the objective's terms for each toggle.
func (s *solver) typicalCharge(r *relaxation) float64 {
	size := 0.0
	for j, c := range s.convex.Cost {
		size += math.Abs(c*r.x[j]) + s.curvature[j]*r.x[j]*r.x[j]
	}
	if size == 0 {
		return 1
	}
	return softening * size / float64(len(r.toggles))
}

// addSlope adds slope·|x − center| to the objective.
func (r *relaxation) addSlope(t *toggle, slope float64) {
	switch {
	case !(slope > 0 && slope < math.Inf(1)):
	case t.lo >= 0:
		r.Cost[t.j] += slope
	case t.hi <= 0:
		r.Cost[t.j] -= slope
	default:
		size := r.addColumn(slope, math.Inf(1))
		r.addLink(t.j, 1, size, math.Inf(-1), t.center())
		r.addLink(t.j, -1, size, t.center(), math.Inf(1))
	}
}
