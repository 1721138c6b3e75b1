// Package presolve restates a problem in terms that the engine solves better,
// and maps the points of that problem back.
//
// It undoes the big-M formulation. A switch is a binary that is
// tied to one variable by links, such as l·z ≤ x ≤ M·z, and is otherwise only
// counted or charged for. Switches and links go; the variable's domain, its cost
// and limits on the nonzeros take their place. A binary that must stay loses its
// huge coefficients instead: see implications. It all costs a few passes over the problem.
//
// [Simplify] then removes the rows and variables that plainly decide nothing.
//
// Every feasible point has an image in the reduced problem with no higher
// objective, so bounds carry over. Points are verified on the problem as stated.
//
// [AsWritten] restates decimals as whole numbers, for a second attempt at a proof.
//
// These three pass on untouched a problem that is not plain (see cell.IsPlain).
package presolve

import (
	"slices"

	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/engine/miqp"
	"github.com/ellzero/ellzero/internal/numeric/order"
	"github.com/ellzero/ellzero/model"
)

// Before returns m with the presolve before it.
func Before(m *method.Method) *method.Method { return after(Reduce, after(Simplify, m)) }

// after returns m on what step makes of a problem, where m takes that.
func after(step func(*model.Problem) *Reduction, m *method.Method) *method.Method {
	reduce := func(p *model.Problem) *Reduction {
		if r := step(p); r != nil && m.Check(r.Problem) == nil {
			return r
		}
		return nil
	}
	with := *m
	with.Fits = func(p *model.Problem) error {
		if err := m.Fits(p); err != nil && reduce(p) == nil {
			return err
		}
		return nil
	}
	with.Solve = func(run *method.Run) (method.Stop, error) {
		if r := reduce(run.Problem); r != nil {
			return run.Restate(m, r.Problem, r.Postsolve)
		}
		return m.Solve(run)
	}
	return &with
}

// A Reduction is a problem with the same optimum as another, and the way back.
type Reduction struct {
	Problem *model.Problem

	dim    int
	kept   []int     // the stated variable behind each of Problem's; from dim on, a slack
	fixed  []float64 // per stated variable, its value if it is not kept; nil means zero
	groups []*group
	counts []*count
}

// Reduce returns the reduction of a valid problem, or nil if it finds nothing to reduce.
func Reduce(p *model.Problem) *Reduction {
	if len(p.Rows) == 0 || miqp.Form(p) != nil {
		return nil
	}
	s := findSwitches(p)
	if s == nil {
		return nil
	}
	r := &Reduction{dim: p.Dim, counts: s.readCounts()}
	whole, dropped := *p, make([]bool, len(p.Rows))
	whole.Domains, whole.Costs, whole.Limits = padded(p.Domains, p.Dim), padded(p.Costs, p.Dim), listed(p.Limits, p.Dim)
	for j := range p.Dim {
		if s.groupOf(j) == nil {
			r.kept = append(r.kept, j)
		}
		if g := s.groups[j]; g != nil {
			r.groups = append(r.groups, g)
			whole.Domains[j], whole.Costs[j] = g.domain(), g.cost
			for _, i := range g.rows {
				dropped[i] = true
			}
		}
	}
	for _, c := range r.counts {
		dropped[c.row] = true
		whole.Limits = append(whole.Limits, c.limits(p)...)
	}
	implied := false
	whole.Rows = nil
	for i, row := range p.Rows {
		if dropped[i] {
			continue
		}
		if implications := s.implications(&row); implications != nil {
			implications.addTo(&whole)
			implied = true
		} else {
			whole.Rows = append(whole.Rows, row)
		}
	}
	if r.groups == nil && !implied {
		return nil
	}
	for j := p.Dim; j < whole.Dim; j++ {
		r.kept = append(r.kept, j)
	}
	r.Problem = restrict(&whole, r.kept)
	return r
}

// Postsolve returns the stated problem's point for a feasible point of the reduced one.
func (r *Reduction) Postsolve(reduced []float64) []float64 {
	x := padded(r.fixed, r.dim)
	for i, j := range r.kept {
		if j < r.dim {
			x[j] = reduced[i]
		}
	}
	for _, g := range r.groups {
		g.set(x, g.cheapestAt(x[g.x]))
	}
	for _, c := range r.counts {
		c.pad(x)
	}
	return x
}

// listed returns a copy of limits in which each names its variables, so that more can be added.
func listed(limits []model.Limit, dim int) []model.Limit {
	limits = slices.Clone(limits)
	for i := range limits {
		limits[i].Index = order.OrAll(limits[i].Index, dim)
	}
	return limits
}

// padded returns a copy of v with n entries.
func padded[T any](v []T, n int) []T {
	all := make([]T, n)
	copy(all, v)
	return all
}
