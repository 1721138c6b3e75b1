package mps

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// An affine is Σ terms + constant, in which a column may occur more than once.
type affine struct {
	terms    []summand
	constant float64
}

func (a *affine) add(factor float64, b affine) {
	for _, t := range b.terms {
		a.terms = append(a.terms, summand{t.column, factor * t.coef})
	}
	a.constant += factor * b.constant
}

// merged returns one summand for each column.
func (a *affine) merged() (terms []summand) {
	for _, t := range slices.SortedStableFunc(slices.Values(a.terms), func(s, t summand) int { return s.column - t.column }) {
		if last := len(terms) - 1; last >= 0 && terms[last].column == t.column {
			terms[last].coef += t.coef
		} else {
			terms = append(terms, t)
		}
	}
	return terms
}

// A line is the function slope·x + offset.
type line struct{ slope, offset float64 }

func (l line) at(x float64) float64 { return math.FMA(l.slope, x, l.offset) }

// over returns how far l lies above m at x, or zero if round-off explains it.
// At an infinite x only its sign has a meaning.
func (l line) over(m line, x float64) float64 {
	if math.IsInf(x, 0) {
		return cmp.Or(math.Copysign(1, x)*(l.slope-m.slope), l.offset-m.offset)
	}
	size := math.Abs(l.slope*x) + math.Abs(l.offset) + math.Abs(m.slope*x) + math.Abs(m.offset)
	if excess := l.at(x) - m.at(x); math.Abs(excess) > joinTolerance*size {
		return excess
	}
	return 0
}

// lineOn returns the line that t follows inside an interval on which it follows just one.
func lineOn(t model.Term, in sets.Interval) line {
	for _, p := range t.Pieces {
		if p.Lo <= in.Lo && in.Hi <= p.Hi {
			return line{p.Slope, p.Offset}
		}
	}
	return line{}
}

func point(v float64) sets.Interval { return sets.Interval{Lo: v, Hi: v} }

// stretches cuts an interval into the longest ones on which every term follows
// one line. Where a term jumps, the end that does not belong moves in by a step.
func stretches(in sets.Interval, terms []model.Term, s grid) (all []sets.Interval) {
	if len(terms) == 0 || in.Lo >= in.Hi {
		return []sets.Interval{in}
	}
	marks := []float64{in.Lo, in.Hi}
	for _, t := range terms {
		for _, p := range t.Pieces {
			marks = append(marks, min(max(p.Lo, in.Lo), in.Hi), min(max(p.Hi, in.Lo), in.Hi))
		}
	}
	slices.Sort(marks)
	marks = slices.Compact(marks)
	between := func(i int) sets.Interval { return sets.Interval{Lo: marks[i], Hi: marks[i+1]} }
	// reaches reports whether the lines of the i-th interval hold at v too.
	reaches := func(i int, v float64) bool {
		return i >= 0 && i+1 < len(marks) && (math.IsInf(v, 0) ||
			!slices.ContainsFunc(terms, func(t model.Term) bool { return lineOn(t, between(i)).over(lineOn(t, point(v)), v) != 0 }))
	}
	lo := in.Lo
	for i, v := range marks {
		before, after := reaches(i-1, v), reaches(i, v)
		if before && after && !slices.ContainsFunc(terms, func(t model.Term) bool { return lineOn(t, between(i-1)) != lineOn(t, between(i)) }) {
			continue
		}
		if hi := s.next(v, -1, !before); i > 0 && lo <= hi {
			all = append(all, sets.Interval{Lo: lo, Hi: hi})
		}
		if !before && !after && s.holds(v) {
			all = append(all, point(v))
		}
		lo = s.next(v, 1, !after)
	}
	return all
}

// lineThrough is lineOn for one of the stretches, whose ends may belong to other pieces of t.
func lineThrough(t model.Term, in sets.Interval) line {
	for _, p := range t.Pieces {
		for _, end := range [...]float64{p.Lo, p.Hi} {
			if in.Lo < end && end < in.Hi {
				in.Hi = end
			}
		}
	}
	return lineOn(t, in)
}

// envelope returns the lines of which t is the greatest (side 1) or the least
// (side −1) all over its variable's domain, or nil if it is not so convex. With
// side 0 it must be one line.
func envelope(p *model.Problem, t model.Term, side float64) (lines []line) {
	var parts []sets.Interval
	for _, in := range disjointIntervals(p.Domain(t.Variable)) {
		parts = append(parts, stretches(in, []model.Term{t}, grid{})...)
	}
	for _, in := range parts {
		if l := lineThrough(t, in); in.Lo < in.Hi && !slices.Contains(lines, l) {
			lines = append(lines, l)
		}
	}
	if side == 0 && len(lines) > 1 {
		return nil
	}
	for _, in := range parts {
		own := lineThrough(t, in)
		for _, end := range [...]float64{in.Lo, in.Hi} {
			touched := false
			for _, l := range lines {
				excess := l.over(own, end)
				if side*excess > 0 {
					return nil
				}
				touched = touched || excess == 0
			}
			if !touched {
				return nil
			}
		}
	}
	return lines
}

