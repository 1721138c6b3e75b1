package proof

import (
	"slices"

	"github.com/ellzero/ellzero/internal/engine/cell"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// Falls reports whether, from an x that is [Budget.Feasible], the objective falls without
// limit along ray. Far enough out every moving variable is in the last interval
// of its domain; and a feasible problem whose relaxation has a ray has one in
// whole numbers (Meyer, "On the existence of optimal solutions to integer and
// mixed-integer programming problems").
func (b *Budget) Falls(p *model.Problem, x, ray []float64, team kernel.Team) bool {
	q, quadratic := p.Objective.(*model.Quadratic)
	if !quadratic || p.Set != nil || len(p.Constraints) > 0 || !cell.IsPlain(p) {
		return false
	}
	if _, err := p.Verify(x); err != nil {
		return false
	}
	g := Rules(p)
	copy(g.Cost, q.Linear)
	g.Diagonal = q.Diagonal
	if q.F != nil {
		g.Squares = rowsOf(q.F, team)
	}
	if q.Q != nil {
		g.Q = &Semidefinite{rows: rowsOf(q.Q, team)} // a ray asks only for its rows
	}
	switch penalty := p.Penalty.(type) {
	case nil:
	case sets.L1:
		g.chargeAlong(ray, penalty.Weights)
	case *sets.L1:
		g.chargeAlong(ray, penalty.Weights)
	default:
		return false
	}
	for i := range p.Rows {
		if abs := p.Rows[i].Abs; abs != nil {
			g.extendAlong(ray, abs.Weights, i)
		}
	}
	return b.Descends(g, ray) || b.curvesAway(g, p, x, ray)
}

// orient keeps a correction from turning ray[j] round, and returns the slope of weight·|x[j]| along it.
func (p *Program) orient(ray []float64, j int, weight float64) float64 {
	if ray[j] > 0 {
		p.Lower[j] = 0
		return weight
	}
	p.Upper[j] = 0
	return -weight
}

// chargeAlong adds Σ weights[j]·|x[j]| to the cost, rounded against the ray.
func (p *Program) chargeAlong(ray, weights []float64) {
	for j, w := range weights {
		cost := Exact(p.Cost[j]).Add(Exact(p.orient(ray, j, w)))
		p.Cost[j] = cost.Lo()
		if ray[j] > 0 {
			p.Cost[j] = cost.Hi()
		}
	}
}

// extendAlong adds Σ weights[j]·|x[j]| to row i, as further entries.
func (p *Program) extendAlong(ray, weights []float64, i int) {
	row := &p.Rows[i]
	index, value := make([]int, len(row.Value)), slices.Clone(row.Value)
	for k := range index {
		index[k] = row.Variable(k)
	}
	for j, w := range weights {
		index, value = append(index, j), append(value, p.orient(ray, j, w))
	}
	row.Index, row.Value = index, value
}
