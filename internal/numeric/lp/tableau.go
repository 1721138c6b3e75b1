package lp

import "math"

// A Tableau is a factored basis with no costs or bounds, for a caller that
// chooses its own pivots. The caller keeps the point: the variables, followed by
// the rows' values. Those that are not basic may rest anywhere.
type Tableau struct {
	s     *Solver
	enter int
	edge  []Rate
}

// A Rate says how a basic variable follows the one that enters.
type Rate struct {
	Variable int
	// Slope is its change for a unit of the entering variable.
	Slope float64
	// Pivot is the size of Slope in scaled units. Of two exchanges, that with the larger is the more stable.
	Pivot float64

	at int
}

// Stable reports whether the variable may leave the basis.
func (r *Rate) Stable() bool { return r.Pivot >= suspectPivot }

// Tableau returns a tableau of s's rows that holds as many of the given variables
// as are independent, or nil if s.Stop ends the work.
func (s *Solver) Tableau(preferred []int) *Tableau {
	c := newSolver(s.a)
	c.Stop = s.Stop
	c.Prefer(preferred)
	if !c.a.build(c.interrupted) || !c.refactor() {
		return nil
	}
	return &Tableau{s: c}
}

// Work counts rough multiplications.
func (t *Tableau) Work() int64 { return t.s.Work }

// IsBasic reports whether variable j is basic.
func (t *Tableau) IsBasic(j int) bool { return t.s.state[j] == basic }

// Edge returns the basic variables that move with j, which is not basic. It costs
// one solve with the basis, and the next call overwrites the result.
func (t *Tableau) Edge(j int) []Rate {
	s := t.s
	s.computeColumn(j)
	t.enter, t.edge = j, t.edge[:0]
	perUnit := -1 / s.unit(j)
	for i, entry := range s.column {
		if pivot := math.Abs(entry); pivot > singularTol {
			t.edge = append(t.edge, Rate{s.head[i], entry * s.unit(s.head[i]) * perUnit, pivot, i})
		}
	}
	s.Work += int64(sparseCost * (s.m + 4*len(t.edge)))
	return t.edge
}

// Exchange makes the variable of the last Edge basic, in place of one of that edge.
func (t *Tableau) Exchange(leave Rate) {
	s := t.s
	s.state[leave.Variable], s.state[t.enter], s.head[leave.at] = atZero, basic, t.enter
	s.factors.update(leave.at, s.column)
}

// Stale reports whether it is time to Refresh.
func (t *Tableau) Stale() bool { return len(t.s.factors.etas) > 0 && t.s.factors.dueForRefactor() }

// Refresh factors the basis again, and solves for the basic entries of x so that
// the rows hold. It returns false if stopped, and the tableau is then of no use.
func (t *Tableau) Refresh(x []float64) bool {
	s := t.s
	if !s.refactor() {
		return false
	}
	for j, v := range x {
		s.x[j] = v / s.unit(j)
	}
	s.solveBasics(s.x)
	for _, j := range s.head {
		x[j] = s.x[j] * s.unit(j)
	}
	s.Work += int64(4 * sparseCost * len(x))
	return true
}
