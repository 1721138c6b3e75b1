package large

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/ellzero/ellzero/internal/engine/linear"
	"github.com/ellzero/ellzero/internal/engine/miqp"
	"github.com/ellzero/ellzero/internal/numeric/ipm"
	"github.com/ellzero/ellzero/internal/numeric/lp"
)

// A relaxation is a convex problem in which each variable lies in the hull of its open cells.
type relaxation struct {
	ipm.Problem
	toggles   []toggle // of the variables that can be off
	indicator []int    // the column of each, once added
	counts    []countRow

	engine *ipm.Solver
	status lp.Status
	ray    []float64
	x, y   []float64 // after Infeasible, y is a Farkas vector
}

// A countRow is the row that holds one side of a limit.
type countRow struct {
	limit, row int
	sign       float64 // −1 for a minimum
}

// hulls returns the relaxation of a pattern that ignores costs and limits.
func (s *solver) hulls(open pattern) *relaxation {
	r := &relaxation{Problem: s.convex}
	r.Cost, r.Lower, r.Upper = slices.Clone(r.Cost), slices.Clone(r.Lower), slices.Clone(r.Upper)
	r.Diagonal, r.Q, r.Rows = slices.Clone(r.Diagonal), slices.Clone(r.Q), slices.Clip(r.Rows)
	for j, cells := range open {
		r.Lower[j], r.Upper[j] = hull(cells)
		if len(cells) == 1 {
			continue
		}
		if t := s.toggleOf(j, cells); t.off != nil {
			r.toggles = append(r.toggles, t)
		}
	}
	return r
}

func (r *relaxation) addColumn(cost, hi float64) int {
	r.Cost, r.Lower, r.Upper = append(r.Cost, cost), append(r.Lower, 0), append(r.Upper, hi)
	r.Diagonal, r.Q = append(r.Diagonal, 0), append(r.Q, lp.Row{Index: []int{}})
	return len(r.Cost) - 1
}

// addLink adds the row lo ≤ x[j] − a·x[k] ≤ hi.
func (r *relaxation) addLink(j int, a float64, k int, lo, hi float64) {
	r.Rows = append(r.Rows, lp.Row{Index: []int{j, k}, Value: []float64{1, -a}, Lo: lo, Hi: hi})
}

// indicated returns the relaxation of a pattern with an indicator z for each toggle,
// which pays its cost and counts towards its limits. With w = x − center, the
// links are lo·z ≤ w ≤ hi·z. The prices only choose where the perspective is exact.
func (s *solver) indicated(open pattern, prices []float64) *relaxation {
	r := s.hulls(open)
	for k := range r.toggles {
		t := &r.toggles[k]
		z, center := r.addColumn(t.cost, 1), t.center()
		r.indicator = append(r.indicator, z)
		if t.lo == t.hi {
			r.addLink(t.j, t.lo, z, center, center)
		}
		if t.lo < t.hi && t.lo != 0 && math.Abs(t.lo) < maxLink {
			r.addLink(t.j, t.lo, z, center, math.Inf(1))
		}
		if t.lo < t.hi && t.hi != 0 && math.Abs(t.hi) < maxLink {
			r.addLink(t.j, t.hi, z, math.Inf(-1), center)
		}
		if d := s.curvature[t.j]; d > 0 && (t.lo >= 0 || t.hi <= 0) {
			r.addPerspective(t, z, d, math.Copysign(t.size(t.charge(prices), d), t.lo+t.hi))
		}
	}
	s.addCounts(r, open)
	return r
}

// addPerspective replaces ½d·w² by ½d·(w − pz)² + dp·w − ½dp²·z, which is the same
// when off and when on, and touches the perspective ½d·w²/z where w = pz (Frangioni,
// Furini and Gentile, "Approximated perspective relaxations: a reformulation technique").
func (r *relaxation) addPerspective(t *toggle, z int, d, p float64) {
	if p == 0 {
		return
	}
	r.Cost[t.j] += d * p
	r.Cost[z] += d * p * (t.center() - p/2)
	r.Constant -= d * p * t.center()
	r.Diagonal[z] = d * p * p
	row := &r.Q[t.j]
	row.Index, row.Value = append(slices.Clip(row.Index), z), append(slices.Clip(row.Value), -d*p)
	r.Q[z] = lp.Row{Index: []int{t.j}, Value: []float64{-d * p}}
}

