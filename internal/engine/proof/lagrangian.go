package proof

import (
	"math"

	"github.com/ellzero/ellzero/internal/engine/cell"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/order"
)

// A Lagrangian is a lower bound on a [Statement] over open cells, by weak duality.
// Each quadratic, less its diagonal, is above its tangent, and each CVaR is above
// any admissible mean of its losses. Once rows, limits and caps are priced, what
// remains is a constant and one function of each variable, whose least values over
// its cells, and over the points of their steps, are added.
//
// It works in plain arithmetic, with errors bounded beforehand, in O(n) time for
// each factor, scenario and row that has a multiplier, and O(1) for each cell. It
// serves one goroutine and allocates little.
type Lagrangian struct {
	// Work counts multiplications, roughly.
	Work int64

	s        *Statement
	tangents []*Tangent // of the objective and of each cap, once one is needed
	u, v     []float64  // scratch: one per factor or scenario, and one per variable

	// Without the cells' own terms, the Lagrangian is above constant + sᵀx + ½Σ curvature·x²
	// for some s within radius of slope.
	constant                 Ball
	slope, radius, curvature []float64
	weights                  []float64 // of the objective, and then of each row
	prices                   []float64 // of the limits
	gamma                    float64   // the relative error of a sum with a term for each multiplier
	size                     float64   // of the constant's terms

	least []float64
	sum   Ball
}

// cellWork is the counted work of one cell's part.
const cellWork = 120

// NewLagrangian returns a checker of s.
func (s *Statement) NewLagrangian() *Lagrangian {
	n := s.source.Dim
	l := &Lagrangian{s: s, v: make([]float64, n), slope: make([]float64, n), radius: make([]float64, n), curvature: make([]float64, n),
		least: make([]float64, n), weights: make([]float64, 1+len(s.rows)), gamma: Gamma(len(s.rows) + 2*len(s.caps) + 16)}
	l.tangents = make([]*Tangent, 1+len(s.caps))
	return l
}

// Bound returns a bound on the points that have each variable in one of its open
// cells and that meet the limits. Any part of m may be missing, and then counts as zero.
func (l *Lagrangian) Bound(m *Multipliers, open [][]cell.Cell, limits []cell.Limit) Bound {
	l.price(l.s.objective, m, limits)
	return l.minimise(open)
}

// Curved is Bound after a proof that the objective is definite on the variables that
// need not be zero. Use it where a singular objective meets open ends, which leave Bound
// with nothing. It costs a few factorisations of that size, and is Bound if they fail.
func (l *Lagrangian) Curved(m *Multipliers, open [][]cell.Cell, limits []cell.Limit, team kernel.Team) Bound {
	q := *l.s.objective
	var live []int
	for j, cells := range open {
		if len(cells) != 1 || !cells[0].IsZero() {
			live = append(live, j)
		}
	}
	if q.curvature != nil || q.factor.Cols > 0 && len(open) <= maxCurved {
		k := int64(len(live))
		l.Work += k * k * (k + 200)
		if c := q.dense().Curve(q.dense().d, live, team); c != nil {
			q.curvature, q.diagonal = c, c.total
		}
	}
	l.price(&q, m, limits)
	return l.minimise(open)
}

// Refute returns +Inf if m, as a Farkas vector, shows that there are no such points, and otherwise no bound.
func (l *Lagrangian) Refute(m *Multipliers, open [][]cell.Cell, limits []cell.Limit) Bound {
	l.price(nil, m, limits)
	if l.minimise(open).Value() > clash*l.size {
		return Vacuous()
	}
	return Bound{}
}

// Within returns the last Bound with variable j confined to c, which is one of its open cells or part of one.
func (l *Lagrangian) Within(j int, c *cell.Cell) Bound {
	return below(l.sum.Add(Exact(-l.least[j])).Add(Exact(l.Part(j, c))))
}

