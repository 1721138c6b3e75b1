package mps

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/ellzero/ellzero/internal/numeric/memory"
	"github.com/ellzero/ellzero/internal/numeric/order"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// A program is a mixed-integer model in the terms that every solver knows. Its
// first columns are the problem's variables, in order.
type program struct {
	name, objective string
	maximize        bool
	scale           float64 // by which the objective has been multiplied
	columns         []programColumn
	rows            []programRow
	exclusions      []exclusion
	hessian         []hessianEntry
	constant        float64

	variables int // how many columns are the problem's own
	largestM  float64
	parts     map[kink][2]int
}

type programColumn struct {
	name         string
	lo, hi, cost float64
	integer      bool
}

// A programRow is an equation or has one finite side. Two sides make two rows,
// since LP has no portable range and MPS states one by its rounded width.
type programRow struct {
	name    string
	terms   []summand
	hessian []hessianEntry // adds ½xᵀHx
	sense   byte           // 'L', 'G' or 'E'
	rhs     float64
	derived bool // from a variable rather than from a rule that the user named
}

type summand struct {
	column int
	coef   float64
}

// An exclusion is an SOS1 set: at most one of its columns is nonzero.
type exclusion struct {
	name    string
	columns []int
}

// A kink is the point about which a variable's absolute value is taken.
type kink struct {
	variable int
	center   float64
}

// reformulate returns the program that has m's optimum times scale.
func reformulate(m *Model, scale float64) (*program, error) {
	p := m.Problem
	if err := p.Validate(); err != nil {
		return nil, err
	}
	q, penalty, err := exportable(p)
	if err != nil {
		return nil, err
	}
	if err := memory.Check(riskBytes(p)); err != nil {
		return nil, fmt.Errorf("the model cannot be written out: %w", err)
	}
	g := &program{
		name: cmp.Or(m.Name, "model"), objective: cmp.Or(m.ObjectiveName, "objective"),
		maximize: m.Maximize, scale: scale, variables: p.Dim, parts: map[kink][2]int{},
	}
	for j := range p.Dim {
		hull := p.Domain(j).Hull()
		if p.IsInteger(j) {
			hull = wholePart(hull)
		}
		g.addColumn(programColumn{name: p.Name(j), lo: hull.Lo, hi: hull.Hi, integer: p.IsInteger(j)})
	}
	for i, r := range p.Rows {
		if len(r.Terms) == 0 {
			g.addRule(p.RowName(i), g.linearPart(r), r.Lo, r.Hi)
		}
	}
	g.charge(1, affine{terms: g.distance(penalty)})
	choices := g.addChoices(p) // which takes its big-Ms from the rows so far
	for i, r := range p.Rows {
		if len(r.Terms) > 0 {
			sum := g.sumOf(p, p.RowName(i), r.Terms, bindingSide(r), choices)
			sum.add(1, affine{terms: g.linearPart(r)})
			g.addRule(p.RowName(i), sum.merged(), r.Lo-sum.constant, r.Hi-sum.constant)
		}
	}
	for i, c := range p.Caps {
		g.addCap(p.CapName(i), c)
	}
	g.charge(1, g.sumOf(p, "cost", p.Terms, 1, choices))
	if p.CVaR != nil {
		g.charge(1, g.addTail("", p.CVaR))
	}
	linear, hessian := g.expand("", q, 1)
	g.charge(1, linear)
	g.hessian = hessian
	return g, g.stateObjective()
}

// exportable returns the parts of p's objective, or else what no file can state.
func exportable(p *model.Problem) (*model.Quadratic, *sets.L1, error) {
	q, quadratic := p.Objective.(*model.Quadratic)
	switch {
	case !quadratic:
		return nil, nil, errors.New("a model file cannot hold an objective given as a function: give a *model.Quadratic")
	case len(p.Constraints) > 0:
		return nil, nil, errors.New("a model file cannot hold Constraints: state them as Rows")
	case p.Set != nil:
		return nil, nil, errors.New("a model file cannot hold a Set: state it by Limits and Domains")
	}
	switch penalty := p.Penalty.(type) {
	case nil:
		return q, nil, nil
	case sets.L1:
		return q, &penalty, nil
	case *sets.L1:
		return q, penalty, nil
	}
	return nil, nil, fmt.Errorf("a model file cannot hold a Penalty of type %T: give a sets.L1", p.Penalty)
}

// wholePart rounds the ends of an integer's interval inward, since some solvers
// go wrong on fractional ones. An interval without a whole number stays as it is.
func wholePart(in sets.Interval) sets.Interval {
	if lo, hi := math.Ceil(in.Lo), math.Floor(in.Hi); lo <= hi {
		return sets.Interval{Lo: lo, Hi: hi}
	}
	return in
}

func (g *program) addColumn(c programColumn) int {
	g.columns = append(g.columns, c)
	return len(g.columns) - 1
}

// linearPart returns all of a row but its Terms.
func (g *program) linearPart(r model.Row) []summand {
	terms := make([]summand, 0, len(r.Coef))
	for k, a := range r.Coef {
		terms = append(terms, summand{r.Variable(k), a})
	}
	return append(terms, g.distance(r.Abs)...)
}

// addRule requires lo ≤ Σ terms ≤ hi.
func (g *program) addRule(name string, terms []summand, lo, hi float64) {
	terms = nonzeroTerms(terms)
	add := func(suffix string, sense byte, rhs float64) {
		g.rows = append(g.rows, programRow{name: name + suffix, terms: terms, sense: sense, rhs: rhs})
	}
	switch below, above := !math.IsInf(lo, 0), !math.IsInf(hi, 0); {
	case lo == hi:
		add("", 'E', lo)
	case below && above:
		add("_min", 'G', lo)
		add("_max", 'L', hi)
	case below:
		add("", 'G', lo)
	case above:
		add("", 'L', hi)
	}
}

// addLink adds a row that ties new columns to the problem's variables.
func (g *program) addLink(name string, terms []summand, sense byte, rhs float64) {
	g.rows = append(g.rows, programRow{name: name, terms: nonzeroTerms(terms), sense: sense, rhs: rhs, derived: true})
}

func nonzeroTerms(terms []summand) []summand {
	kept := terms[:0]
	for _, t := range terms {
		if t.coef != 0 {
			kept = append(kept, t)
		}
	}
	return kept
}

// charge adds price·a to the objective.
func (g *program) charge(price float64, a affine) {
	g.constant += price * a.constant
	for _, t := range a.terms {
		g.columns[t.column].cost += price * t.coef
	}
}

// distance returns terms whose least value is l's, by splitting each x − center
// into up − down. That is exact wherever l is minimised or bounded above.
func (g *program) distance(l *sets.L1) []summand {
	if l == nil {
		return nil
	}
	var terms []summand
	for j, w := range l.Weights {
		if w == 0 {
			continue
		}
		at := kink{j, order.At(l.Center, j)}
		parts, known := g.parts[at]
		if !known {
			name, reach := g.columns[j].name, g.reach([]summand{{j, 1}}, -at.center)
			parts[0] = g.addColumn(programColumn{name: name + "_up", hi: max(0, reach.Hi)})
			parts[1] = g.addColumn(programColumn{name: name + "_down", hi: max(0, -reach.Lo)})
			g.addLink(name+"_split", []summand{{j, 1}, {parts[0], -1}, {parts[1], 1}}, 'E', at.center)
			g.parts[at] = parts
		}
		terms = append(terms, summand{parts[0], w}, summand{parts[1], w})
	}
	return terms
}
