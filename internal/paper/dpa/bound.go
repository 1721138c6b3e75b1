package dpa

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/ellzero/ellzero/internal/engine/proof"
	"github.com/ellzero/ellzero/internal/numeric/lp"
	"github.com/ellzero/ellzero/internal/numeric/order"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// dual returns about θ(y) for the costs weight·c, given aty = Aᵀy, and the price
// of the count: the least gain among the r that it takes.
func (f *form) dual(y, aty []float64, weight float64) (value, price float64) {
	gain := func(j int) float64 { // the most that z[j]·x[j] can be
		z := aty[j] - weight*f.c[j]
		return max(z*f.box[j].Lo, z*f.box[j].Hi)
	}
	for i, b := range f.b {
		value += b * y[i]
	}
	for _, j := range f.uncounted {
		value -= gain(j)
	}
	var gains []float64
	for _, j := range f.given.counted {
		if g := gain(j); g != 0 {
			gains = append(gains, g)
		}
	}
	if floats.HasNaN(gains) {
		return math.Inf(-1), 0
	}
	if r := f.given.r; len(gains) > r {
		order.KthLargest(gains, r)
		gains = gains[:r]
		price = slices.Min(gains)
	}
	return value - floats.Sum(gains), price
}

// relaxation returns the rows of p within the boxes, and last the row Σ x[j]/l[j] ≤ r
// over the counted variables, with its coefficients rounded down.
func relaxation(p *model.Problem, box []sets.Interval, counted []int, r int) *proof.Program {
	g := proof.Rules(p)
	for j := range box {
		g.Upper[j] = box[j].Hi
	}
	count := lp.Row{Index: counted, Lo: math.Inf(-1), Hi: float64(r)}
	for _, j := range counted {
		count.Value = append(count.Value, math.Nextafter(1/box[j].Hi, 0))
	}
	g.Rows = append(g.Rows, count)
	return g
}

// A certifier keeps the best multipliers until their bound is worth a pass of the checker.
type certifier struct {
	relaxation *proof.Program
	checker    proof.Dual
	pending    []float64 // of the relaxation's rows; nil once checked
	estimate   float64   // of the best bound, checked or pending
	checkedAt  int       // the iteration of the last check
}

func newCertifier(p *model.Problem, s *shape, stop func() bool) certifier {
	g := relaxation(p, s.box, s.counted, s.r)
	g.Cost, g.Constant = s.cost, s.constant
	return certifier{relaxation: g, checker: proof.Dual{Budget: proof.Budget{Stop: stop}}, estimate: math.Inf(-1)}
}

// unscaled returns y and the price of the count as multipliers of the relaxation's rows.
func (f *form) unscaled(y []float64, price float64) []float64 {
	multipliers := make([]float64, len(y), len(y)+1)
	for i, v := range y {
		multipliers[i] = -v * f.costUnit / f.rowUnit[i]
	}
	return append(multipliers, price*f.costUnit)
}

// propose keeps y if its bound seems the best so far. That is checked if it would
// settle the run, and otherwise at ever longer intervals.
func (s *solver) propose(y, aty []float64) {
	value, price := s.dual(y, aty, 1)
	if bound := s.costUnit*value + s.given.constant; bound > s.estimate && bound < math.Inf(1) {
		s.estimate, s.pending = bound, s.unscaled(y, price)
	}
	if s.estimate >= s.run.Cutoff() || s.iterations >= 2*s.checkedAt+10*checkEvery || !slices.ContainsFunc(y, func(v float64) bool { return v != 0 }) {
		s.certify()
	}
}

// certify reports the bound of the pending multipliers.
func (s *solver) certify() {
	if s.pending != nil {
		s.checker.Set(s.relaxation, nil, s.pending)
		s.run.RaiseBound(s.checker.Bound())
		s.pending, s.checkedAt = nil, s.iterations
	}
}

// refute reports that there is no point if the rows, weighted by y, show that
// none meets them even to the verifier's tolerance.
func (s *solver) refute(y, aty []float64) {
	leeway := 0.0
	for i, v := range y {
		leeway += math.Abs(v) * s.leeway[i]
	}
	if value, price := s.dual(y, aty, 0); value > leeway {
		s.run.RaiseBound(s.checker.Refute(s.relaxation, s.unscaled(y, price)))
	}
}
