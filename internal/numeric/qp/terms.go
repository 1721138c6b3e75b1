package qp

import "math"

// A direction is +1 or −1.
type direction = float64

// pieceAt returns the piece of φⱼ into which x[j] moves in direction dir. If
// there is no room that way it returns the piece at that end, and false.
func (s *Solver) pieceAt(j int, dir direction) (Piece, bool) {
	pieces, x := s.terms[j], s.x[j]
	if dir > 0 {
		for _, p := range pieces {
			if p.Hi > x {
				return p, true
			}
		}
		return pieces[len(pieces)-1], false
	}
	for i := len(pieces) - 1; i >= 0; i-- {
		if pieces[i].Lo < x {
			return pieces[i], true
		}
	}
	return pieces[0], false
}

// segment is pieceAt cut at the nearest kinks, with the slope of those in the objective.
func (s *Solver) segment(j int, dir direction) (Piece, bool) {
	p, room := s.pieceAt(j, dir)
	if j >= s.n {
		return p, room
	}
	for i := range s.p.Kinks {
		k := &s.p.Kinks[i]
		if k.Weight[j] == 0 {
			continue
		}
		if c := k.Center[j]; s.x[j] > c || s.x[j] == c && dir > 0 {
			p.Lo = max(p.Lo, c)
		} else {
			p.Hi = min(p.Hi, c)
		}
	}
	for i := range s.p.Kinks {
		if k := &s.p.Kinks[i]; k.Row == Objective {
			p.Slope += k.slope(j, p.Lo)
		}
	}
	return p, room
}

// memberAt returns j as a member that moves in direction dir.
func (s *Solver) memberAt(j int, dir direction) member {
	v := member{j: j}
	v.Piece, _ = s.segment(j, dir)
	if j < s.n && s.p.H != nil {
		v.diagonal = s.p.H.Row(j)[j]
	}
	return v
}

// hold takes j out of the free set's index and records the slopes on its two sides.
func (s *Solver) hold(j int) {
	s.position[j] = -1
	x := s.x[j]
	s.left[j], s.right[j] = math.Inf(-1), math.Inf(1)
	if p, room := s.segment(j, -1); room {
		s.left[j] = p.derivative(x)
	}
	if p, room := s.segment(j, 1); room {
		s.right[j] = p.derivative(x)
	}
}

// sameColumn reports whether variable j has the same row coefficients in both pieces.
func (s *Solver) sameColumn(j int, a, b Piece) bool {
	if j < s.n {
		for i := range s.rowKinks {
			if k := &s.rowKinks[i]; k.slope(j, a.Lo) != k.slope(j, b.Lo) {
				return false
			}
		}
	}
	return true
}

// clamp brings the point within the terms, which may all have changed.
func (s *Solver) clamp() {
	s.setSlackTerms()
	plain := len(s.p.Kinks) == 0
	for j, pieces := range s.terms {
		first := &pieces[0]
		switch x := s.x[j]; {
		case x < first.Lo:
			s.x[j] = first.Lo
		case x > pieces[len(pieces)-1].Hi:
			s.x[j] = pieces[len(pieces)-1].Hi
		}
		switch x := s.x[j]; {
		case s.position[j] >= 0:
			s.left[j], s.right[j] = math.Inf(-1), math.Inf(1)
		case plain && x == first.Lo && x < first.Hi: // by far the commonest case
			s.left[j], s.right[j] = math.Inf(-1), first.derivative(x)
		case len(pieces) == 1 && first.Lo == first.Hi:
			s.left[j], s.right[j] = math.Inf(-1), math.Inf(1)
		default:
			s.hold(j)
		}
	}
	s.Work += int64(8 * len(s.terms))
}

// reconcile fits the point, the free set and the inverse to the terms.
func (s *Solver) reconcile() {
	s.clamp()
	if s.stale {
		s.refactor()
	}
	stale := false
	for i := len(s.free) - 1; i >= 0; i-- {
		v := &s.free[i]
		dir := 1.0 // towards the inside of the old piece
		if s.x[v.j] >= v.Hi {
			dir = -1
		}
		to, room := s.segment(v.j, dir)
		if !room {
			to, room = s.segment(v.j, -dir)
		}
		fits := s.sameColumn(v.j, v.Piece, to)
		switch {
		case room && fits && s.changePiece(i, to):
		case s.removable(i):
			s.remove(i)
		case fits && s.changePiece(i, to):
		default:
			v.Piece, stale = to, true
		}
	}
	if stale {
		s.refactor()
	}
}

// cross takes member i, which has reached the end of its piece, into the next
// one if the derivative is continuous there.
func (s *Solver) cross(i int, dir direction) bool {
	v := &s.free[i]
	if len(s.terms[v.j]) == 1 {
		return false
	}
	next, room := s.segment(v.j, dir)
	jump := math.Abs(next.derivative(s.x[v.j]) - v.derivative(s.x[v.j]))
	return room && jump <= s.dualTol*s.gScale && s.sameColumn(v.j, v.Piece, next) && s.changePiece(i, next)
}
