package exact

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/miqp"
	"github.com/ellzero/ellzero/internal/engine/proof"
	"github.com/ellzero/ellzero/internal/numeric/dnn"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/order"
)

// A splitter seeks the doubly nonnegative split of a region. Its solver sees the
// variables that have a sign, turned to be nonnegative, the equations among them, the
// main limit, and a slack variable for each of the region's sides.
// The other rules only add to the bound that the split gives.
type splitter struct {
	*dnn.Solver
	members []int   // the region's variables that the solver has
	rows    []int   // the equations
	slacks  []slack // which follow the members, as their rows follow the equations
	widest  int     // the position in rows of the widest equation that zero does not meet, or −1
	// centring is the V that the solver's objective has in it already.
	centring kernel.Matrix
}

// newSplitter returns nil if the region has no split.
func newSplitter(g *region) *splitter {
	s := &splitter{}
	problem, unsigned, ok := s.outline(g)
	if !ok || !s.state(&problem, g, unsigned) {
		return nil
	}
	x := order.Gather(g.root.X(), s.members)
	for i, v := range x {
		x[i] = math.Abs(v)
	}
	s.centre(&problem, x)
	s.addSlacks(&problem, g.stated)
	s.Solver = dnn.New(problem, g.run.Team())
	return s
}

// outline chooses the solver's rows and variables, and returns its limits and the variables that have no sign.
// It reports false if the region lacks the signs, an equation or a limit that binds. It costs a pass over the rows.
func (s *splitter) outline(g *region) (problem dnn.Problem, unsigned []int, ok bool) {
	p, q := g.p, g.stated
	if len(p.Limits) == 0 || p.Dim() > maxSplit {
		return problem, nil, false
	}
	involved := make([]bool, p.Dim())
	for r := range p.Lo {
		switch at := slices.IndexFunc(g.sides, func(side proof.Side) bool { return side.Row == r }); {
		case at >= 0:
			s.slacks = append(s.slacks, slack{Side: g.sides[at]})
		case p.Lo[r] == p.Hi[r] && q.IsLinear(r) && allSigned(q, p.A.Row(r)):
			s.rows = append(s.rows, r)
		default:
			continue
		}
		for j, a := range p.A.Row(r) {
			involved[j] = involved[j] || a != 0
		}
	}
	problem.K = p.Limits[g.mainLimit].Max
	counted := 0
	for j, cells := range p.Cells {
		switch {
		case q.Flat(j) && !involved[j]:
		case q.Sign(j) == 0:
			unsigned = append(unsigned, j)
		default:
			counts := !slices.ContainsFunc(cells, func(c miqp.Cell) bool { return !c.IsZero() && !slices.Contains(c.Counts, g.mainLimit) })
			if counts {
				counted++
			}
			s.members, problem.Counted = append(s.members, j), append(problem.Counted, counts)
			problem.Upper = append(problem.Upper, max(q.Upper[j], -q.Lower[j]))
		}
	}
	return problem, unsigned, s.rows != nil && counted > max(problem.K, len(unsigned))
}

// allSigned reports whether a row has variables, and each of them a sign.
func allSigned(q *proof.QP, row []float64) bool {
	for j, a := range row {
		if a != 0 && q.Sign(j) == 0 {
			return false
		}
	}
	return kernel.MaxAbs(row) > 0
}

// state gives the problem its equations and its objective, which is minimised
// over the unsigned variables. It reports false if their Hessian is not definite.
func (s *splitter) state(problem *dnn.Problem, g *region, unsigned []int) bool {
	p, q, n := g.p, g.stated, len(s.members)
	problem.H, problem.Linear = p.H.Sub(s.members), order.Gather(p.Linear, s.members)
	g.Work += int64(n * n * (p.H.Factor().Cols/4 + len(unsigned) + 40))
	if unsigned != nil {
		l, slopes := p.H.Sub(unsigned), order.Gather(p.Linear, unsigned)
		if !g.run.Team().Cholesky(l) {
			return false
		}
		kernel.SolveLower(l, slopes)
		cross, taken := kernel.NewMatrix(n, len(unsigned)), kernel.NewMatrix(n, n)
		for i, j := range s.members {
			copy(cross.Row(i), order.Gather(p.Dense().Row(j), unsigned))
			kernel.SolveLower(l, cross.Row(i))
			problem.Linear[i] -= kernel.Dot(cross.Row(i), slopes)
		}
		g.run.Team().Gram(taken, cross)
		for i := range n {
			kernel.Axpy(-1, taken.Row(i), problem.H.Row(i))
		}
	}
	problem.A, problem.B = kernel.NewMatrix(len(s.rows), n), order.Gather(p.Hi, s.rows)
	for i, j := range s.members {
		sign := q.Sign(j)
		problem.Linear[i] *= sign
		for k, r := range s.rows {
			problem.A.Set(k, i, sign*p.A.At(r, j))
		}
		for k, other := range s.members {
			problem.H.Row(i)[k] *= sign * q.Sign(other)
		}
	}
	return true
}

