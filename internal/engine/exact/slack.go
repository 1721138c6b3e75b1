package exact

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/proof"
	"github.com/ellzero/ellzero/internal/numeric/dnn"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/order"
)

// maxSlacks is the most inequalities that a split is told of. Each pair costs the checker a pass over the Hessian.
const maxSlacks = 16

// A slack is a variable s ≥ 0 that turns one side of a row into an equation:
//
//	unit·s − (a·x − b) + lift·(e·x − its side) = 0,
//
// for the widest equation e. The lift makes the entries positive, which the solver's repairs need.
type slack struct {
	proof.Side
	unit, lift float64
}

// bindingSides returns the inequalities that seem to bind, and that a split can use.
func (g *region) bindingSides() (sides []proof.Side) {
	best := g.bestPoint()
	for r, lo := range g.p.Lo {
		if lo == g.p.Hi[r] || !g.stated.IsLinear(r) || !allSigned(g.stated, g.p.A.Row(r)) {
			continue
		}
		if side, binds := g.bindingSide(r, best); binds && len(sides) < maxSlacks {
			sides = append(sides, side)
		}
	}
	return sides
}

// bindingSide returns the side of a row that the root prices or that x, which may be nil, is on.
func (g *region) bindingSide(row int, x []float64) (side proof.Side, binds bool) {
	for _, sign := range [...]float64{1, -1} {
		side = proof.Side{Row: row, Sign: sign}
		a, b := g.stated.Slack(side)
		if math.IsInf(b, 0) {
			continue
		}
		if sign*g.root.Y()[row] < 0 || x != nil && kernel.Dot(a, x)-b <= bindingTolerance*kernel.MaxAbs(a)*kernel.MaxAbs(x) {
			return side, true
		}
	}
	return side, false
}

// addSlacks extends the solver's problem. Each slack gets the mean diagonal entry, so that
// it is scaled as the others are, by adding a multiple of s·(unit·s − a·x + b), which is zero.
func (s *splitter) addSlacks(p *dnn.Problem, q *proof.QP) {
	n, m, more := len(s.members), len(s.rows), len(s.slacks)
	if more == 0 {
		return
	}
	h, rows, mean := kernel.NewMatrix(n+more, n+more), kernel.NewMatrix(m+more, n+more), 0.0
	h.View(0, 0, n, n).CopyFrom(p.H)
	rows.View(0, 0, m, n).CopyFrom(p.A)
	for i := range n {
		mean += h.At(i, i) / float64(n)
	}
	for k := range s.slacks {
		l, row := &s.slacks[k], rows.Row(m+k)
		whole, b := q.Slack(l.Side)
		a := order.Gather(whole, s.members)
		l.unit = kernel.Norm(a) / math.Sqrt(float64(n))
		for i, j := range s.members {
			a[i] *= q.Sign(j)
			row[i] = -a[i]
			h.Set(n+k, i, -mean*a[i]/(2*l.unit))
			h.Set(i, n+k, h.At(n+k, i))
		}
		h.Set(n+k, n+k, mean)
		row[n+k] = l.unit
		p.Linear, p.B = append(p.Linear, mean*b/(2*l.unit)), append(p.B, -b)
		p.Counted, p.Upper = append(p.Counted, false), append(p.Upper, math.Inf(1))
		if s.widest >= 0 {
			l.lift = lift(a, p.A.Row(s.widest))
			kernel.Axpy(l.lift, rows.Row(s.widest), row)
			p.B[m+k] += l.lift * p.B[s.widest]
		}
	}
	p.H, p.A = h, rows
}

// lift returns a multiple of e that is above a wherever e is not zero, or 0 if e has both signs.
func lift(a, e []float64) (multiple float64) {
	if slices.Min(e) < 0 && slices.Max(e) > 0 {
		return 0
	}
	for i, v := range e {
		if v != 0 && 2*math.Abs(a[i]) > math.Abs(multiple*v) {
			multiple = 2 * math.Abs(a[i]) / v
		}
	}
	return multiple
}

// claimSlacks adds to a claim what the solver has found for the slacks, with each
// written in x. Their own equations then vanish, but for the lifts.
func (s *splitter) claimSlacks(claim *proof.Split, found dnn.Split, q *proof.QP) {
	n, members, m := len(claim.Diagonal), len(s.members), len(s.rows)
	for k, l := range s.slacks {
		claim.Sides = append(claim.Sides, l.Side)
		for i, j := range s.members {
			claim.N.Set(n+k, j, q.Sign(j)*found.N.At(members+k, i)/l.unit)
		}
		for i, other := range s.slacks[:k] {
			claim.N.Set(n+k, n+i, found.N.At(members+k, members+i)/(l.unit*other.unit))
		}
		a, _ := q.Slack(l.Side)
		for r := range m {
			kernel.Axpy(found.V.At(r, members+k)/l.unit, a, claim.V.Row(r))
		}
		if s.widest < 0 {
			continue
		}
		lifted := claim.V.Row(s.widest)
		for i, j := range s.members {
			lifted[j] += l.lift * q.Sign(j) * found.V.At(m+k, i)
		}
		for i, other := range s.slacks {
			kernel.Axpy(other.lift*found.V.At(m+i, members+k)/l.unit, a, lifted)
		}
	}
}
