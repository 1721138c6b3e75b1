package brute

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// A Statement is a problem in a few bounded variables, given by plain
// definitions: minimise Risk(x) + Σ Cost(j, x[j]) subject to Allows, Sums and
// Ceilings. Unlike [Solve] it takes jumps, steps and convex rules, but its
// answers have only some eight digits.
type Statement struct {
	// Marks holds finite values for each variable, in any order. It lies between
	// the outermost. Between two neighbours, Allows is constant, and Cost and
	// every Term are linear.
	Marks    [][]float64
	Allows   func(j int, v float64) bool
	Cost     func(j int, v float64) float64
	Risk     Convex
	Sums     []Sum
	Ceilings []Ceiling
	// Patterns are rules that depend only on the marks between which, or on which, each
	// variable lies. A Sum must jump wherever they can change.
	Patterns []func(x []float64) bool
}

// A Sum requires Lo ≤ Σ Term(j, x[j]) ≤ Hi.
type Sum struct {
	Name   string
	Lo, Hi float64
	Term   func(j int, v float64) float64
}

// A Ceiling requires Of(x) ≤ Max.
type Ceiling struct {
	Name string
	Of   Convex
	Max  float64
}

// Value returns the objective at x.
func (s *Statement) Value(x []float64) float64 {
	return s.Risk(x, make([]float64, len(x))) + total(s.Cost, x)
}

func total(term func(int, float64) float64, x []float64) (sum float64) {
	for j, v := range x {
		sum += term(j, v)
	}
	return sum
}

// Broken names a rule that x misses by more than round-off, or returns "".
func (s *Statement) Broken(x []float64) string {
	for j, v := range x {
		if !s.Allows(j, v) {
			return fmt.Sprint("the values open to variable ", j)
		}
	}
	for _, sum := range s.Sums {
		if v, slack := total(sum.Term, x), plainMiss*s.sizeOfSum(sum.Term); v < sum.Lo-slack || v > sum.Hi+slack {
			return sum.Name
		}
	}
	for _, c := range s.Ceilings {
		if c.Of(x, make([]float64, len(x))) > c.Max+plainMiss*s.sizeOf(c.Of) {
			return c.Name
		}
	}
	if !s.fitsPatterns(x) {
		return "a pattern"
	}
	return ""
}

func (s *Statement) fitsPatterns(x []float64) bool {
	return !slices.ContainsFunc(s.Patterns, func(fits func([]float64) bool) bool { return !fits(x) })
}

// Size returns about the largest that the parts of the objective get.
func (s *Statement) Size() float64 { return s.sizeOf(s.Risk) + s.sizeOfSum(s.Cost) }

func (s *Statement) sizeOfSum(term func(int, float64) float64) (size float64) {
	for j, marks := range s.Marks {
		size += largest(vector(len(marks), func(i int) float64 { return term(j, marks[i]) }))
	}
	return size
}

func (s *Statement) sizeOf(f Convex) float64 {
	x, grad := make([]float64, len(s.Marks)), make([]float64, len(s.Marks))
	size := math.Abs(f(x, grad))
	for j, marks := range s.Marks {
		for _, x[j] = range [...]float64{slices.Min(marks), slices.Max(marks)} {
			size = max(size, math.Abs(f(x, grad)), math.Abs(grad[j]*x[j]))
		}
		x[j] = 0
	}
	return size
}

// Solve returns the best point that keeps a little away from the open side of
// every jump. So the true optimum is no higher.
func (s *Statement) Solve() Optimum { return s.solve(openMargin) }

// SolveClosed lets a point on a jump have the value of either side. So the true
// optimum is no lower. It differs from Solve only where rules pin a variable to a jump.
func (s *Statement) SolveClosed() Optimum { return s.solve(0) }

// A stretch is an interval or a point of one variable, with its line in each sum and, last, in the objective.
type stretch struct {
	interval
	lines []line
}

// stretchesOf cuts variable j at its marks.
func (s *Statement) stretchesOf(j int, margin float64) (all []stretch) {
	var terms []func(int, float64) float64
	for _, sum := range s.Sums {
		terms = append(terms, sum.Term)
	}
	terms = append(terms, s.Cost)
	marks := slices.Compact(slices.Sorted(slices.Values(s.Marks[j])))
	through := func(lo, hi float64) stretch {
		c := stretch{interval: interval{lo, hi}}
		a, b := lo+(hi-lo)/4, hi-(hi-lo)/4
		for _, term := range terms {
			c.lines = append(c.lines, line{(term(j, b) - term(j, a)) / cmp.Or(b-a, 1), a, term(j, a)})
		}
		return c
	}
	covered := map[float64]bool{}
	// inset returns how far the stretch must keep from its end v.
	inset := func(c stretch, v float64) float64 {
		joins := s.Allows(j, v)
		for i, l := range c.lines {
			joins = joins && math.Abs(l.at(v)-terms[i](j, v)) <= leastJump*(math.Abs(l.level)+math.Abs(l.slope*v))
		}
		if joins {
			covered[v] = true
			return 0
		}
		return min(margin*(marks[len(marks)-1]-marks[0]), (c.hi-c.lo)/2)
	}
	for i, hi := range marks[1:] {
		if lo := marks[i]; hi-lo > leastJump*largest(marks) && s.Allows(j, (lo+hi)/2) {
			c := through(lo, hi)
			c.lo, c.hi = lo+inset(c, lo), hi-inset(c, hi)
			all = append(all, c)
		}
	}
	for _, v := range marks {
		if !covered[v] && s.Allows(j, v) {
			all = append(all, through(v, v))
		}
	}
	return all
}

