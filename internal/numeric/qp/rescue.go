package qp

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

// perturb ends a run of pivots that do not move, by taking the free variables a
// little way off the ends of their pieces, each by another amount (Charnes,
// "Optimality and degeneracy in linear programming"). If the rows were met, their
// sides shift along until the shifted problem is solved.
func (s *Solver) perturb() {
	met, distance := s.rowsMet(), perturbation*s.xScale
	if distance == 0 {
		distance = perturbation
	}
	for i := range s.free {
		v := &s.free[i]
		margin := min(distance, (v.Hi-v.Lo)/4) * s.erratic(v.j)
		s.x[v.j] = min(max(s.x[v.j], v.Lo+margin), v.Hi-margin)
	}
	s.stalls = 0
	if met {
		s.shift = s.shift[:0]
		s.evaluate()
		s.shift = append(s.shift, s.residual[:s.m]...)
	}
	s.evaluate()
}

// erratic returns a number in [1, 2) that varies erratically with j and the count of pivots.
func (s *Solver) erratic(j int) float64 {
	h := (uint64(j+1)*0x9e3779b97f4a7c15 ^ uint64(s.Pivots)*0xc2b2ae3d27d4eb4f) * 0xbf58476d1ce4e5b9
	return 1 + float64((h^h>>29)*0x94d049bb133111eb>>11)/(1<<53)
}

// rescue solves a problem on which iterate has given up. It finds a point that
// meets the rows, and goes on from there. If that fails too, the Hessian is
// regularised until the point is near the answer.
func (s *Solver) rescue() Status {
	s.meetRows()
	status := s.iterate()
	for weight := firstProximal; status == Stopped && weight >= lastProximal && !s.stopped(); weight /= proximalRatio {
		s.approach(weight)
		status = s.iterate()
	}
	return status
}

// auxiliary returns a solver for a variant of the problem, whose work counts as that of s.
func (s *Solver) auxiliary(p *Problem) *Solver {
	aux := New(p)
	aux.Work, aux.Pivots = s.Work, s.Pivots
	aux.Stop = func() bool {
		s.Work = aux.Work
		return s.Stop != nil && s.Stop()
	}
	return aux
}

// meetRows is the first phase of the simplex method: from the point nearest to
// zero, it minimises the sum of what the rows are missed by. Unlike the steps of
// descend, each of its own is chosen for that.
func (s *Solver) meetRows() {
	aux := s.auxiliary(&Problem{Linear: make([]float64, s.n), A: s.p.A, Lo: s.p.Lo, Hi: s.p.Hi, Kinks: s.rowKinks})
	aux.elastic = true
	for j, pieces := range s.terms[:s.n] {
		aux.SetBounds(j, pieces[0].Lo, pieces[len(pieces)-1].Hi)
	}
	aux.clamp()
	aux.evaluate()
	kernel.Axpy(1, aux.residual[:s.m], aux.x[s.n:])
	aux.solveOnce()
	s.Work, s.Pivots = aux.Work, aux.Pivots
	s.Restore(&aux.State)
	for i := range s.free {
		v := &s.free[i]
		v.diagonal = s.memberAt(v.j, 1).diagonal
	}
	s.stale = true
	s.reconcile()
}

// approach takes proximal-point steps (Rockafellar, "Monotone operators and the
// proximal point algorithm"): each minimises the objective plus
// ½·weight·|x − the last point|², which has curvature in every direction.
func (s *Solver) approach(weight float64) {
	p := *s.p
	p.Linear = slices.Clone(p.Linear)
	aux := s.auxiliary(&p)
	for j, pieces := range s.terms[:s.n] {
		aux.SetTerm(j, pieces)
		for i := range pieces {
			aux.terms[j][i].Curve += weight
		}
	}
	for range proximalSteps {
		copy(p.Linear, s.p.Linear)
		kernel.Axpy(-weight, aux.X(), p.Linear)
		if aux.solveOnce() != Optimal {
			break
		}
	}
	s.Work, s.Pivots = aux.Work, aux.Pivots
	copy(s.x, aux.x)
	s.restart()
}

// setSlackTerms confines the slacks to the rows' sides or, if the rows are elastic, charges them for leaving.
func (s *Solver) setSlackTerms() {
	for r := range s.m {
		lo, hi := s.p.Lo[r], s.p.Hi[r]
		s.SetBounds(s.n+r, lo, hi)
		if s.elastic {
			pieces := []Piece{{Lo: math.Inf(-1), Hi: lo, Slope: -1}, {Lo: lo, Hi: hi}, {Lo: hi, Hi: math.Inf(1), Slope: 1}}
			s.terms[s.n+r] = slices.DeleteFunc(pieces, func(p Piece) bool { return p.Lo == p.Hi })
		}
	}
}
