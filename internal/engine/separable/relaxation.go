package separable

import (
	"math"

	"github.com/ellzero/ellzero/internal/engine/cell"
	"github.com/ellzero/ellzero/internal/engine/proof"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/reuse"
)

// A Goal says when a solve may stop.
type Goal struct {
	Gap    float64 // relative, between the primal and dual values; 0 asks for all the accuracy there is
	Cutoff float64 // stop once the dual value is above it; +Inf for none
}

// A Status says how a solve ended.
type Status int

// After any of these the multipliers can be checked for a bound.
const (
	Solved     Status = iota // to the goal's gap
	CutOff                   // the dual value is above the goal's cutoff
	Infeasible               // the multipliers are a Farkas vector
	Stalled                  // by round-off, open ends or a cancellation; the results are the best that were met, and may still refute
)

// A Relaxation solves the convex hull relaxation over open cells. It is for one
// goroutine, and each solve overwrites the results of the last.
type Relaxation struct {
	X           []float64
	Share, At   [][]float64 // the weight of each open cell, and the point in it
	Value       float64     // the dual value: a lower bound but for round-off
	Multipliers proof.Multipliers
	Work        int64 // multiplications, over all solves

	screen *screen // nil without a focus
	path   path
	steps  int // of the last solve

	// The best iterates of a solve, which need not be its last.
	bestEnds     []ends
	bestX, bestY []float64
	primal       float64

	shares, places []float64 // behind Share and At
	finish         finish
}

const (
	mostSteps = 100
	boldSteps = 35      // after which steps are wary
	patience  = 5       // steps that gain nothing, once the path is near its end
	briefWork = 1 << 22 // a solve ignores a cancellation until it has done this much
)

// NewRelaxation returns a solver of the relaxations of p.
func (p *Problem) NewRelaxation(team kernel.Team) *Relaxation {
	n := p.Source.Dim
	r := &Relaxation{X: make([]float64, n), Share: make([][]float64, n), At: make([][]float64, n), path: path{node: newNode(p), team: team}}
	r.Multipliers = proof.Multipliers{X: make([]float64, n), Rows: make([]float64, p.Rows.Cols), Limits: make([]float64, len(p.Limits)),
		Caps: make([]float64, len(p.Caps)), Tails: make([][]float64, 1+len(p.Caps))}
	for _, b := range r.path.bodies {
		if b.tail != nil {
			r.Multipliers.Tails[1+b.cap] = make([]float64, b.end-b.first)
		}
	}
	return r
}

// Solve solves the relaxation over open, which is any narrowed copy of the problem's cells.
// It takes some 10 to 30 steps, each of which costs O(1) for a cell and O(nk·min(n, k)) for
// n variables that are not fixed and k factors, scenarios and rules. Without a Focus, its
// results depend on no earlier solve.
func (r *Relaxation) Solve(open [][]cell.Cell, goal Goal) Status {
	if r.screen != nil {
		if status, settled := r.solveScreened(open, goal); settled {
			return status
		}
	}
	s := &r.path
	s.work, r.steps = int64(len(open)*(40+2*len(s.rules))), 0
	defer func() { r.Work += s.work }()
	r.reset(open)
	for _, cells := range open {
		if len(cells) == 0 {
			return Infeasible
		}
	}
	if rule, sign := s.survey(open); sign != 0 {
		*r.multiplier(rule) = sign
		return Infeasible
	}
	status := r.follow(open, reach, reach, goal)
	if s.isOpen {
		status = r.reachOut(open, status, goal)
	}
	r.report(status)
	return status
}

// reachOut moves the open ends further out while they decide the result. If they always
// do, the nearest give the multipliers, as those serve best where the rows imply ends.
func (r *Relaxation) reachOut(open [][]cell.Cell, status Status, goal Goal) Status {
	stands := func() bool { return status != Stalled && (status != Solved || !r.isFarOut(open)) }
	for _, far := range [...]float64{reach * reach, reach * reach * reach} {
		if stands() || r.cancelled() {
			break
		}
		status = r.follow(open, far, reach, goal)
	}
	if stands() {
		return status
	}
	if r.follow(open, reach, 0, Goal{goal.Gap, math.Inf(1)}) == Infeasible {
		return Infeasible
	}
	r.Value = math.Inf(-1)
	return Stalled
}

func (r *Relaxation) cancelled() bool {
	return r.path.work > briefWork && r.path.team.Stop != nil && r.path.team.Stop()
}

