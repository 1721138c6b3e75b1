package mps

import (
	"math"

	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// A grid is the values that a variable may take within an interval: those of a
// step, or all of them if its Size is zero.
type grid model.Step

// gridOf returns the step of variable j, which for an integer is 1.
func gridOf(p *model.Problem, j int) grid {
	if p.IsInteger(j) {
		return grid{Size: 1}
	}
	return grid(p.Step(j))
}

func (s grid) index(v float64) float64 { return math.Round((v - s.Origin) / s.Size) }
func (s grid) at(k float64) float64    { return math.FMA(k, s.Size, s.Origin) }
func (s grid) holds(v float64) bool    { return model.Step(s).Nearest(v) == v }

// next returns the first value from v on in a direction of ±1, and beyond v if open.
// Without a step that is v in either case, since a model file knows only closed sets.
func (s grid) next(v, direction float64, open bool) float64 {
	if s.Size == 0 || math.IsInf(v, 0) {
		return v
	}
	k := s.index(v)
	if ahead := direction * (s.at(k) - v); ahead < 0 || ahead == 0 && open {
		k += direction
	}
	return s.at(k)
}

// within rounds the ends of an interval inward. They cross if it holds no value.
func (s grid) within(in sets.Interval) sets.Interval {
	return sets.Interval{Lo: s.next(in.Lo, 1, false), Hi: s.next(in.Hi, -1, false)}
}

// addStep ties variable j to an integer k by x = origin + size·k. A point of
// the domain that is off the step adds its remainder when it is chosen. The row
// counts steps, so a solver's tolerance is a part of one, however small they are.
func (g *program) addStep(j int, s grid, c *choice) {
	if s.Size == 0 || len(c.pieces) == 0 {
		return
	}
	x := g.columns[j]
	k := g.addColumn(programColumn{name: x.name + "_steps", lo: s.index(x.lo), hi: s.index(x.hi), integer: true})
	row := affine{terms: []summand{{j, 1 / s.Size}, {k, -1}}, constant: -s.Origin / s.Size}
	for i, in := range c.pieces {
		if in.Lo == in.Hi && !s.holds(in.Lo) {
			row.add((s.at(s.index(in.Lo))-in.Lo)/s.Size, c.chosen(i))
		}
	}
	g.addLink(x.name+"_step", row.merged(), 'E', -row.constant)
}
