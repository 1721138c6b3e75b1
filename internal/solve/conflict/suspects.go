package conflict

import (
	"context"
	"math"

	"github.com/ellzero/ellzero/internal/numeric/lp"
	"github.com/ellzero/ellzero/model"
)

// Suspects returns the rows in a Farkas ray of p's linear relaxation, or nil if
// the simplex method finds none within maxWork. The rows of a basic ray are nearly
// irreducible (Gleeson and Ryan, "Identifying minimally infeasible subsystems of
// inequalities"), which spares [Find] most of its tests. They are a guess until tested.
func Suspects(ctx context.Context, p *model.Problem, maxWork float64) []int {
	relaxation := lp.Problem{Cost: make([]float64, p.Dim)}
	for j := range p.Dim {
		hull := p.Domain(j).Hull()
		relaxation.Lower, relaxation.Upper = append(relaxation.Lower, hull.Lo), append(relaxation.Upper, hull.Hi)
	}
	var linear, suspects []int
	for i := range p.Rows {
		if row := &p.Rows[i]; row.Abs == nil && len(row.Terms) == 0 {
			stated := lp.Row{Index: row.Index, Value: row.Coef, Lo: row.Lo, Hi: row.Hi}
			relaxation.Rows, linear = append(relaxation.Rows, stated.Nonzeros()), append(linear, i)
		}
	}
	solver := lp.New(relaxation)
	solver.Stop, solver.MaxWork = func() bool { return ctx.Err() != nil }, int64(min(max(maxWork, 1), math.MaxInt64/4))
	if solver.Solve() != lp.Infeasible {
		return nil
	}
	for k, y := range solver.Y() {
		if y != 0 {
			suspects = append(suspects, linear[k])
		}
	}
	return suspects
}