// Reach estimates the ends of the part of c in which the last Bound, with variable j
// held at one value, stays below cutoff. Only [Lagrangian.Within] proves anything.
func (l *Lagrangian) Reach(j int, c *cell.Cell, cutoff float64) (lo, hi float64) {
	slope, offset := l.affine(j, c)
	s, d, room := slope.Mid, l.curvature[j], cutoff-l.sum.Lo()+l.least[j]-offset.Mid
	root := math.Sqrt(s*s + 2*d*room)
	if d < 0 || !(root > 0) {
		return c.Lo, c.Hi
	}
	far := -(s + math.Copysign(root, s)) // the roots of s·x + ½d·x² = room, without cancellation
	a, b := far/d, -2*room/far
	return c.Clamp(min(a, b)), c.Clamp(max(a, b))
}

// price sets all but the variables' least parts, with no objective at all if its quadratic is nil.
func (l *Lagrangian) price(objective *quadratic, m *Multipliers, limits []cell.Limit) {
	clear(l.slope)
	clear(l.radius)
	clear(l.curvature)
	l.constant, l.size, l.weights[0] = Ball{}, 0, 0
	if objective != nil {
		l.weights[0] = 1
		l.addQuadratic(1, objective, 0, m.X)
		l.addTail(1, l.s.tail, order.At(m.Tails, 0))
	}
	for c, of := range l.s.caps {
		if mu := order.At(m.Caps, c); mu >= faint {
			l.addSide(mu, l.s.source.Caps[c].Max)
			l.addQuadratic(mu, of.quadratic, 1+c, m.X)
			l.addTail(mu, of.tail, order.At(m.Tails, 1+c))
		}
	}
	for i := range l.s.rows {
		row, y := &l.s.rows[i], order.At(m.Rows, i)
		side := row.Hi
		if y < 0 {
			side = row.Lo
		}
		l.weights[1+i] = 0
		if math.Abs(y) >= faint && !math.IsInf(side, 0) {
			l.weights[1+i] = y
			l.addSide(y, side)
			addLine(l.slope, l.radius, row, y, l.gamma*math.Abs(y))
			l.Work += 4 * int64(len(row.Value))
		}
	}
	l.prices = l.prices[:0]
	for i, limit := range limits {
		price, side := order.At(m.Limits, i), min(limit.Max, len(l.slope))
		if price < 0 {
			side = limit.Min
		}
		l.prices = append(l.prices, price)
		l.addSide(price, float64(side))
	}
}

// addSide also pays for the last digits of the side, which a verified point may miss.
func (l *Lagrangian) addSide(multiplier, side float64) {
	l.constant = l.constant.Add(Ball{side, widen * math.Abs(side)}.Times(-multiplier))
	l.size += math.Abs(multiplier * side)
}

// addQuadratic adds weight times the tangent of q at x, and its diagonal. For a sum of
// squares that is ½‖r‖² ≥ uᵀr − ½‖u‖², which holds for any u, however it was rounded.
func (l *Lagrangian) addQuadratic(weight float64, q *quadratic, tangent int, x []float64) {
	if q == nil {
		return
	}
	for j, d := range q.diagonal {
		l.curvature[j] += weight*d - l.gamma*math.Abs(weight*d)
	}
	if q.curvature != nil {
		if l.tangents[tangent] == nil {
			l.tangents[tangent] = NewTangent(q.dense().QP, q.dense().rest)
		}
		t := l.tangents[tangent]
		t.Set(q.curvature, x, nil, nil)
		l.constant = l.constant.Add(t.constant.Times(weight))
		for j, lo := range t.slopeLo {
			l.addSlope(j, weight, lo, t.slopeHi[j]-lo)
		}
		l.Work += int64(len(l.slope) * (len(t.rows) + 30))
		return
	}
	for j, c := range q.stated.Linear {
		l.addSlope(j, weight, c, 0)
	}
	level, u := Exact(q.stated.Constant), l.scratch(q.factor.Cols)
	if x != nil && len(u) > 0 {
		kernel.AddMulVecT(u, q.factor, x)
		for i, target := range q.stated.Target {
			u[i] -= target
		}
		for i, r := range u {
			if math.Abs(r) < faint {
				u[i] = 0
				continue
			}
			level = level.Add(Exact(r / 2).Add(Exact(order.At(q.stated.Target, i))).Times(-r))
		}
		if kernel.MaxAbs(u) != 0 {
			kernel.MulVec(l.v, q.factor, u)
			drift := Gamma(len(u)) * length(u)
			for j, v := range l.v {
				l.addSlope(j, weight, v, drift*q.lengths[j])
			}
		}
	}
	l.constant = l.constant.Add(level.Times(weight))
	l.Work += int64((len(l.slope)+50)*2*len(u) + 30*len(l.slope))
}

