package exact

import (
	"math"

	"github.com/ellzero/ellzero/internal/engine/miqp"
	"github.com/ellzero/ellzero/internal/engine/proof"
)

// trivialBound returns the bound at x = 0 and y = 0, which is zero for a variance.
func (g *region) trivialBound() proof.Bound {
	t := proof.NewTangent(g.checked, nil)
	t.Set(g.curvature, nil, make([]float64, len(g.p.Lo)), make([]float64, len(g.p.Limits)))
	for j, cells := range g.p.Cells {
		for i := range cells {
			t.Allow(j, &cells[i])
		}
	}
	return t.Bound()
}

// objectiveCeiling returns a value that no point exceeds, given a box that holds the feasible ones.
func objectiveCeiling(p *miqp.Problem, lo, hi []float64) float64 {
	sum, spread, y := math.Abs(p.Constant), 0.0, make([]float64, p.A.Rows)
	for j, cells := range p.Cells {
		reach, cost := min(max(-lo[j], hi[j], 0), maxReach), 0.0
		for _, c := range cells {
			cost = max(cost, c.Cost)
		}
		sum += math.Abs(p.Linear[j])*reach + cost + max(p.KinkValue(j, reach, y), p.KinkValue(j, -reach, y))
		spread += math.Sqrt(p.H.Diagonal()[j]) * reach
	}
	if sum += spread * spread / 2; sum > maxCeiling {
		return math.Inf(1)
	}
	return 2*sum + ceilingMargin
}
