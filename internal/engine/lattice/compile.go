package lattice

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/cell"
)

// A variable is its cells, each with its terms summed for every rule that the variable is in.
type variable struct {
	pieces    []piece
	rules     []int   // ascending, so that the caps come first
	step      float64 // its least move; 0 if it is continuous or fixed
	curvature float64 // of the Lagrangian, with tails smoothed
}

// A piece is a cell with its terms in the objective and, beside variable.rules, in the rules.
// The forms are not among them.
type piece struct {
	*cell.Cell
	cost  affine
	terms []affine
}

type affine struct{ slope, offset float64 }

func (a affine) at(x float64) float64 { return a.slope*x + a.offset }

func (p *piece) isContinuous() bool { return p.Step.Size == 0 && !p.IsPoint() }

func (s *Search) compile() {
	p := s.p
	s.addQuadratic(&p.Objective, inObjective)
	s.addTail(p.Tail, inObjective)
	for i, c := range p.Caps {
		s.rules = append(s.rules, rule{lo: math.Inf(-1), hi: c.Max})
		s.addQuadratic(c.Quadratic, i)
		s.addTail(c.Tail, i)
	}
	for _, row := range p.Source.Rows {
		s.rules = append(s.rules, rule{lo: row.Lo, hi: row.Hi})
	}
	for _, l := range p.Limits {
		s.rules = append(s.rules, rule{lo: float64(l.Min), hi: float64(l.Max), isLimit: true})
	}
	n := len(p.Cells)
	s.variables = make([]variable, n)
	for j := range s.variables {
		s.variables[j] = s.compileVariable(j)
		s.passWork += variableWork + ruleWork*int64(len(s.variables[j].rules))
	}
	for _, f := range s.forms {
		s.passWork += int64(n * f.columns.Cols)
	}
	s.x, s.in = make([]float64, n), make([]int, n)
	s.capSlope, s.capCurvature = make([]float64, len(p.Caps)), make([]float64, len(p.Caps))
	s.change = make([]float64, len(s.rules))
	s.work += s.passWork
}

func (s *Search) compileVariable(j int) variable {
	cells := s.p.Cells[j]
	firstRow := len(s.p.Caps)
	firstLimit := firstRow + len(s.p.Source.Rows)
	var coefficients []float64
	if firstLimit > firstRow {
		coefficients = s.p.Rows.Row(j)
	}
	v := variable{pieces: make([]piece, len(cells)), step: leastMove(cells)}
	for i := range firstLimit {
		if i < firstRow || coefficients[i-firstRow] != 0 {
			v.rules = append(v.rules, i)
		}
	}
	for _, c := range cells {
		for _, e := range c.Entries {
			if e.Row != cell.Objective {
				v.rules = append(v.rules, firstRow+e.Row)
			}
		}
		for _, l := range c.Counts {
			v.rules = append(v.rules, firstLimit+l)
		}
	}
	slices.Sort(v.rules)
	v.rules = slices.Compact(v.rules)
	terms := make([]affine, len(cells)*len(v.rules))
	for k := range cells {
		c := piece{Cell: &cells[k], terms: terms[k*len(v.rules):][:len(v.rules)]}
		c.cost.slope, c.cost.offset = c.Affine(cell.Objective)
		for at, i := range v.rules {
			switch term := &c.terms[at]; {
			case i >= firstLimit && slices.Contains(c.Counts, i-firstLimit):
				term.offset = 1
			case i >= firstRow && i < firstLimit:
				term.slope, term.offset = c.Affine(i - firstRow)
				term.slope += coefficients[i-firstRow]
			}
		}
		v.pieces[k] = c
	}
	return v
}

// leastMove returns a variable's step or, if its cells are all points, the least distance between two.
func leastMove(cells []cell.Cell) float64 {
	least := 0.0
	for k := range cells {
		if !cells[k].IsPoint() {
			return cells[k].Step.Size
		}
		if k == 0 {
			continue
		}
		if gap := cells[k].Lo - cells[k-1].Hi; least == 0 || gap < least {
			least = gap
		}
	}
	return least
}

// nearest returns the piece that is nearest to x. Of several that hold it, a point
// is preferred, and then the cheapest: an interval may include an end that is not its own.
func (v *variable) nearest(x float64) int {
	best, least := 0, math.Inf(1)
	for k := range v.pieces {
		c, b := &v.pieces[k], &v.pieces[best]
		distance := math.Abs(c.Clamp(x) - x)
		if distance < least || distance == least && !b.IsPoint() && (c.IsPoint() || c.cost.at(x) < b.cost.at(x)) {
			best, least = k, distance
		}
	}
	return best
}
