package portfolio

import (
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// shortRule owns AllowShort and MaxShort. To be long only is part of every
// draft, and so never of a conflict.
type shortRule struct{}

func (shortRule) check(t *terms) error {
	switch {
	case t.MaxShort == nil:
		return nil
	case *t.MaxShort > 0 && !t.AllowShort:
		return badSetting("max-short", "caps short positions, which are not allowed: add allow-short")
	}
	return nonNegative("max-short", *t.MaxShort)
}

func (shortRule) constraints(t *terms) []*constraint {
	if !t.AllowShort || t.MaxShort == nil {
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
	return []*constraint{newConstraint("max-short", "be short by at most "+percent(most)+" in all", impose).withAdvice(advice)}
}

func (shortRule) describe(m Mandate, s *summary) {
	switch {
	case !m.AllowShort:
		s.add(onSides, "Positions", "fully invested, long only")
	case m.MaxShort == nil:
		s.add(onSides, "Positions", "fully invested, shorts allowed")
	default:
		s.add(onSides, "Positions", "fully invested, shorts of at most %s in all", s.Percent(*m.MaxShort))
	}
}

func (shortRule) restate(*Mandate, *date) {}
