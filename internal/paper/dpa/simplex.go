package dpa

import (
	"errors"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/proof"
	"github.com/ellzero/ellzero/internal/numeric/check"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/order"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// A sparseSimplex is the set {Σx = total, 0 ≤ x ≤ top, ‖x‖₀ ≤ r}.
type sparseSimplex struct {
	total, top float64
	r          int
	projector  cappedSimplex
}

const needsBudget = "it needs exactly one row, which fixes the sum of all variables at a positive number"

// recogniseSimplex returns the feasible set of p, or says why the method does not fit it.
func recogniseSimplex(p *model.Problem) (sparseSimplex, error) {
	s := sparseSimplex{r: p.Dim}
	if len(p.Rows) != 1 || !isBudget(&p.Rows[0], p.Dim) {
		return s, errors.New(needsBudget)
	}
	s.total = p.Rows[0].Lo / p.Rows[0].Coef[0]
	box := p.Domain(0).Hull()
	for j := range p.Dim {
		if d := p.Domain(j); box.Lo != 0 || d.Hull() != box || !slices.Contains(d, box) {
			return s, errors.New("it needs the same interval [0, u] for every variable")
		}
	}
	s.top = min(box.Hi, s.total)
	for i, l := range p.Limits {
		if i > 0 || l.Index != nil && len(l.Index) < p.Dim || l.Min > 0 || kernel.MaxAbs(l.Center) > 0 {
			return s, errors.New("it takes one limit, on the nonzeros of all variables and without a minimum")
		}
		s.r = min(s.r, l.Max)
	}
	return s, nil
}

func isBudget(row *model.Row, dim int) bool {
	if row.Lo != row.Hi || len(row.Coef) != dim || slices.Min(row.Coef) != slices.Max(row.Coef) {
		return false
	}
	total := row.Lo / row.Coef[0]
	return total > 0 && check.IsFinite(total)
}

// empty reports whether r variables fall short of the total by more than the verifier allows.
func (s *sparseSimplex) empty() bool { return float64(s.r)*s.top < s.total*(1-2*model.Tolerance) }

// refute returns what the budget and the count prove of an empty set, which is that of p.
func (s *sparseSimplex) refute(p *model.Problem) proof.Bound {
	box, counted := make([]sets.Interval, p.Dim), []int{}
	if s.r > 0 && s.top > 0 {
		box, counted = slices.Repeat([]sets.Interval{p.Domain(0).Hull()}, p.Dim), complement(nil, p.Dim)
	}
	return new(proof.Dual).Refute(relaxation(p, box, counted, s.r), []float64{-1 / p.Rows[0].Coef[0], box[0].Hi})
}

// project replaces x by a nearest member of the set: its r largest entries,
// projected on the simplex with caps. It takes O(n + r log r) time.
func (s *sparseSimplex) project(x []float64) {
	support := order.Largest(x, s.r)
	kept := make([]float64, len(support))
	for k, j := range support {
		kept[k] = x[j]
	}
	s.projector.Exactly(kept, kept, s.top, s.total)
	clear(x)
	for k, j := range support {
		x[j] = kept[k]
	}
}