// follow takes steps until the goal is met, and keeps the best iterates. Open ends are put at
// far, relative to the problem's numbers. A refutation must hold with them further out by a factor.
func (r *Relaxation) follow(open [][]cell.Cell, far, further float64, goal Goal) Status {
	s := &r.path
	s.load(open, far*s.unit)
	s.start()
	gap := max(goal.Gap, finestGap)
	r.Value = math.Inf(-1)
	best, idle, nearEnd := math.Inf(1), 0, false
	for step := 0; ; step++ {
		s.evaluate()
		if s.dual > r.Value || step == 0 {
			r.keepDual()
		}
		// How far the iterate is from the goal, which is at 1.
		floor := gapFloor * s.scale
		distance := max(s.gap/(gap*math.Abs(s.primal)+floor), s.miss/min(gap, loosestMiss))
		nearEnd = nearEnd || s.miss < loosestMiss && s.centre*float64(s.pairs) < fairGap*(math.Abs(s.primal)+fairGap*s.scale)
		idle++
		if distance < best/2 || !nearEnd && s.centre > floor {
			idle = 0
		}
		if distance < best || !nearEnd || step == 0 {
			best, r.primal, r.bestEnds = distance, s.primal, append(r.bestEnds[:0], s.ends...)
		}
		switch {
		case s.dual > s.primal && s.miss > 0 && s.refutes(further):
			r.keepDual()
			return Infeasible
		case s.dual-further*s.lean > goal.Cutoff:
			r.keepDual()
			return CutOff
		case distance <= 1:
			return Solved
		}
		if step == mostSteps || idle > patience || r.cancelled() || !s.advance(step >= boldSteps) {
			if best*gap <= fairGap {
				return Solved
			}
			return Stalled
		}
		r.steps++
	}
}

func (r *Relaxation) keepDual() {
	s := &r.path
	r.Value, r.bestX, r.bestY = s.dual, append(r.bestX[:0], s.x...), append(r.bestY[:0], s.y...)
}

// isFarOut reports whether a variable has gone much of the way to where its open end was put.
func (r *Relaxation) isFarOut(open [][]cell.Cell) bool {
	s := &r.path
	for j, v := range s.variables {
		if v.source < 0 {
			continue
		}
		lo, hi := cell.Hull(open[v.source])
		if edge := s.far / 2; lo < v.lo && s.x[j] < v.lo+edge || hi > v.hi && s.x[j] > v.hi-edge {
			return true
		}
	}
	return false
}

// reset sets the results of a problem that is plainly infeasible, which puts the fixed variables in place.
func (r *Relaxation) reset(open [][]cell.Cell) {
	total := 0
	for _, cells := range open {
		total += len(cells)
	}
	r.shares, r.places, r.Value = reuse.Zeros(r.shares, total), reuse.Slice(r.places, total), math.Inf(1)
	first := 0
	for j, cells := range open {
		end := first + len(cells)
		r.Share[j], r.At[j], r.X[j] = r.shares[first:end:end], r.places[first:end:end], 0
		for k := range cells {
			r.At[j][k] = cells[k].Clamp(0)
		}
		if end > first {
			r.Share[j][0], r.X[j] = 1, r.At[j][0]
		}
		first = end
	}
	m := &r.Multipliers
	copy(m.X, r.X)
	clear(m.Rows)
	clear(m.Limits)
	clear(m.Caps)
	for _, weights := range m.Tails {
		for i := range weights {
			weights[i] = 1 / float64(len(weights))
		}
	}
}

func (r *Relaxation) multiplier(rule int) *float64 {
	if rows := len(r.Multipliers.Rows); rule >= rows {
		return &r.Multipliers.Limits[rule-rows]
	}
	return &r.Multipliers.Rows[rule]
}

// report states the best iterates in the problem's terms.
func (r *Relaxation) report(status Status) {
	s, m := &r.path, &r.Multipliers
	if status == Infeasible {
		r.Value = math.Inf(1)
	}
	for j, v := range s.variables {
		if v.source < 0 {
			continue
		}
		x := 0.0
		for k := v.first; k < v.end; k++ {
			p, e := &s.pieces[k], &r.bestEnds[k]
			share, z := e.p+e.q, e.p*p.lo+e.q*p.hi
			r.Share[v.source][k-v.first], r.At[v.source][k-v.first] = min(share, 1), min(max(z/share, p.lo), p.hi)
			x += z
		}
		r.X[v.source], m.X[v.source] = min(max(x, v.lo), v.hi), r.bestX[j]
	}
	for t, tie := range s.ties {
		y := r.bestY[s.nSoft+t]
		if tie.cap >= 0 {
			m.Caps[tie.cap] = y
		} else {
			*r.multiplier(tie.rule) = y
		}
	}
	for _, b := range s.bodies {
		if b.tail != nil {
			weight := 1.0
			if b.cap >= 0 {
				weight = m.Caps[b.cap]
			}
			b.tail.admit(m.Tails[1+b.cap], r.bestY[b.first:b.end], weight)
		}
	}
}

// admit sets w to weights that sum to 1, from the scenarios' multipliers y and the tail's own.
func (t *Tail) admit(w, y []float64, weight float64) {
	sum := 0.0
	for i, v := range y {
		w[i] = min(v/weight, t.Most)
		sum += w[i]
	}
	room := float64(len(w))*t.Most - sum
	for i, v := range w {
		if sum > 1 {
			w[i] = v / sum
		} else if room > 0 {
			w[i] = v + (t.Most-v)*(1-sum)/room
		}
	}
}
