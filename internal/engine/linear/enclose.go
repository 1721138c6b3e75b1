package linear

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/implied"
	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/engine/proof"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/lp"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// An enclosure is a box that holds every feasible point whose objective is at
// most ceiling. Proofs charge round-off over its ranges, and where those are
// finite they need no correction. The simplex method never sees it.
type enclosure struct {
	least, most []float64
	ceiling     float64
}

// enclose narrows the enclosure to the points that are not much worse than the
// best one, within about the given work. One certified solve bounds the sum of
// all columns that have one open end, and so each of them; the rows carry that on to others.
func (t *tree) enclose(work int64) {
	p, e := t.program, &t.enclosure
	rules := &model.Problem{Dim: len(p.cost), Rows: slices.Clone(p.rows)}
	if best := t.run.Record().Objective; best < inf {
		e.ceiling = best + math.Abs(best-p.constant) + kernel.MaxAbs(p.cost)
		rules.Rows = append(rules.Rows, model.Row{Coef: p.cost, Lo: -inf, Hi: difference(e.ceiling, p.constant).Hi()})
	}
	e.narrow(rules, t.run.Cancelled)
	sum := proof.Rules(rules)
	for j := range sum.Cost {
		switch below, above := e.least[j] == -inf, e.most[j] == inf; {
		case above && !below:
			sum.Cost[j] = -1
		case below && !above:
			sum.Cost[j] = 1
		}
		sum.Lower[j], sum.Upper[j] = e.least[j], e.most[j]
	}
	if kernel.MaxAbs(sum.Cost) == 0 {
		return
	}
	solver := lp.New(sum.Problem)
	dual := proof.Dual{Budget: proof.Budget{Stop: t.run.Cancelled, MaxWork: work/2 + 1}}
	solver.Stop, solver.MaxWork = dual.Stop, dual.MaxWork
	if solver.Solve() == lp.Optimal {
		y := slices.Clone(solver.Y())
		kernel.Scale(-1, y)
		least := dual.Prove(sum, solver.X(), y, math.Abs(solver.Objective())).Value()
		rules.Rows = append(rules.Rows, model.Row{Coef: sum.Cost, Lo: least, Hi: inf})
		e.narrow(rules, t.run.Cancelled)
	}
	t.run.Count(method.Counts{Iterations: int64(solver.Pivots), Work: solver.Work + dual.Work})
}

// narrow applies the rows of rules to the box.
func (e *enclosure) narrow(rules *model.Problem, stop func() bool) {
	rules.Domains = make([]sets.Domain, rules.Dim)
	for j := range rules.Domains {
		rules.Domains[j] = sets.Between(e.least[j], e.most[j])
	}
	e.least, e.most = implied.Bounds(rules, stop)
}
