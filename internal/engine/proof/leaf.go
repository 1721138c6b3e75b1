package proof

import (
	"math"
	"math/big"
	"slices"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/lp"
)

// A Leaf is what exact arithmetic finds out about the points with each variable in a given cell.
type Leaf struct {
	Bound Bound
	// X, if not nil, is a minimiser rounded to nearest, and Rest is what that left out.
	X, Rest []float64
	// Ray, if not nil, is about a direction of endless descent.
	Ray []float64
	// Nonconvex says that there is no bound because Q is indefinite, or cannot be
	// shown not to be, on variables that nothing is known to confine.
	Nonconvex bool
}

// Exactly bounds a leaf in fractions: by the tangent's multipliers or, if they leave
// it short of goal, by refuting or solving it. It is for a few variables, when
// floating point has failed.
func (t *Tangent) Exactly(b *Budget, cells []*Cell, goal float64, team kernel.Team) (leaf Leaf) {
	lo, hi := make([]float64, len(cells)), make([]float64, len(cells))
	var costs Ball
	for j, c := range cells {
		lo[j], hi[j], costs = c.Lo, c.Hi, costs.Add(Exact(c.Cost))
	}
	l := t.asStated(lo, hi)
	if !(kernel.Dot(l.x, l.x)+kernel.Dot(l.y, l.y) <= math.MaxFloat64) {
		return leaf
	}
	n, whole := len(l.live), l.Program
	b.Work += fractionCost * int64(min(n*n*(n+len(l.Squares)), maxProducts)+1)
	t.dropIdle(l)
	leaf.Bound = below(costs.Add(Exact(leastLagrangian(&l.Program, l.x, l.y))))
	if leaf.Bound.Value() >= goal {
		return leaf
	}
	if bound := b.refute(&whole); math.IsInf(bound.Value(), 1) {
		return Leaf{Bound: bound}
	}
	for j := len(l.live); j < len(l.x); j++ { // the rows that hold an absolute value are enough
		whole.Lower[j], whole.Upper[j] = math.Inf(-1), math.Inf(1)
	}
	s := faceSearch{Budget: &Budget{Stop: b.Stop, MaxWork: maxFractions * fractionCost}, enough: fraction(2 * (goal - costs.Mid + 4*widen*(math.Abs(goal)+costs.Mid)))}
	fits := n <= maxEliminated && n*n*len(l.Squares) <= maxProducts && len(l.x)+len(l.Rows) <= maxLines
	finished := fits && s.run(&whole, l.x)
	b.Work += s.Work
	if finished && s.least != nil { // with no point at all, the rules may clash only by round-off
		leaf.Bound = Max(leaf.Bound, below(costs.Add(Exact(halfBelow(s.least)))))
	}
	switch {
	case finished && s.best != nil:
		leaf.X, leaf.Rest = make([]float64, len(cells)), make([]float64, len(cells))
		for at, j := range l.live {
			v := s.best.lines[at].constant()
			leaf.X[j], _ = v.Float64()
			if !math.IsInf(leaf.X[j], 0) {
				leaf.Rest[j], _ = new(big.Rat).Sub(v, fraction(leaf.X[j])).Float64()
			}
		}
	case s.ray != nil:
		leaf.Ray = make([]float64, len(cells))
		for at, j := range l.live {
			leaf.Ray[j] = s.ray[at]
		}
	case s.concave:
		leaf.Nonconvex = true
	case !finished && l.Q != nil && math.IsInf(leaf.Bound.Value(), -1):
		leaf.Nonconvex = !l.semidefinite(team)
	}
	return leaf
}

// refute returns +Inf if the simplex method finds that the rules of p clash and the
// checker agrees. The QP solver's Farkas vector does not say how to split absolute values.
func (b *Budget) refute(p *Program) Bound {
	rules := Program{Problem: lp.Problem{Cost: make([]float64, len(p.Cost)), Lower: p.Lower, Upper: p.Upper, Rows: p.Rows}}
	solver := lp.New(rules.Problem)
	solver.Stop, solver.MaxWork = b.Stop, maxFractions*fractionCost
	status := solver.Solve()
	b.Work += solver.Work
	if status != lp.Infeasible {
		return Bound{}
	}
	dual := Dual{Budget: Budget{Stop: b.Stop, MaxWork: solver.MaxWork}}
	y := slices.Clone(solver.Y())
	kernel.Scale(-1, y) // the checker takes the opposite sign
	bound := dual.Refute(&rules, y)
	b.Work += dual.Work
	return bound
}

// semidefinite reports whether the diagonal is proved to make up for what Q lacks.
func (l *linearised) semidefinite(team kernel.Team) bool {
	q := NewSemidefinite(l.Q.rows, team)
	if q == nil {
		return false
	}
	kernel.Axpy(1, l.Diagonal, q.spare)
	return !slices.ContainsFunc(q.spare, func(v float64) bool { return v < 0 })
}