func (c *stretch) span(i int) interval {
	a, b := c.lines[i].at(c.lo), c.lines[i].at(c.hi)
	return interval{min(a, b), max(a, b)}
}

// solve finds the optimum of each choice of a stretch per variable.
func (s *Statement) solve(margin float64) Optimum {
	n, m := len(s.Marks), len(s.Sums)
	stretches, chosen, box := make([][]stretch, n), make([]*stretch, n), make([]interval, n)
	rest, reach := table[interval](n+1, m), table[interval](n+1, m) // what the variables from j on, and before j, add to each sum
	for j := n - 1; j >= 0; j-- {
		stretches[j] = s.stretchesOf(j, margin)
		for i := range m {
			hull := interval{inf, -inf}
			for _, c := range stretches[j] {
				hull = interval{min(hull.lo, c.span(i).lo), max(hull.hi, c.span(i).hi)}
			}
			rest[j][i] = hull.plus(rest[j+1][i])
		}
	}
	addLines := func(i int, sign float64, x, grad []float64) (sum float64) {
		for j, c := range chosen {
			sum += sign * c.lines[i].at(x[j])
			grad[j] += sign * c.lines[i].slope
		}
		return sum
	}
	objective := func(x, grad []float64) float64 { return s.Risk(x, grad) + addLines(m, 1, x, grad) }
	var rules []Convex
	sides := make([]interval, m)
	for i, sum := range s.Sums {
		slack := ruleSlack * s.sizeOfSum(sum.Term)
		sides[i] = interval{sum.Lo - slack, sum.Hi + slack}
		for k, side := range [...]float64{sides[i].hi, -sides[i].lo} {
			if side < inf {
				rules = append(rules, func(x, grad []float64) float64 {
					clear(grad)
					return addLines(i, float64(1-2*k), x, grad) - side
				})
			}
		}
	}
	for _, c := range s.Ceilings {
		most := c.Max + ruleSlack*s.sizeOf(c.Of)
		rules = append(rules, func(x, grad []float64) float64 { return c.Of(x, grad) - most })
	}
	best, precision := Optimum{Value: inf}, ruleSlack*cmp.Or(s.Size(), 1)
	var choose func(j int)
	choose = func(j int) {
		for i, side := range sides {
			if all := reach[j][i].plus(rest[j][i]); all.lo > side.hi || all.hi < side.lo {
				return
			}
		}
		if j == n {
			if s.fitsPatterns(vector(n, func(j int) float64 { return (box[j].lo + box[j].hi) / 2 })) {
				best = leastIn(box, objective, rules, best, precision)
			}
			return
		}
		for k := range stretches[j] {
			chosen[j], box[j] = &stretches[j][k], stretches[j][k].interval
			for i := range m {
				reach[j+1][i] = reach[j][i].plus(chosen[j].span(i))
			}
			choose(j + 1)
		}
	}
	choose(0)
	return best
}

// Form returns the convex function ½xᵀHx + linear·x + constant.
func Form(h [][]float64, linear []float64, constant float64) Convex {
	return func(x, grad []float64) float64 {
		value := constant
		for j, row := range h {
			product := dot(row, x)
			grad[j] = product + entry(linear, j)
			value += x[j] * (product/2 + entry(linear, j))
		}
		return value
	}
}

// Tail returns the mean of the worst 1 − confidence of the equally likely losses loss[t]·x + shift[t].
func Tail(loss [][]float64, shift []float64, confidence float64) Convex {
	losses, tail := make([]float64, len(loss)), (1-confidence)*float64(len(loss))
	return func(x, grad []float64) (value float64) {
		clear(grad)
		for t, row := range loss {
			losses[t] = dot(row, x) + entry(shift, t)
		}
		for left := tail; left > 0; left-- {
			worst, weight := slices.Index(losses, slices.Max(losses)), min(left, 1)/tail
			value += weight * losses[worst]
			for j, a := range loss[worst] {
				grad[j] += weight * a
			}
			losses[worst] = -inf
		}
		return value
	}
}
