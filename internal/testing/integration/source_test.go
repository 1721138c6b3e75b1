package integration

import (
	"fmt"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/model"
)

// goSource writes a generated problem as a Go expression, exact to the last bit.
func goSource(p *model.Problem) string {
	var b strings.Builder
	q := p.Objective.(*model.Quadratic)
	fmt.Fprintf(&b, "&model.Problem{\nDim: %d,\nObjective: &model.Quadratic{\n", p.Dim)
	if q.Q != nil {
		fmt.Fprintf(&b, "Q: mat.NewSymDense(%d, %#v),\n", p.Dim, mat.DenseCopyOf(q.Q).RawMatrix().Data)
	}
	if q.F != nil {
		f := mat.DenseCopyOf(q.F).RawMatrix()
		fmt.Fprintf(&b, "F: mat.NewDense(%d, %d, %#v),\n", f.Rows, f.Cols, f.Data)
	}
	fmt.Fprintf(&b, "Target: %#v,\nDiagonal: %#v,\nLinear: %#v,\nConstant: %v,\n},\nRows: []model.Row{\n", q.Target, q.Diagonal, q.Linear, q.Constant)
	for _, r := range p.Rows {
		fmt.Fprintf(&b, "{Index: %#v, Coef: %#v, Abs: %#v, Lo: %v, Hi: %v},\n", r.Index, r.Coef, r.Abs, r.Lo, r.Hi)
	}
	fmt.Fprintf(&b, "},\nPenalty: %#v,\nCosts: %#v,\nLimits: %#v,\nDomains: %#v,\nInteger: %#v,\n}", p.Penalty, p.Costs, p.Limits, p.Domains, p.Integer)
	return strings.NewReplacer("+Inf", "math.Inf(1)", "-Inf", "math.Inf(-1)", "<nil>", "nil").Replace(b.String())
}
