package mps

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/ellzero/ellzero/internal/numeric/order"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// A choice is the pieces among which a variable chooses by binaries: the
// intervals of its domain, cut where a nonconvex term breaks, and a point for
// each center from which it is counted.
// An interval may hold such a point too. Choosing it there overstates a count,
// which gains nothing under a maximum or a cost.
type choice struct {
	centers []float64
	exact   []float64    // the centers of limits with a minimum, which must not be overstated
	terms   []model.Term // those that are not convex
	pieces  []sets.Interval
	shares  []share // per piece, if there are terms
	binary  []int   // per piece; −1 for a zero that is chosen by choosing no other
}

// addChoices states p's domains, steps, costs and limits.
func (g *program) addChoices(p *model.Problem) []choice {
	box := g.impliedBounds()
	choices := make([]choice, p.Dim)
	var counted []int
	for i, l := range p.Limits {
		members := order.OrAll(l.Index, p.Dim)
		unbounded := slices.ContainsFunc(members, func(j int) bool { return !isBounded(box[j]) })
		switch {
		case l.Min == 0 && l.Max >= len(members):
		case l.Min == 0 && l.Max == 1 && l.Center == nil && l.Groups == nil && unbounded:
			g.exclusions = append(g.exclusions, exclusion{p.LimitName(i), members})
		default:
			counted = append(counted, i)
			for _, j := range members {
				choices[j].countFrom(order.At(l.Center, j), l.Min > 0)
			}
		}
	}
	for j, terms := range nonconvexTerms(p) {
		c, cost := &choices[j], order.At(p.Costs, j)
		if cost > 0 {
			c.countFrom(0, false)
		}
		c.terms = terms
		c.cut(p, j)
		g.addBinaries(j, c, box[j])
		g.addStep(j, grid(p.Step(j)), c)
		if cost > 0 {
			terms, always := c.differs(0)
			g.charge(cost, affine{terms, float64(always)})
		}
	}
	for _, i := range counted {
		g.addLimit(p.LimitName(i), p.Limits[i], choices)
	}
	return choices
}

func isBounded(in sets.Interval) bool { return !math.IsInf(in.Lo, 0) && !math.IsInf(in.Hi, 0) }

func (g *program) addLimit(name string, l model.Limit, choices []choice) {
	var sum []summand
	members, constant := order.OrAll(l.Index, len(choices)), 0
	for _, group := range order.Partition(members, l.Groups) {
		terms, always := g.anyDiffers(name, l, group, choices)
		sum, constant = append(sum, terms...), constant+always
	}
	lo, hi := math.Inf(-1), math.Inf(1)
	if l.Min > 0 {
		lo = float64(l.Min - constant)
	}
	if l.Max < len(members) {
		hi = float64(l.Max - constant)
	}
	g.addRule(name, sum, lo, hi)
}

// anyDiffers is differs for a group of the limit l. A group of several gets a binary
// that is at least each member's count and, under a minimum, at most their sum.
func (g *program) anyDiffers(name string, l model.Limit, group []int, choices []choice) (terms []summand, always int) {
	if len(group) == 1 {
		return choices[group[0]].differs(order.At(l.Center, group[0]))
	}
	name += "_group" + strconv.Itoa(l.Groups[group[0]])
	on := g.addColumn(programColumn{name: name, hi: 1, integer: true})
	sum, constant := []summand{{on, -1}}, 0
	for _, j := range group {
		terms, always := choices[j].differs(order.At(l.Center, j))
		g.addLink(name+"_"+g.columns[j].name, append([]summand{{on, -1}}, terms...), 'L', float64(-always))
		sum, constant = append(sum, terms...), constant+always
	}
	if l.Min > 0 {
		g.addLink(name+"_used", sum, 'G', float64(-constant))
	}
	return []summand{{on, 1}}, 0
}

func (c *choice) countFrom(center float64, exactly bool) {
	c.centers = append(c.centers, center)
	if exactly {
		c.exact = append(c.exact, center)
	}
}

// cut finds the pieces of variable j, in rising order.
func (c *choice) cut(p *model.Problem, j int) {
	domain, s := p.Domain(j), gridOf(p, j)
	for _, in := range disjointIntervals(domain) {
		c.pieces = append(c.pieces, stretches(s.within(in), c.terms, s)...)
	}
	for _, in := range domain {
		if in.Lo == in.Hi && p.Step(j).Nearest(in.Lo) != in.Lo { // a point is exempt from the step
			c.pieces = append(c.pieces, in)
		}
	}
	for _, center := range c.centers {
		if !domain.Contains(center) || !s.holds(center) {
			continue
		}
		// Only an interval with a grid can hold an exact center: Validate sees to that.
		for k, in := range c.pieces {
			if in.Lo < in.Hi && in.Lo <= center && center <= in.Hi && slices.Contains(c.exact, center) {
				c.pieces[k].Hi = s.next(center, -1, true)
				c.pieces = append(c.pieces, sets.Interval{Lo: s.next(center, 1, true), Hi: in.Hi})
			}
		}
		c.pieces = append(c.pieces, point(center))
	}
	c.pieces = slices.DeleteFunc(c.pieces, func(in sets.Interval) bool { return in.Lo > in.Hi })
	slices.SortFunc(c.pieces, compareIntervals)
	c.pieces = slices.Compact(c.pieces)
}

func compareIntervals(a, b sets.Interval) int {
	return cmp.Or(cmp.Compare(a.Lo, b.Lo), cmp.Compare(a.Hi, b.Hi))
}

