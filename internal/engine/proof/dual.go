package proof

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/lp"
)

// A Dual is a lower bound on a Program by weak duality. For any multipliers y of
// the rows, u of the squares and w of R = Q − diag(spare),
//
//	½(a·x − t)² ≥ u(a·x − t) − ½u²,   ½xᵀRx ≥ wᵀRx − ½wᵀRw,   0 ≥ y(a·x − side),
//
// so the objective is above a constant and one slope and curvature for each
// variable, whose least values are added. It costs one pass over the entries.
// A Dual serves one goroutine, and keeps its memory from one Set to the next.
type Dual struct {
	Budget
	// Fine charges each slope for the round-off of its own terms alone, rather than
	// of as many as there are multipliers. That takes a second pass, and pays on a large sparse program.
	Fine bool

	p     *Program
	gamma []float64 // if Fine, each slope's relative error

	z             []Ball // y, u and w
	mid, rad      []float64
	slopeLo       []float64
	slopeHi       []float64
	least         []float64 // each variable's part
	finite        Ball      // the constant and the parts that are finite
	infinite      int       // the number of those that are not
	size, horizon float64   // of the terms; beyond which an end is far
	hope          float64
}

// Set evaluates, for a program with the bounds that it has now, the multipliers
// y, which are positive where Hi binds, and the tangent at x. Only a quadratic
// objective needs x.
func (d *Dual) Set(p *Program, x, y []float64) {
	d.p, d.z, d.horizon = p, d.z[:0], far*max(1, kernel.MaxAbs(x))
	for i, t := range y {
		if math.IsInf(side(&p.Rows[i], t), 0) {
			t = 0
		}
		d.add(t)
	}
	for i := range p.Squares {
		square, residual := &p.Squares[i], -p.Squares[i].Lo
		for k, a := range square.Value {
			residual += a * x[square.Variable(k)]
		}
		d.add(residual)
	}
	if p.Q != nil {
		for _, v := range x {
			d.add(v)
		}
	}
	d.evaluate(nil, 0)
}

func (d *Dual) add(multiplier float64) {
	if !(math.Abs(multiplier) >= faint) {
		multiplier = 0
	}
	d.z = append(d.z, Exact(multiplier))
}

// side returns the side of a row that a multiplier prices.
func side(r *lp.Row, y float64) float64 {
	if y < 0 {
		return r.Lo
	}
	return r.Hi
}

// Bound returns what is proved.
func (d *Dual) Bound() Bound {
	if d.infinite > 0 {
		return Bound{}
	}
	return below(d.finite)
}

// Within returns the bound if variable j were confined to [lo, hi], a part of its range.
func (d *Dual) Within(j int, lo, hi float64) Bound {
	least := Least(d.slopeLo[j], d.slopeHi[j], d.p.curvature(j), lo, hi)
	switch {
	case d.infinite == 0:
		return below(d.finite.Add(Exact(-d.least[j])).Add(Exact(least)))
	case d.infinite == 1 && math.IsInf(d.least[j], -1):
		return below(d.finite.Add(Exact(least)))
	}
	return Bound{}
}

// Slope returns about the reduced cost of variable j.
func (d *Dual) Slope(j int) float64 { return d.mid[j] }

// Hope estimates what the bound would be if no slope led to a far end. It proves
// nothing, and serves to decide whether Correct is worth its cost.
func (d *Dual) Hope() float64 { return d.hope }

// evaluate computes the bound from z. The slopes and multipliers that signs
// marks are known to have those signs, but for a loss that is given.
func (d *Dual) evaluate(signs []form, loss float64) {
	p, n := d.p, len(d.p.Cost)
	d.finite, d.infinite, d.size = Ball{p.Constant, loss}, 0, math.Abs(p.Constant)
	d.slopes()
	d.addConstants(signs != nil)
	lost := 0.0
	for j := range n {
		lo, hi := ends(d.mid[j], d.rad[j])
		if signs != nil {
			lo, hi = signs[j].clip(lo), signs[j].clip(hi)
		}
		curvature := p.curvature(j)
		least := Least(lo, hi, curvature, p.Lower[j], p.Upper[j])
		d.slopeLo[j], d.slopeHi[j], d.least[j] = lo, hi, least
		if math.IsInf(least, -1) {
			d.infinite++
		} else if least != 0 {
			d.addTerm(Exact(least))
		}
		if p.Upper[j] <= d.horizon && p.Lower[j] >= -d.horizon {
			continue
		}
		if f := d.demand(j); f.clip(lo) != lo || f.clip(hi) != hi {
			lost += Least(f.clip(lo), f.clip(hi), curvature, p.Lower[j], p.Upper[j])
			if !math.IsInf(least, -1) {
				lost -= least
			}
		}
	}
	d.hope = d.finite.Mid + lost
	d.Work += int64(100 * n)
}

// ends returns an interval that holds a ball, sooner than Lo and Hi do and a little wider.
func ends(mid, rad float64) (lo, hi float64) {
	switch spread := rad + widen*(math.Abs(mid)+rad); {
	case !(spread <= math.MaxFloat64):
		return math.Inf(-1), math.Inf(1)
	case rad > 0:
		return mid - spread, mid + spread
	}
	return mid, mid
}

