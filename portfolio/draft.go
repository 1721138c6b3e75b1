package portfolio

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// A draft is a problem to which constraints are being added. Several of them
// shape each domain, so the domains are formed last.
type draft struct {
	model.Problem
	constraints []*constraint
	sizes       []sets.Interval // of each position if it is held
	mostShort   float64         // the total size of the short positions
	minTrade    float64
}

// problem returns the fully invested portfolios that meet the given constraints,
// with an objective of zero.
func (t *terms) problem(subset []*constraint) *model.Problem {
	n := len(t.names)
	d := draft{constraints: subset, sizes: slices.Repeat([]sets.Interval{{Hi: math.Inf(1)}}, n)}
	d.Problem = model.Problem{
		Dim: n, Names: t.names, Objective: &model.Quadratic{}, Domains: make([]sets.Domain, n),
		Rows: []model.Row{{Name: "budget", Coef: t.forEach(1), Lo: 1, Hi: 1}},
	}
	if t.AllowShort {
		d.mostShort = math.Inf(1)
	}
	for _, c := range subset {
		c.impose(&d)
	}
	current := t.currentWeights()
	for j, size := range d.sizes {
		d.Domains[j] = domain(size, d.mostShort)
		if d.minTrade == 0 {
			continue
		}
		if open := reachable(d.Domains[j], current[j], d.minTrade); open != nil {
			d.Domains[j] = open
		} else { // a domain cannot be empty: say that the weight must move and may not
			d.limit("min-trade of "+t.names[j], []int{j}, current).Max = 0
		}
	}
	return &d.Problem
}

// has reports whether the named constraint is among those being added.
func (d *draft) has(name string) bool {
	return slices.ContainsFunc(d.constraints, func(c *constraint) bool { return c.name() == name })
}

// row returns the named row, which is added with open sides if it is new. So
// constraints on the same sum share a row.
func (d *draft) row(name string, index []int, coef []float64) *model.Row {
	i := slices.IndexFunc(d.Rows, func(r model.Row) bool { return r.Name == name })
	if i < 0 {
		i = len(d.Rows)
		d.Rows = append(d.Rows, model.Row{Name: name, Index: index, Coef: coef, Lo: math.Inf(-1), Hi: math.Inf(1)})
	}
	return &d.Rows[i]
}

// limit is to counts what row is to sums.
func (d *draft) limit(name string, index []int, center []float64) *model.Limit {
	i := slices.IndexFunc(d.Limits, func(l model.Limit) bool { return l.Name == name })
	if i < 0 {
		i = len(d.Limits)
		d.Limits = append(d.Limits, model.Limit{Name: name, Index: index, Center: center, Max: model.Unlimited})
	}
	return &d.Limits[i]
}

// domain returns the weights open to an asset whose position has the given size.
func domain(size sets.Interval, mostShort float64) sets.Domain {
	open := sets.ZeroOr()
	if most := min(size.Hi, mostShort); most > 0 && size.Lo <= most {
		open = append(open, sets.Interval{Lo: -most, Hi: -size.Lo})
	}
	if most := min(size.Hi, 1+mostShort); most > 0 && size.Lo <= most { // the budget allows no more
		open = append(open, sets.Interval{Lo: size.Lo, Hi: most})
	}
	return open
}

// reachable returns the weights of a domain that equal current or are at least
// step from it, or nil if there are none. The end of an interval is not lost to
// round-off: 0.3 − 0.1 reaches 0.2.
func reachable(domain sets.Domain, current, step float64) sets.Domain {
	var open sets.Domain
	if domain.Contains(current) {
		open = sets.Between(current, current)
	}
	for _, in := range domain {
		if sold := current - step; sold > in.Lo+weightRoundOff {
			open = append(open, sets.Interval{Lo: in.Lo, Hi: min(in.Hi, sold)})
		} else if sold >= in.Lo-weightRoundOff {
			open = append(open, sets.Interval{Lo: in.Lo, Hi: in.Lo})
		}
		if bought := current + step; bought < in.Hi-weightRoundOff {
			open = append(open, sets.Interval{Lo: max(in.Lo, bought), Hi: in.Hi})
		} else if bought <= in.Hi+weightRoundOff {
			open = append(open, sets.Interval{Lo: in.Hi, Hi: in.Hi})
		}
	}
	return open
}

// forEach returns v once per asset.
func (m *Market) forEach(v float64) []float64 { return slices.Repeat([]float64{v}, len(m.names)) }
