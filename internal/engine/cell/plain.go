package cell

import (
	"errors"
	"slices"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// Form says why p is more than cells tied by a quadratic objective, rows, limits,
// caps and a CVaR, or returns nil.
func Form(p *model.Problem) error {
	_, quadratic := p.Objective.(*model.Quadratic)
	switch {
	case !quadratic:
		return errors.New("it needs a quadratic objective")
	case len(p.Constraints) > 0:
		return errors.New("it takes linear rows only")
	case p.Set != nil:
		return errors.New("it takes limits and domains but no other set")
	case p.Penalty != nil && L1Penalty(p) == nil:
		return errors.New("it takes no penalty but sets.L1")
	}
	return nil
}

// IsPlain reports whether p has no Terms, Steps, Caps or CVaR. Whatever restates
// or inspects a problem without regard to those must ask this first.
func IsPlain(p *model.Problem) bool {
	return len(p.Terms) == 0 && len(p.Caps) == 0 && p.CVaR == nil &&
		!slices.ContainsFunc(p.Steps, func(s model.Step) bool { return s.Size != 0 }) &&
		!slices.ContainsFunc(p.Rows, func(r model.Row) bool { return len(r.Terms) > 0 })
}

// Branches reports whether a plain problem has anything to branch on: a gap, a limit, a cost or an integer.
func Branches(p *model.Problem) bool {
	gaps := slices.ContainsFunc(p.Domains, func(d sets.Domain) bool { return len(d) > 1 })
	return gaps || len(p.Limits) > 0 || kernel.MaxAbs(p.Costs) != 0 || slices.Contains(p.Integer, true)
}

// A Plain is a Cell without entries or a step. It is little more than half the
// size, which counts in the loops of the support search and its tree.
type Plain struct {
	Lo, Hi float64
	Cost   float64 // not negative
	Counts []int
}

// DescribePlain is Describe for a problem that IsPlain, and for a solver that
// keeps absolute values and integrality to itself: the cells are not cut at
// kinks, and those of an integer are ranges with whole ends.
func DescribePlain(p *model.Problem) (cells [][]Plain, limits []Limit) {
	d, limits := newDescriber(p)
	var cellStore store[Plain]
	var list []Plain
	cells = make([][]Plain, p.Dim)
	for j := range cells {
		list = list[:0]
		for _, c := range d.cellsOf(j) {
			list = append(list, Plain{c.Lo, c.Hi, c.Cost, c.Counts})
		}
		cells[j] = cellStore.keep(list)
	}
	return cells, limits
}

// IsPoint reports whether the cell holds one value.
func (c *Plain) IsPoint() bool { return c.Lo == c.Hi }

// IsZero reports whether the cell holds only zero.
func (c *Plain) IsZero() bool { return c.Lo == 0 && c.Hi == 0 }

// Clamp returns the point of the cell nearest to x.
func (c *Plain) Clamp(x float64) float64 {
	switch {
	case x < c.Lo:
		return c.Lo
	case x > c.Hi:
		return c.Hi
	}
	return x
}