// addTail adds weight times a mean of the losses. Admissible weights lie within miss
// of those used, in the sum of the differences, so each term errs by at most miss times its largest.
func (l *Lagrangian) addTail(weight float64, t *tail, given []float64) {
	if t == nil {
		return
	}
	w := l.scratch(len(t.shift))
	miss := t.admit(w, given)
	miss += Gamma(len(w)) * (1 + miss)
	clear(l.v)
	kernel.AddMulVecT(l.v, t.loss, w)
	for j, v := range l.v {
		l.addSlope(j, weight, v, miss*t.largest[j])
	}
	l.constant = l.constant.Add(Ball{kernel.Dot(w, t.shift), miss * t.largestShift}.Times(weight))
	l.Work += int64((len(l.slope) + 40) * len(w))
}

// addSlope adds weight times a number that is within radius of slope.
func (l *Lagrangian) addSlope(j int, weight, slope, radius float64) {
	l.slope[j] += weight * slope
	l.radius[j] += weight * (radius + l.gamma*(radius+math.Abs(slope)))
}

// scratch returns n zeros.
func (l *Lagrangian) scratch(n int) []float64 {
	l.u = append(l.u[:0], make([]float64, n)...)
	return l.u
}

// minimise adds each variable's least part to the constant.
func (l *Lagrangian) minimise(open [][]cell.Cell) Bound {
	sum, size := 0.0, 0.0
	for j, cells := range open {
		if len(cells) == 0 {
			l.sum = Ball{Rad: math.Inf(1)}
			return Vacuous()
		}
		least := math.Inf(1)
		for k := range cells {
			least = min(least, l.Part(j, &cells[k]))
		}
		l.least[j], sum, size = least, sum+least, size+math.Abs(least)
	}
	l.sum, l.size = l.constant.Add(Ball{sum, Gamma(len(open)) * size}), l.size+size
	return below(l.sum)
}

// affine returns the slope and the offset of variable j's part in a cell.
func (l *Lagrangian) affine(j int, c *cell.Cell) (slope, offset Ball) {
	s, o := l.slope[j], l.weights[0]*c.Cost
	slopeSize, offsetSize := math.Abs(s), math.Abs(o)
	for _, e := range c.Entries {
		w := l.weights[1+e.Row]
		a, b := w*e.Slope, w*e.Offset
		s, slopeSize = s+a, slopeSize+math.Abs(a)
		o, offsetSize = o+(b-a*e.Center), offsetSize+math.Abs(b)+math.Abs(a*e.Center)
	}
	for _, limit := range c.Counts {
		o, offsetSize = o+l.prices[limit], offsetSize+math.Abs(l.prices[limit])
	}
	g := float64(len(c.Entries)+len(c.Counts)+8) * 2 * unit
	return Ball{s, l.radius[j] + g*slopeSize}, Ball{o, g * offsetSize}
}

// Part returns a number that variable j's part of the last Bound is not below in a cell.
func (l *Lagrangian) Part(j int, c *cell.Cell) float64 {
	l.Work += cellWork
	slope, offset := l.affine(j, c)
	sLo, sHi, d := slope.Mid-slope.Rad, slope.Mid+slope.Rad, l.curvature[j]
	lo, hi, least := c.Lo, c.Hi, math.Inf(1)
	if step := c.Step; step.Size > 0 && d > 0 {
		// No value lies between two neighbours on the step, whichever they are.
		k := math.Floor((-slope.Mid/d - step.Origin) / step.Size)
		before, after := math.FMA(k, step.Size, step.Origin), math.FMA(k+1, step.Size, step.Origin)
		if math.Abs(k) < exactWhole && lo <= before && after <= hi {
			least, lo = Least(sLo, sHi, d, lo, before), after
		}
	}
	least = min(least, Least(sLo, sHi, d, lo, hi))
	return orNone(least + offset.Mid - (offset.Rad + widen*math.Abs(least)))
}