// bindingSide returns 1 for a row that only a high value breaks, −1 for a low one and 0 for both.
func bindingSide(r model.Row) float64 {
	switch {
	case math.IsInf(r.Lo, -1):
		return 1
	case math.IsInf(r.Hi, 1):
		return -1
	}
	return 0
}

// nonconvexTerms returns, for each variable, the terms that need binaries.
func nonconvexTerms(p *model.Problem) [][]model.Term {
	of := make([][]model.Term, p.Dim)
	gather := func(terms []model.Term, side float64) {
		for _, t := range terms {
			if envelope(p, t, side) == nil {
				of[t.Variable] = append(of[t.Variable], t)
			}
		}
	}
	gather(p.Terms, 1)
	for _, r := range p.Rows {
		gather(r.Terms, bindingSide(r))
	}
	return of
}

// sumOf states the terms of the objective or of a row, which binds on the given side.
func (g *program) sumOf(p *model.Problem, name string, terms []model.Term, side float64, choices []choice) (sum affine) {
	for _, t := range terms {
		switch lines := envelope(p, t, side); len(lines) {
		case 0:
			sum.add(1, choices[t.Variable].valueOf(t))
		case 1:
			sum.add(1, affine{[]summand{{t.Variable, lines[0].slope}}, lines[0].offset})
		default:
			sum.add(1, g.addEpigraph(g.columns[t.Variable].name+"_"+name, t.Variable, lines, side))
		}
	}
	return sum
}

// addEpigraph returns a column that lies beyond every line. It is in about the
// units of variable j, so that a solver's tolerance cannot swallow a small cost.
func (g *program) addEpigraph(name string, j int, lines []line, side float64) affine {
	steepest := 0.0
	for _, l := range lines {
		steepest = max(steepest, math.Abs(l.slope))
	}
	unit := side * unitOf(steepest)
	above := g.addColumn(programColumn{name: name, lo: math.Inf(-1), hi: math.Inf(-1)})
	for k, l := range lines {
		g.addLink(name+strconv.Itoa(k+1), []summand{{above, 1}, {j, -l.slope / unit}}, 'G', l.offset/unit)
		reach, c := g.reach([]summand{{j, l.slope / unit}}, l.offset/unit), &g.columns[above]
		c.lo, c.hi = max(c.lo, reach.Lo), max(c.hi, reach.Hi)
	}
	return affine{terms: []summand{{above, unit}}}
}

// A share is where a variable lies in one of its pieces: at anchor + direction·column.
type share struct {
	anchor, direction float64
	column            int // −1 if the piece is a point
}

// addShares states variable j as the sum of its shares, each zero unless its
// piece is chosen. This is the multiple-choice model, which gives the convex
// hull of the variable together with all its terms (Vielma, Ahmed and Nemhauser,
// "Mixed-integer models for nonseparable piecewise-linear optimization").
func (g *program) addShares(j int, c *choice, ends []sets.Interval) {
	x := g.columns[j].name
	for k, in := range ends {
		s, name, width := share{in.Lo, 1, -1}, x+"_part"+strconv.Itoa(k+1), in.Hi-in.Lo
		if math.Abs(in.Hi) < math.Abs(in.Lo) {
			s.anchor, s.direction = in.Hi, -1
		}
		switch {
		case math.IsInf(width, 0):
			s.column = g.addColumn(programColumn{name: name, hi: width})
			g.exclusions = append(g.exclusions, exclusion{name + "_open", append(slices.Delete(slices.Clone(c.binary), k, k+1), s.column)})
		case width > 0:
			s.column = g.addColumn(programColumn{name: name, hi: width})
			g.addLink(name+"_max", []summand{{s.column, 1}, {c.binary[k], -width}}, 'L', 0)
			g.largestM = max(g.largestM, width)
		}
		c.shares = append(c.shares, s)
	}
	parts := c.valueOf(model.Term{Pieces: []model.Piece{{Lo: math.Inf(-1), Hi: math.Inf(1), Slope: -1}}})
	g.addLink(x+"_parts", append([]summand{{j, 1}}, parts.merged()...), 'E', -parts.constant)
}

// valueOf returns a term at whose breaks the pieces were cut.
func (c *choice) valueOf(t model.Term) (value affine) {
	if len(c.pieces) == 1 {
		l := lineThrough(t, c.pieces[0])
		return affine{[]summand{{t.Variable, l.slope}}, l.offset}
	}
	for k, s := range c.shares {
		l := lineThrough(t, c.pieces[k])
		if l.over(line{}, s.anchor) != 0 {
			value.add(l.at(s.anchor), c.chosen(k))
		}
		if s.column >= 0 {
			value.terms = append(value.terms, summand{s.column, s.direction * l.slope})
		}
	}
	return value
}
