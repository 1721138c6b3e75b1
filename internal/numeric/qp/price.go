package qp

import (
	"math"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

// A candidate is a held variable and the rate at which moving it lowers the objective.
type candidate struct {
	j    int
	dir  direction
	gain float64
}

const (
	// batch is how many variables may be freed on one pricing, which costs O(nk) against their O(k²) each.
	batch = 4
	// maxStalls is the number of pivots without a move after which the point is perturbed.
	maxStalls = 30
)

// freeSome moves the most promising held variables, from a minimum over the free ones.
func (s *Solver) freeSome() Status {
	s.price()
	status := Optimal
	for _, c := range s.entering {
		if status == proceed && s.size() > quickInverse && s.stopped() {
			return Stopped
		}
		switch result := s.enter(c.j, c.dir); result {
		case Optimal:
		case proceed:
			status = proceed
		default:
			return result
		}
	}
	return status
}

// price fills s.entering with the best candidates, best first.
func (s *Solver) price() {
	s.entering = s.entering[:0]
	least := s.dualTol * s.gScale
	kinked := len(s.rowKinks) > 0
	left, right := s.left[:len(s.gradient)], s.right[:len(s.gradient)]
	for j, g := range s.gradient {
		up, down := -g-right[j], g+left[j]
		if kinked {
			up -= s.rowKinkSlope(j, s.x[j], s.y)
			down += s.rowKinkSlope(j, below(s.x[j]), s.y)
		}
		if up <= least && down <= least {
			continue
		}
		c := candidate{j, 1, up}
		if down > up {
			c = candidate{j, -1, down}
		}
		s.shortlist(c)
		if len(s.entering) == batch {
			least = s.entering[batch-1].gain
		}
	}
}

func (s *Solver) shortlist(c candidate) {
	if len(s.entering) < batch {
		s.entering = append(s.entering, c)
	} else if c.gain <= s.entering[batch-1].gain {
		return
	}
	i := len(s.entering) - 1
	for ; i > 0 && s.entering[i-1].gain < c.gain; i-- {
		s.entering[i] = s.entering[i-1]
	}
	s.entering[i] = c
}

// below returns the number just under x, at which a kink has its left slope.
func below(x float64) float64 { return math.Nextafter(x, math.Inf(-1)) }

// derivativeOf returns the derivative of the Lagrangian in v, in O(n) time.
func (s *Solver) derivativeOf(v *member) float64 {
	if v.j >= s.n {
		return v.Slope - s.y[v.j-s.n]
	}
	g := s.p.Linear[v.j] + v.derivative(s.x[v.j]) + s.rowKinkSlope(v.j, v.Lo, s.y)
	if s.p.H != nil {
		g += kernel.Dot(s.p.H.Row(v.j)[:s.n], s.X())
	}
	for r, y := range s.y {
		g += y * s.p.A.At(r, v.j)
	}
	return g
}

// enter moves the held variable j in direction dir, the free variables
// following at their minimum, until nothing more is gained. It returns Optimal
// if j turns out to have no reason to move.
func (s *Solver) enter(j int, dir direction) Status {
	status := Optimal
	for range s.n + s.m + 8 {
		if _, room := s.pieceAt(j, dir); !room || s.IsFree(j) {
			break
		}
		v := s.memberAt(j, dir)
		gain := -dir * s.derivativeOf(&v)
		if gain <= s.dualTol*s.gScale {
			break
		}
		w, d := s.eliminate(&v)
		end := v.Hi
		if dir < 0 {
			end = v.Lo
		}
		room, best := math.Abs(end-s.x[j]), gain/d
		length, blocker := s.ratioTest(w, -dir, min(room, best))
		if math.IsInf(length, 1) {
			if gain <= maxDualTol*s.gScale {
				break
			}
			if s.Pivots > s.evaluated { // the scale of the gradient has moved on, so the gain may be round-off
				return proceed
			}
			s.recordRay(j, dir, w)
			return Unbounded
		}
		status = proceed
		s.advance(w, -dir, length, blocker)
		s.x[j] = min(max(s.x[j]+dir*length, v.Lo), v.Hi)
		switch {
		case blocker < 0 && best < room:
			s.add(v, w, d)
		case blocker < 0:
			s.x[j] = end
			s.hold(j)
		case s.cross(blocker, math.Copysign(1, -dir*w[s.m+blocker])):
			s.hold(j)
		default:
			s.exchange(blocker, v, w, d)
			clear(s.residual[:s.size()])
			s.residual[s.m+blocker] = -dir * (gain - d*length)
			return s.descend(s.Pivots + int64(s.n+s.m))
		}
	}
	return status
}

func (s *Solver) recordRay(j int, dir direction, w []float64) {
	clear(s.ray)
	s.ray[j] = dir
	for i := range s.free {
		s.ray[s.free[i].j] = -dir * w[s.m+i]
	}
}
