package interior

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/lp"
	"github.com/ellzero/ellzero/model"
)

// crossOver offers a vertex of the face that holds the solver's point, if the
// simplex method finds one soon. Where a linear program has many optima the interior-point method ends
// amid them, and a vertex has fewer nonzeros and, on a network, whole flows.
func (s *solve) crossOver() {
	x := s.solver.X()
	face := lp.Problem{Cost: s.program.Cost, Lower: slices.Clone(s.program.Lower), Upper: slices.Clone(s.program.Upper), Rows: slices.Clone(s.program.Rows)}
	var inside []int
	for j, v := range x {
		if face.Lower[j] < v && v < face.Upper[j] {
			inside = append(inside, j)
		} else {
			face.Lower[j], face.Upper[j] = v, v
		}
	}
	for i := range face.Rows {
		row := &face.Rows[i]
		var value, size float64
		for k, a := range row.Value {
			term := a * x[row.Variable(k)]
			value, size = value+term, size+math.Abs(term)
		}
		if value <= row.Lo+model.Tolerance*size {
			row.Hi = row.Lo
		} else if value >= row.Hi-model.Tolerance*size {
			row.Lo = row.Hi
		}
	}
	simplex := lp.New(face)
	simplex.Prefer(inside)
	if s.pivot(simplex) == lp.Optimal {
		s.run.Offer(simplex.X()[:s.run.Problem.Dim], nil)
	}
}

// pivotToFeasible asks the simplex method for any point or a proof that there is none.
func (s *solve) pivotToFeasible() {
	rules := s.program.Problem
	rules.Cost = make([]float64, len(rules.Cost))
	simplex := lp.New(rules)
	switch s.pivot(simplex) {
	case lp.Optimal:
		s.run.Offer(simplex.X()[:s.run.Problem.Dim], nil)
	case lp.Infeasible:
		y := slices.Clone(simplex.Y())
		kernel.Scale(-1, y)
		s.refute(y)
	default:
	}
}

// pivotToRay asks the simplex method for a direction, within the unit box, in
// which the cost falls, the objective has no curvature and no bound comes nearer.
func (s *solve) pivotToRay() {
	g := s.program
	recede := func(end, open float64) float64 {
		if math.IsInf(end, 0) {
			return open
		}
		return 0
	}
	cone := lp.Problem{Cost: g.Cost, Lower: make([]float64, len(g.Cost)), Upper: make([]float64, len(g.Cost))}
	for j := range g.Cost {
		if g.Diagonal == nil || g.Diagonal[j] == 0 {
			cone.Lower[j], cone.Upper[j] = recede(g.Lower[j], -1), recede(g.Upper[j], 1)
		}
	}
	for _, row := range g.Rows {
		row.Lo, row.Hi = recede(row.Lo, -inf), recede(row.Hi, inf)
		cone.Rows = append(cone.Rows, row)
	}
	flat := g.Squares
	if g.Q != nil {
		flat = slices.Concat(flat, g.Q.Rows())
	}
	for _, row := range flat {
		cone.Rows = append(cone.Rows, lp.Row{Index: row.Index, Value: row.Value})
	}
	simplex := lp.New(cone)
	if s.pivot(simplex) == lp.Optimal && simplex.Objective() < 0 {
		s.run.OfferRay(s.run.Record().X, simplex.X()[:s.run.Problem.Dim])
	}
}

func (s *solve) pivot(simplex *lp.Solver) lp.Status {
	simplex.Stop, simplex.MaxWork = s.halted, s.allowance()
	defer func() { s.pivoting += simplex.Work }()
	return simplex.Solve()
}
