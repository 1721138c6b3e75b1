package portfolio

import (
	"maps"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/ellzero/ellzero/internal/phrase"
	"github.com/ellzero/ellzero/internal/solve/refuse"
	"github.com/ellzero/ellzero/internal/solve/wording"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// sideRule owns the Side of each asset. What a side opens is part of every
// draft, and what it closes is a constraint.
type sideRule struct{}

func (sideRule) check(t *terms) error {
	for _, name := range slices.Sorted(maps.Keys(t.Assets)) {
		if side := t.Assets[name].Side; !slices.Contains([]Side{"", SideLong, SideShort, SideBoth}, side) {
			return refuse.Setting("assets", "gives %q the side %q: give %s, %s or %s", name, side, SideLong, SideShort, SideBoth)
		}
	}
	return nil
}

func (sideRule) constraints(t *terms) []*constraint {
	if t.countAssets(func(a Asset) bool { return a.Side == SideShort || a.Side == SideLong && t.AllowShort }) == 0 {
		return nil
	}
	window := func(j int) sets.Interval {
		in := anything
		switch t.Assets[t.names[j]].Side {
		case SideLong:
			in.Lo = 0
		case SideShort:
			in.Hi = 0
		}
		return in
	}
	return []*constraint{newConstraint("side", "hold each asset only on the side given for it", func(d *draft) { d.confine(window) })}
}

func (sideRule) describe(m Mandate, s *summary) {
	if own := m.countAssets(func(a Asset) bool { return a.Side != "" }); own > 0 {
		s.add(onHoldings, "Own sides", "for %s", phrase.Count(own, "asset"))
	}
}

func (sideRule) restate(*Mandate, *date) {}

func opensShort(a Asset) bool { return a.Side == SideShort || a.Side == SideBoth }

// mayShort reports whether anything opens short positions in the asset, and anyShorts in any.
func (m *Mandate) mayShort(name string) bool { return m.AllowShort || opensShort(m.Assets[name]) }
func (m *Mandate) anyShorts() bool           { return m.AllowShort || m.countAssets(opensShort) > 0 }

// shortRule owns AllowShort and MaxShort. To be long only is part of every
// draft, and so never of a conflict.
type shortRule struct{}

func (shortRule) check(t *terms) error {
	switch {
	case t.MaxShort == nil:
		return nil
	case *t.MaxShort > 0 && !t.anyShorts():
		return refuse.Setting("max-short", "caps short positions, which are not allowed: add allow-short")
	}
	return refuse.Negative("max-short", *t.MaxShort)
}

func (shortRule) constraints(t *terms) []*constraint {
	if !t.anyShorts() || t.MaxShort == nil {
		return nil
	}
	most := *t.MaxShort
	linear, abs := t.forEach(-0.5), sets.L1{Weights: t.forEach(0.5)} // the short part of x is (|x| − x)/2
	impose := func(d *draft) {
		d.mostShort = most
		if most > 0 {
			row := d.row("max-short", nil, linear)
			row.Abs, row.Hi = &abs, most
		}
	}
	advice := func(others subsolver) string {
		best := others(func(p *model.Problem) { p.Objective, p.Penalty = &model.Quadratic{Linear: linear}, abs })
		return advise(best, "The other rules need short positions of at least %s.", "The other rules can be met with short positions of %s.", percentUp)
	}
	binds := func(x []float64) bool { return reached(floats.Dot(linear, x)+abs.Value(x), most, 1) }
	return []*constraint{newConstraint("max-short", "be short by at most "+wording.Percent(most)+" in all", impose).withAdvice(advice).bindingIf(binds)}
}

func (shortRule) describe(m Mandate, s *summary) {
	invested := ""
	if m.fullyInvested() {
		invested = "fully invested, "
	}
	switch {
	case !m.anyShorts():
		s.add(onSides, "Positions", "%slong only", invested)
	case m.MaxShort == nil:
		s.add(onSides, "Positions", "%sshorts allowed", invested)
	default:
		s.add(onSides, "Positions", "%sshorts of at most %s in all", invested, s.Percent(*m.MaxShort))
	}
}

// The only assets that may be short need not be eligible.
func (shortRule) restate(m *Mandate, _ *date) {
	if !m.anyShorts() {
		m.MaxShort = nil
	}
}