// centre adds (Ax − B)ᵀVx to the objective, for V = centring. That leaves its values as
// they are, and makes H measure each vertex of the widest equation from the point x
// on it. The solver scales by that diagonal: in tracking, the risk against the index.
func (s *splitter) centre(p *dnn.Problem, x []float64) {
	s.centring, s.widest = kernel.NewMatrix(p.A.Rows, p.A.Cols), -1
	width := 0
	for r, b := range p.B {
		if n := len(slices.DeleteFunc(slices.Clone(p.A.Row(r)), func(a float64) bool { return a == 0 })); b != 0 && n > width {
			s.widest, width = r, n
		}
	}
	if s.widest < 0 {
		return
	}
	a, b, w := p.A.Row(s.widest), p.B[s.widest], s.centring.Row(s.widest)
	kernel.MulVec(w, p.H, x)
	kernel.Axpy(-kernel.Dot(w, x)/(2*b), a, w)
	kernel.Scale(-1/b, w)
	kernel.Rank2(p.H, a, w, w, a)
	kernel.Axpy(-b, w, p.Linear)
	// What is constant along the equation would pass for a large linear term, and mislead the solver's penalty.
	kernel.Axpy(-kernel.Dot(p.Linear, x)/b, a, p.Linear)
}

// restrict returns a warm splitter for the region's variables in kept, which ascend, or nil if it would have none.
func (s *splitter) restrict(kept []int) *splitter {
	var members, own []int
	for i, j := range s.members {
		if at, found := slices.BinarySearch(kept, j); found {
			members, own = append(members, at), append(own, i)
		}
	}
	if own == nil {
		return nil
	}
	smaller := *s
	smaller.members, smaller.centring = members, columns(s.centring, own)
	for k := range s.slacks {
		own = append(own, len(s.members)+k)
	}
	smaller.Solver = s.Restrict(own)
	return &smaller
}

// charge returns the solver's work in a call. A matrix product does about three
// multiplications in the time of one of the tree's.
func (s *splitter) charge(call func()) int64 {
	before := s.Work
	call()
	return (s.Work - before) / 3
}

// minorant returns what the checker makes of the solver's latest split, or nil.
func (s *splitter) minorant(g *region) (*minorant, *proof.Curvature) {
	q, n := g.stated, g.p.Dim()
	var found dnn.Split
	g.Work += s.charge(func() { found = s.Split() }) + factorWork(n) + int64(n*n*(len(s.rows)+len(s.slacks)*len(s.slacks)+160))
	claim := proof.Split{N: kernel.NewMatrix(n+len(s.slacks), n+len(s.slacks)), V: kernel.NewMatrix(len(s.rows), n), Rows: s.rows, Diagonal: make([]float64, n)}
	for i, j := range s.members {
		sign := q.Sign(j)
		claim.Diagonal[j] = found.Diagonal[i]
		for k := range s.rows {
			claim.V.Set(k, j, sign*(s.centring.At(k, i)+found.V.At(k, i)))
		}
		for k, other := range s.members[:i] {
			claim.N.Set(j, other, sign*q.Sign(other)*found.N.At(i, k))
		}
	}
	s.claimSlacks(&claim, found, q)
	shift := kernel.NewMatrix(len(g.p.Lo), n)
	for k, r := range claim.Rows {
		copy(shift.Row(r), claim.V.Row(k))
	}
	for k, side := range claim.Sides {
		kernel.Axpy(-side.Sign, claim.N.Row(n + k)[:n], shift.Row(side.Row))
	}
	checked, c := q.Minorant(g.p.Dense(), claim, g.run.Team())
	if checked == nil {
		return nil, nil
	}
	return &minorant{g.p.WithObjective(checked), shift}, c
}