// addCounts adds a row for each side of a limit that can bind. Being on counts
// towards a maximum if it always does, and towards a minimum if it may.
func (s *solver) addCounts(r *relaxation, open pattern) {
	var most, fewest []lp.Row
	for _, c := range s.choices.Counts {
		most = append(most, lp.Row{Lo: math.Inf(-1), Hi: float64(c.Max)})
		fewest = append(fewest, lp.Row{Lo: math.Inf(-1), Hi: -float64(c.Min)})
	}
	next := 0
	for j, cells := range open {
		if len(cells) == 1 && cells[0].Counts == nil {
			continue
		}
		t, z := s.toggleOf(j, cells), -1
		sometimes := counted(t.on)
		off, fewestOff := t.always, sometimes
		if t.off != nil {
			z, off, fewestOff = r.indicator[next], t.off.Counts, t.off.Counts
			next++
		}
		addCounted(most, 1, z, off, t.always)
		addCounted(fewest, -1, z, fewestOff, sometimes)
	}
	for l := range most {
		for side, row := range [...]lp.Row{most[l], fewest[l]} {
			if reach := float64(len(row.Value)+int(floats.Sum(row.Value))) / 2; reach > row.Hi { // the number of entries that are +1
				r.counts, r.Rows = append(r.counts, countRow{l, len(r.Rows), float64(1 - 2*side)}), append(r.Rows, row)
			}
		}
	}
}

// addCounted adds sign·(1 − z) to the rows listed in off, and sign·z to those in on.
func addCounted(rows []lp.Row, sign float64, z int, off, on []int) {
	for _, l := range off {
		rows[l].Hi -= sign
		if !slices.Contains(on, l) {
			rows[l].Index, rows[l].Value = append(rows[l].Index, z), append(rows[l].Value, -sign)
		}
	}
	for _, l := range on {
		if !slices.Contains(off, l) {
			rows[l].Index, rows[l].Value = append(rows[l].Index, z), append(rows[l].Value, sign)
		}
	}
}

// prices returns the multipliers of the limits.
func (r *relaxation) prices(limits int) []float64 {
	prices := make([]float64, limits)
	for _, c := range r.counts {
		prices[c.limit] += c.sign * r.y[c.row]
	}
	return prices
}

// solve reports whether it found a point of the relaxation. If that is unbounded the point is any.
func (s *solver) solve(r *relaxation, tolerance float64) bool {
	if s.halted() {
		return false
	}
	engine := ipm.New(r.Problem, s.run.Team())
	if p := s.run.Problem; engine.FactorWork() >= dearFactor && (linear.Suits(p) || miqp.Fits(p) == nil) {
		s.declined = true
		return false
	}
	engine.Tolerance = tolerance
	engine.Stop = func() bool { return s.run.Cancelled() || float64(s.work+engine.Work) >= s.budget }
	r.engine, r.status = engine, engine.Solve()
	if r.status == lp.Unbounded {
		r.ray = slices.Clone(engine.Ray())
		for j := range r.Cost {
			engine.SetCost(j, 0)
		}
		engine.Solve()
	}
	s.spend(engine.Work+setUpWork*int64(len(r.Cost)+len(r.Rows)), engine.Iterations)
	r.x, r.y = engine.X(), engine.Y()
	if r.status == lp.Infeasible {
		r.y = engine.Farkas()
	}
	return r.status == lp.Optimal || r.status == lp.Unbounded || r.status == lp.Failed && r.nearlyFeasible()
}

// nearlyFeasible reports whether x is good enough to round.
func (r *relaxation) nearlyFeasible() bool {
	return !slices.ContainsFunc(r.Rows, func(row lp.Row) bool {
		value, size := 0.0, 1.0
		for k, a := range row.Value {
			term := a * r.x[row.Variable(k)]
			value, size = value+term, size+math.Abs(term)
		}
		return !(max(row.Lo-value, value-row.Hi) <= decided*size)
	})
}
