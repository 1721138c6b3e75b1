package proof

import "math"

// Stepped returns the bound on an objective that is offset plus a whole multiple
// of step. A bound within stepLeeway steps above a multiple stays where it is.
func (b Bound) Stepped(offset, step float64) Bound {
	steps := Exact(b.Value()).Add(Exact(-offset)).Lo() / step
	if !(math.Abs(steps) < maxSteps) {
		return b
	}
	return Max(b, below(Exact(math.Ceil(steps-stepLeeway)).Times(step).Add(Exact(offset))))
}

// Capped extends a bound on the points whose objective is at most ceiling to all points.
func (b Bound) Capped(ceiling float64) Bound { return Min(b, Bound{ceiling, true}) }
