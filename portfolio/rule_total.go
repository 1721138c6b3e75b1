package portfolio

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/ellzero/ellzero/internal/solve/refuse"
	"github.com/ellzero/ellzero/internal/solve/wording"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// netRule owns Net. Without one, to be fully invested is part of every draft,
// and so never of a conflict.
type netRule struct{}

func (netRule) check(t *terms) error { return t.Net.check("net", "has", wording.Percent) }

func (netRule) constraints(t *terms) []*constraint {
	if t.fullyInvested() || t.extension != nil {
		return nil
	}
	net := linearFigure("a net total", wording.Percent, t.forEach(1), 0)
	return []*constraint{net.within(t.Net, "net", func(d *draft) { d.setNet(t.Net) })}
}

func (netRule) describe(m Mandate, s *summary) {
	if !m.fullyInvested() {
		s.add(onSides, "Net total", "%s, and the rest in cash", m.Net.words(s.Percent))
	}
}

func (netRule) restate(*Mandate, *date) {}

func (m *Mandate) fullyInvested() bool { return !m.Net.isSet() }

func (m *Mandate) netRange() Range {
	if m.fullyInvested() {
		return Range{new(1.0), new(1.0)}
	}
	return m.Net
}

func (d *draft) setNet(net Range) {
	d.net = net.interval()
	narrow(d.row("budget", nil, slices.Repeat([]float64{1}, d.Dim)), net, 0)
}

// grossRule owns Gross.
type grossRule struct{}

func (grossRule) check(t *terms) error {
	if err := t.Gross.check("gross", "has", wording.Percent); err != nil {
		return err
	}
	for _, end := range []*float64{t.Gross.Min, t.Gross.Max} {
		if end != nil && *end < 0 {
			return refuse.Setting("gross", "has a limit of %s, and is a sum of sizes: give 0 or more", wording.Percent(*end))
		}
	}
	return nil
}

func (grossRule) constraints(t *terms) []*constraint {
	limits := t.Gross
	if limits.Min != nil && *limits.Min == 0 {
		limits.Min = nil
	}
	if !limits.isSet() {
		return nil
	}
	gross := figure{
		what: "a gross total", format: wording.Percent, unit: 1,
		value: func(x []float64) float64 { return floats.Norm(x, 1) },
		minimise: func(p *model.Problem, sign float64) {
			linear, either := signsOf(p.Domains)
			p.Objective = &model.Quadratic{Linear: scaled(sign, linear)}
			if sign > 0 {
				p.Penalty = sets.L1{Weights: t.forMembers(either, 1)}
			} else {
				p.Terms = sizeTerms(either, 0, sign)
			}
		},
	}
	impose := func(d *draft) {
		d.mostGross = limits.interval().Hi
		d.last = append(d.last, func() { t.addGross(d, limits) })
	}
	return []*constraint{gross.within(limits, "gross", impose)}
}

// addGross states the row in the simplest form that is exact. Only a minimum
// that the net does not imply, on weights that may have either sign, is not convex.
func (t *terms) addGross(d *draft, limits Range) {
	if limits.interval().Lo <= max(d.net.Lo, -d.net.Hi) {
		limits.Min = nil
	}
	if !limits.isSet() {
		return
	}
	linear, either := signsOf(d.Domains)
	row := d.row("gross", nil, linear)
	narrow(row, limits, 0)
	switch {
	case either == nil:
	case limits.Min == nil:
		row.Abs = &sets.L1{Weights: t.forMembers(either, 1)}
	default:
		row.Terms = sizeTerms(either, 0, 1)
	}
}

func (grossRule) describe(m Mandate, s *summary) {
	if m.Gross.isSet() {
		s.add(onSides, "Gross total", "%s", m.Gross.words(s.Percent))
	}
}

func (grossRule) restate(*Mandate, *date) {}

// signsOf returns the one sign that each weight can have. It is 0 for those
// that can have either, which are listed.
func signsOf(domains []sets.Domain) (signs []float64, either []int) {
	signs = make([]float64, len(domains))
	for j, domain := range domains {
		switch hull := domain.Hull(); {
		case hull.Lo >= 0:
			signs[j] = 1
		case hull.Hi <= 0:
			signs[j] = -1
		default:
			either = append(either, j)
		}
	}
	return signs, either
}

// sizeTerms returns slope·|x| for each of the assets, where |x| exceeds above.
func sizeTerms(assets []int, above, slope float64) (terms []model.Term) {
	pieces := []model.Piece{{Lo: above, Hi: math.Inf(1), Slope: slope}, {Lo: math.Inf(-1), Hi: -above, Slope: -slope}}
	if above > 0 {
		pieces = slices.Insert(pieces, 0, model.Piece{Lo: -above, Hi: above})
	}
	for _, j := range assets {
		terms = append(terms, model.Term{Variable: j, Pieces: pieces})
	}
	return terms
}
