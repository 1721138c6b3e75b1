package proof

import (
	"math"

	"github.com/ellzero/ellzero/internal/engine/cell"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/lp"
	"github.com/ellzero/ellzero/internal/numeric/order"
	"github.com/ellzero/ellzero/model"
)

// RefuteExactly is [Lagrangian.Refute] where open ends leave that with nothing, since a cap
// does not curve in every direction. It states the rows, the caps on a CVaR and the hulls of the
// cells as a [Program], whose objective is how far the priced sums of squares exceed their caps,
// and shows that this is positive. A cap with a Q is left out. It costs a [Dual.Correct].
func (s *Statement) RefuteExactly(m *Multipliers, open [][]cell.Cell, budget *Budget, team kernel.Team) Bound {
	r := refutation{Program: Rules(s.source), y: make([]float64, len(s.rows))}
	r.Diagonal = make([]float64, len(open))
	copy(r.y, m.Rows)
	for j, cells := range open {
		r.Lower[j], r.Upper[j] = cell.Hull(cells)
	}
	for c, of := range s.caps {
		switch mu, ceiling := order.At(m.Caps, c), s.source.Caps[c].Max; {
		case !(mu >= faint):
		case of.tail != nil:
			r.addTail(mu, of.tail, ceiling, order.At(m.Tails, 1+c))
		case of.quadratic.stated.Q == nil:
			r.addSquares(mu, of.quadratic.stated, ceiling, m.X, team)
		}
	}
	d := Dual{Budget: *budget}
	defer func() { *budget = d.Budget }()
	d.Set(r.Program, m.X, r.y)
	if d.hope > 0 && d.Correct() && d.Bound().Value() > clash*d.size {
		return Vacuous()
	}
	return Bound{}
}

// A refutation is a Program with a multiplier for each row.
type refutation struct {
	*Program
	y []float64
}

// addRow adds lo ≤ line·x − Σ x[less] ≤ hi, with its multiplier.
func (r *refutation) addRow(line lp.Row, lo, hi, y float64, less ...int) {
	row := line.Nonzeros()
	row.Lo, row.Hi = lo, hi
	for _, j := range less {
		row.Index, row.Value = append(row.Index, j), append(row.Value, -1)
	}
	r.Rows, r.y = append(r.Rows, row), append(r.y, y)
}

// addSquares adds mu·(q − ceiling) to the objective, with the tangent at x. Each residual,
// and the linear part, gets a variable of its own, so that mu rounds none of their entries.
func (r *refutation) addSquares(mu float64, q *model.Quadratic, ceiling float64, x []float64, team kernel.Team) {
	inf := math.Inf(1)
	over := Exact(q.Constant).Add(Ball{-ceiling, clash * math.Abs(ceiling)})
	r.Constant = over.Times(mu).Add(Exact(r.Constant)).Lo()
	for j, d := range q.Diagonal {
		r.Diagonal[j] = Exact(d).Times(mu).Add(Exact(r.Diagonal[j])).Lo()
	}
	linear := r.AddVariable(-inf, inf)
	r.Cost[linear] = mu
	r.addRow(lp.Row{Value: q.Linear}, 0, 0, mu, linear)
	if q.F == nil {
		return
	}
	for i, line := range rowsOf(q.F, team) {
		residual, target := r.AddVariable(-inf, inf), order.At(q.Target, i)
		r.Diagonal[residual] = mu
		value := -target
		for k, a := range line.Value {
			value += a * order.At(x, line.Variable(k))
		}
		r.addRow(line, target, target, mu*value, residual)
	}
}

// addTail adds the rows loss − level ≤ excess, and level + most·Σ excess ≤ ceiling
// (Rockafellar and Uryasev, "Optimization of conditional value-at-risk").
func (r *refutation) addTail(mu float64, t *tail, ceiling float64, given []float64) {
	inf, weights := math.Inf(1), make([]float64, len(t.shift))
	t.admit(weights, given)
	level := r.AddVariable(-inf, inf)
	total := lp.Row{Index: []int{level}, Value: []float64{1}}
	for s, shift := range t.shift {
		excess := r.AddVariable(0, inf)
		r.addRow(lp.Row{Value: t.loss.Row(s)}, -inf, -shift, mu*weights[s], level, excess)
		total.Index, total.Value = append(total.Index, excess), append(total.Value, t.most)
	}
	r.addRow(total, -inf, ceiling, mu)
}
