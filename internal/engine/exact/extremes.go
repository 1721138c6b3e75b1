package exact

import (
	"math"

	"github.com/ellzero/ellzero/internal/engine/implied"
	"github.com/ellzero/ellzero/internal/engine/miqp"
	"github.com/ellzero/ellzero/model"
)

// trivialBound returns the bound at x = 0 and y = 0, which is zero for a variance.
func trivialBound(p *miqp.Problem) float64 {
	bound, y := p.Constant, make([]float64, p.A.Rows)
	for j, cells := range p.Cells {
		least := math.Inf(1)
		for i := range cells {
			value, _ := p.Minimise(j, &cells[i], p.Linear[j], 0, y)
			least = min(least, value+cells[i].Cost)
		}
		bound += least
	}
	return bound
}

// objectiveCeiling returns a value that no point of the cells exceeds, so that a bound above it proves infeasibility.
func objectiveCeiling(p *miqp.Problem) float64 {
	sum, spread, y := math.Abs(p.Constant), 0.0, make([]float64, p.A.Rows)
	lo, hi := impliedBounds(p)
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

// beyond reports whether the bound exceeds ceiling by more than the rows' tolerance could explain.
func (r *relaxation) beyond(ceiling float64) bool {
	return r.bound-ceilingTolerance*r.magnitude > ceiling
}

// impliedBounds returns the hull of each variable's cells, narrowed by what each row allows on its own.
func impliedBounds(p *miqp.Problem) (lo, hi []float64) {
	lo, hi = make([]float64, p.Dim()), make([]float64, p.Dim())
	for j := range lo {
		lo[j], hi[j] = p.Hull(j)
	}
	narrow := func(row []float64, sign, side float64) { // by sign·row·x ≤ side; kinks only add to the left
		if slack := implied.NewSlack(&model.Row{Coef: row}, sign, side, lo, hi, 0).Met(); slack.Binds() {
			for j, a := range row {
				lo[j], hi[j] = slack.Allows(sign*a, lo[j], hi[j])
			}
		}
	}
	for r := range p.A.Rows {
		narrow(p.A.Row(r), 1, p.Hi[r])
		narrow(p.A.Row(r), -1, -p.Lo[r])
	}
	return lo, hi
}
