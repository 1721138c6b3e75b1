package miqp

import (
	"math"
	"slices"
	"sync"

	"github.com/ellzero/ellzero/internal/engine/implied"
	"github.com/ellzero/ellzero/internal/engine/proof"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/order"
	"github.com/ellzero/ellzero/model"
)

// Checked returns the problem as the checker takes it. H must be convex.
func (p *Problem) Checked() *proof.QP {
	q := proof.QP{H: p.H, Linear: p.Linear, Constant: p.Constant, Stated: p.stated, A: p.A, Lo: p.Lo, Hi: p.Hi, Kinks: p.Kinks}
	for _, l := range p.Limits {
		q.Fewest, q.Most = append(q.Fewest, float64(l.Min)), append(q.Most, float64(l.Max))
	}
	lo, hi := p.box()
	if p.index != nil {
		lo, hi = order.Gather(lo, p.index), order.Gather(hi, p.index)
	}
	q.Lower, q.Upper = p.Scaled(lo), p.Scaled(hi)
	return proof.NewQP(q)
}

// WithObjective returns p with the objective of q, which has the same rules.
func (p *Problem) WithObjective(q *proof.QP) *Problem {
	other := *p
	other.H, other.Linear, other.Constant, other.stated, other.Floor = q.H, q.Linear, q.Constant, q.Stated, math.Inf(-1)
	other.Dense = sync.OnceValue(q.H.Matrix)
	return &other
}

// Continuum reports whether every variable has one cell, so that there is nothing to branch on.
func (p *Problem) Continuum() bool {
	return !slices.ContainsFunc(p.Cells, func(cells []Cell) bool { return len(cells) > 1 })
}

// impliedBox is implied.Bounds, narrowed by the rows that have only absolute
// values. Each term may take twice the side, which leaves room for round-off.
func impliedBox(p *model.Problem, stop func() bool) (lo, hi []float64) {
	lo, hi = implied.Bounds(p, stop)
	for _, row := range p.Rows {
		if row.Abs == nil || kernel.MaxAbs(row.Coef) != 0 || row.Hi < 0 {
			continue
		}
		for j, w := range row.Abs.Weights {
			if w == 0 {
				continue
			}
			reach := proof.Ball{Rad: 2 * row.Hi / w}
			if row.Abs.Center != nil {
				reach.Mid = row.Abs.Center[j]
			}
			lo[j], hi[j] = max(lo[j], reach.Lo()), min(hi[j], reach.Hi())
		}
	}
	return lo, hi
}