func disjointIntervals(domain sets.Domain) []sets.Interval {
	if len(domain) == 0 {
		return []sets.Interval{domain.Hull()}
	}
	var merged []sets.Interval
	for _, in := range slices.SortedFunc(slices.Values(domain), compareIntervals) {
		if last := len(merged) - 1; last >= 0 && in.Lo <= merged[last].Hi {
			merged[last].Hi = max(merged[last].Hi, in.Hi)
		} else {
			merged = append(merged, in)
		}
	}
	return merged
}

// differs returns [x ≠ center] as Σ terms + always.
func (c *choice) differs(center float64) (terms []summand, always int) {
	at := slices.Index(c.pieces, sets.Interval{Lo: center, Hi: center})
	if at < 0 {
		return nil, 1
	}
	for k, z := range c.binary {
		if k == at {
			continue
		}
		if z < 0 {
			return []summand{{c.binary[at], -1}}, 1
		}
		terms = append(terms, summand{z, 1})
	}
	return terms, 0
}

// chosen returns 1 if piece k is chosen, and otherwise 0.
func (c *choice) chosen(k int) affine {
	if len(c.pieces) > 1 && c.binary[k] >= 0 {
		return affine{terms: []summand{{c.binary[k], 1}}}
	}
	none := affine{constant: 1}
	for _, z := range c.binary {
		if z >= 0 {
			none.terms = append(none.terms, summand{z, -1})
		}
	}
	return none
}

// addBinaries makes variable j choose one piece k, by Σ lo[k]·z[k] ≤ x ≤ Σ hi[k]·z[k].
// These rows give the convex hull of the choice, once the pieces are cut to
// the variable's implied bounds.
func (g *program) addBinaries(j int, c *choice, implied sets.Interval) {
	if len(c.pieces) == 1 {
		g.columns[j].lo, g.columns[j].hi = c.pieces[0].Lo, c.pieces[0].Hi
		return
	}
	name := g.columns[j].name
	ends := make([]sets.Interval, len(c.pieces))
	bounded := true
	for k, in := range c.pieces {
		ends[k] = sets.Interval{Lo: min(max(in.Lo, implied.Lo), in.Hi), Hi: max(min(in.Hi, implied.Hi), in.Lo)}
		if g.columns[j].integer {
			ends[k] = wholePart(sets.Interval{Lo: max(in.Lo, ends[k].Lo-integralityTolerance), Hi: min(in.Hi, ends[k].Hi+integralityTolerance)})
		}
		bounded = bounded && isBounded(ends[k])
	}
	var all []summand
	for k, in := range c.pieces {
		z := -1
		if in != (sets.Interval{}) || !bounded {
			z = g.addColumn(programColumn{name: name + c.suffix(k), hi: 1, integer: true})
			all = append(all, summand{z, 1})
		}
		c.binary = append(c.binary, z)
	}
	if len(all) == len(c.pieces) {
		g.addLink(name+"_one", all, 'E', 1)
	} else if len(all) > 1 {
		g.addLink(name+"_one", all, 'L', 1)
	}
	if len(c.terms) > 0 {
		g.addShares(j, c, ends)
		return
	}
	g.addSide(j, c, ends, -1)
	g.addSide(j, c, ends, 1)
}

// suffix names the binary of piece k.
func (c *choice) suffix(k int) string {
	zero := slices.Contains(c.pieces, sets.Interval{})
	switch in := c.pieces[k]; {
	case in == sets.Interval{}:
		return "_off"
	case zero && len(c.pieces) == 2:
		return "_on"
	case in.Lo == in.Hi && slices.Contains(c.centers, in.Lo):
		return "_kept"
	}
	return "_in" + strconv.Itoa(k+1)
}

// addSide adds sign·x ≤ Σ end[k]·z[k], for the ends that lie towards sign·∞. A
// piece without such an end adds an excess instead, which an SOS1 set holds at
// zero when another piece is chosen.
func (g *program) addSide(j int, c *choice, ends []sets.Interval, sign float64) {
	x := g.columns[j]
	name, sense, bound := x.name+"_max", byte('L'), x.hi
	if sign < 0 {
		name, sense, bound = x.name+"_min", 'G', x.lo
	}
	terms, open, needed := []summand{{j, 1}}, -1, false
	for k, in := range ends {
		end := in.Hi
		if sign < 0 {
			end = in.Lo
		}
		if math.IsInf(end, 0) {
			open = k
			continue
		}
		needed = needed || end != bound
		g.largestM = max(g.largestM, math.Abs(end))
		terms = append(terms, summand{c.binary[k], -end})
	}
	if open >= 0 {
		others := slices.Delete(slices.Clone(c.binary), open, open+1)
		if len(others) == 1 && c.pieces[1-open] == (sets.Interval{}) { // x is its own excess
			if sign > 0 || !math.IsInf(ends[open].Hi, 0) { // one set serves both sides
				g.exclusions = append(g.exclusions, exclusion{x.name + "_or_off", []int{j, others[0]}})
			}
			return
		}
		excess := g.addColumn(programColumn{name: name + "_excess", hi: math.Inf(1)})
		g.exclusions = append(g.exclusions, exclusion{name + "_open", append(others, excess)})
		terms, needed = append(terms, summand{excess, -sign}), true
	}
	if needed {
		g.addLink(name, terms, sense, 0)
	}
}
