package portfolio

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// A draft is a problem to which constraints are being added. Several of them
// shape each domain, so the domains are formed afterwards, and last come the
// rows whose best form depends on the domains.
type draft struct {
	model.Problem
	constraints []*constraint

	sizes     []sets.Interval // of each position if it is held
	net       sets.Interval   // the sum of the weights
	mostShort float64         // the total size of the short positions
	mostGross float64         // the total size of all
	// Each narrowing returns the part of asset j's domain that it allows, or nil for none.
	narrowings []func(j int, open sets.Domain) sets.Domain
	last       []func()
}

var anything = sets.Interval{Lo: math.Inf(-1), Hi: math.Inf(1)}

// problem returns the portfolios that meet the given constraints, with an
// objective of zero. Two things hold whatever the constraints: a mandate without
// a Net is fully invested, and an asset is short only if something allows it.
func (t *terms) problem(subset []*constraint) *model.Problem {
	n := len(t.names)
	d := draft{constraints: subset, sizes: slices.Repeat([]sets.Interval{{Hi: math.Inf(1)}}, n), net: anything, mostGross: math.Inf(1)}
	d.Problem = model.Problem{Dim: n, Names: t.names, Objective: &model.Quadratic{}, Domains: make([]sets.Domain, n)}
	if t.fullyInvested() {
		d.setNet(t.netRange())
	}
	if t.anyShorts() {
		d.mostShort = math.Inf(1)
	}
	for _, c := range subset {
		c.impose(&d)
	}
	d.narrowings = append(d.narrowings, t.keptOrSold)
	for j, name := range t.names {
		d.Domains[j] = d.domain(j, t.mayShort(name))
	}
	if t.extension != nil {
		t.extension.Impose(&d.Problem, d.has)
	}
	for j, name := range t.names {
		if d.Domains[j] == nil { // a domain cannot be empty: say that the weight is both 0 and 1
			d.Domains[j] = sets.ZeroOr()
			d.row("a weight for "+name, []int{j}, []float64{1}).Lo = 1
		}
	}
	for _, add := range d.last {
		add()
	}
	if t.extension != nil {
		t.extension.Finish(&d.Problem)
	}
	return &d.Problem
}

// has reports whether a constraint on the whole portfolio is among those being added.
func (d *draft) has(setting string) bool {
	return slices.ContainsFunc(d.constraints, func(c *constraint) bool { return c.setting == setting && c.group == "" })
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

// confine keeps each weight within its window.
func (d *draft) confine(window func(j int) sets.Interval) {
	d.narrowings = append(d.narrowings, func(j int, open sets.Domain) sets.Domain { return clip(open, window(j)) })
}

// domain returns the weights open to asset j, or nil if there are none. It uses
// what the totals imply for one position, and only those that are imposed.
func (d *draft) domain(j int, mayShort bool) sets.Domain {
	size, open := d.sizes[j], sets.ZeroOr()
	size.Hi = min(size.Hi, d.mostGross)
	if most := min(size.Hi, d.mostShort); mayShort && most > 0 && size.Lo <= most {
		open = append(open, sets.Interval{Lo: -most, Hi: -size.Lo})
	}
	if most := min(size.Hi, d.net.Hi+d.mostShort); most > 0 && size.Lo <= min(size.Hi, most+weightRoundOff) {
		open = append(open, sets.Interval{Lo: size.Lo, Hi: max(size.Lo, most)})
	}
	for _, narrow := range d.narrowings {
		open = narrow(j, open)
		if open == nil {
			break
		}
	}
	return open
}

// clip returns the weights of a domain that lie in a window, or nil if there are
// none. The end of an interval is not lost to round-off: 0.8 − 0.1 reaches 0.7.
func clip(domain sets.Domain, window sets.Interval) sets.Domain {
	var open sets.Domain
	for _, in := range domain {
		if in.Lo > window.Hi+weightRoundOff || in.Hi < window.Lo-weightRoundOff {
			continue
		}
		part := sets.Interval{Lo: min(max(in.Lo, window.Lo), in.Hi), Hi: max(min(in.Hi, window.Hi), in.Lo)}
		if !slices.Contains(open, part) {
			open = append(open, part)
		}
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

// inOrder returns each asset's value, or 0 if it has none.
func (m *Market) inOrder(byName map[string]float64) []float64 {
	values := m.forEach(0)
	for name, v := range byName {
		values[m.position[name]] = v
	}
	return values
}