func (d *Dual) addTerm(term Ball) {
	d.finite, d.size = d.finite.Add(term), d.size+math.Abs(term.Mid)
}

// clip returns the number nearest to v that has the form's sign.
func (f *form) clip(v float64) float64 {
	if v < 0 && f.nonNegative || v > 0 && f.nonPositive {
		return 0
	}
	return v
}

// demand returns the signs that keep the slope of variable j from leading to a far end.
func (d *Dual) demand(j int) form {
	flat := d.p.curvature(j) <= 0
	return form{nonNegative: flat && d.p.Upper[j] > d.horizon, nonPositive: flat && d.p.Lower[j] < -d.horizon}
}

// slopes sets mid and rad to balls that hold Cost + Σ z[i]·lines[i] − spare∘w.
func (d *Dual) slopes() {
	p, n := d.p, len(d.p.Cost)
	for _, v := range []*[]float64{&d.mid, &d.rad, &d.slopeLo, &d.slopeHi, &d.least} {
		*v = slices.Grow((*v)[:0], n)[:n]
	}
	terms := 2
	for _, t := range d.z {
		if t != (Ball{}) {
			terms++
		}
	}
	g := Gamma(terms)
	// No product can vanish from a radius: a weight is at least 1 until they are all added.
	const lift = 0x1p500
	weight := func(t Ball, g float64) float64 { return max((g*math.Abs(t.Mid)+t.Rad*(1+g))*lift, 1) }
	copy(d.mid, p.Cost)
	clear(d.rad)
	if d.Fine {
		d.countTerms()
	}
	for i, line := range p.lines {
		t := d.z[i]
		if t == (Ball{}) {
			continue
		}
		d.Work += int64(12 * len(line.Value))
		if !d.Fine {
			addLine(d.mid, d.rad, line, t.Mid, weight(t, g))
			continue
		}
		for k, a := range line.Value {
			j := line.Variable(k)
			d.mid[j] += t.Mid * a
			d.rad[j] += weight(t, d.gamma[j]) * math.Abs(a)
		}
	}
	for j, c := range p.Cost {
		if d.Fine {
			g = d.gamma[j]
		}
		if p.Q != nil && d.tangent()[j] != (Ball{}) {
			w := d.tangent()[j]
			d.mid[j] -= w.Mid * p.Q.spare[j]
			d.rad[j] += weight(w, g) * math.Abs(p.Q.spare[j])
		}
		if d.rad[j] != 0 {
			d.rad[j] = d.rad[j]/lift + g*math.Abs(c) + tiny
		}
	}
}

// countTerms sets gamma.
func (d *Dual) countTerms() {
	d.gamma = append(d.gamma[:0], make([]float64, len(d.p.Cost))...)
	for _, line := range d.p.lines {
		for k, a := range line.Value {
			if a != 0 {
				d.gamma[line.Variable(k)]++
			}
		}
	}
	for j, terms := range d.gamma {
		d.gamma[j] = Gamma(int(terms) + 2)
	}
}

// tangent returns w.
func (d *Dual) tangent() []Ball { return d.z[len(d.p.Rows)+len(d.p.Squares):] }

// addConstants adds the terms without x. If signed, no multiplier prices an open side.
func (d *Dual) addConstants(signed bool) {
	p := d.p
	for i := range p.Rows {
		row, y := &p.Rows[i], d.z[i]
		if y == (Ball{}) {
			continue
		}
		lo, hi := ends(y.Mid, y.Rad)
		if signed {
			f := rowDemand(row)
			lo, hi = f.clip(lo), f.clip(hi)
		}
		d.addTerm(Exact(Least(-hi, -lo, 0, row.Lo, row.Hi)))
	}
	for i := range p.Squares {
		u := d.z[len(p.Rows)+i]
		d.addTerm(u.Mul(u.Times(-0.5).Add(Exact(-p.Squares[i].Lo))))
	}
	for j, w := range d.tangent() {
		if w != (Ball{}) {
			d.addTerm(dot(&p.Q.rows[j], d.tangent()).Add(w.Times(-p.Q.spare[j])).Mul(w).Times(-0.5))
		}
	}
}

// rowDemand returns the signs that keep a row's multiplier from pricing an open side.
func rowDemand(r *lp.Row) form {
	return form{nonNegative: math.IsInf(r.Lo, -1), nonPositive: math.IsInf(r.Hi, 1)}
}

// Prove returns the best bound from x and y, corrected if that promises more than gain.
func (d *Dual) Prove(p *Program, x, y []float64, gain float64) Bound {
	d.Set(p, x, y)
	bound := d.Bound()
	if d.hope > bound.Value()+gain && d.Correct() {
		return Max(bound, d.Bound())
	}
	return bound
}

// Refute returns a bound of +Inf if y is a Farkas certificate for the program's
// rows and bounds: multipliers whose bound on a zero objective is positive.
func (d *Dual) Refute(p *Program, y []float64) Bound {
	rules := &Program{Problem: p.Problem}
	rules.Cost = make([]float64, len(p.Cost))
	d.Set(rules, nil, y)
	clashes := func() bool { return d.Bound().Value() > clash*d.size }
	if clashes() || d.hope > 0 && d.Correct() && clashes() {
		return Vacuous()
	}
	return Bound{}
}
