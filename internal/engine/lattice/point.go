package lattice

import "math"

// A point is where the search stands. The forms and the rules hold their values there.
type point struct {
	x         []float64
	in        []int // the piece of each variable
	objective float64
	passWork  int64 // of computing all values afresh
}

// A move takes a variable to a value in one of its pieces.
type move struct {
	j, piece int
	to       float64
}

func (s *Search) piece(j int) *piece { return &s.variables[j].pieces[s.in[j]] }

// place goes to the point of the cells that is nearest to x, on the steps or not.
func (s *Search) place(x []float64) {
	for j, v := range x {
		s.in[j] = s.variables[j].nearest(v)
		s.x[j] = s.piece(j).Clamp(v)
	}
	s.refresh()
}

// refresh computes all values afresh, which clears the round-off of many moves.
func (s *Search) refresh() {
	s.work += s.passWork
	s.objective = 0
	for i := range s.rules {
		s.rules[i].value, s.rules[i].tolerance = 0, 0
	}
	for j, x := range s.x {
		c, tolerance := s.piece(j), sumRoundOff
		if c.isContinuous() {
			tolerance = solvedRoundOff
		}
		s.objective += c.cost.at(x)
		for at, i := range s.variables[j].rules {
			r, term := &s.rules[i], c.terms[at]
			r.value += term.at(x)
			r.tolerance += tolerance*math.Abs(term.slope*x) + sumRoundOff*math.Abs(term.offset)
		}
	}
	for i := range s.forms {
		f := &s.forms[i]
		f.set(s.x)
		s.add(f.rule, f.value)
		if f.rule != inObjective {
			s.rules[f.rule].tolerance = solvedRoundOff * math.Abs(f.value)
		}
	}
}

func (s *Search) add(rule int, d float64) {
	if rule == inObjective {
		s.objective += d
	} else {
		s.rules[rule].value += d
	}
}

// apply makes a move, and returns the one that undoes it.
func (s *Search) apply(m move) (undo move) {
	v, x := &s.variables[m.j], s.x[m.j]
	from, to := s.piece(m.j), &v.pieces[m.piece]
	s.objective += to.cost.at(m.to) - from.cost.at(x)
	for at, i := range v.rules {
		s.rules[i].value += to.terms[at].at(m.to) - from.terms[at].at(x)
	}
	for i := range s.forms {
		change, work := s.forms[i].shift(m.j, x, m.to-x)
		s.add(s.forms[i].rule, change)
		s.work += work
	}
	s.work += variableWork + ruleWork*int64(len(v.rules))
	undo = move{m.j, s.in[m.j], x}
	s.x[m.j], s.in[m.j] = m.to, m.piece
	return undo
}

func (s *Search) feasible() bool {
	for i := range s.rules {
		if r := &s.rules[i]; r.miss(r.value) > 0 {
			return false
		}
	}
	return true
}

// charges returns the soft and the hard charge on all rules.
func (s *Search) charges() (soft, hard float64) {
	for i := range s.rules {
		r := &s.rules[i]
		excess := r.excess(r.value)
		soft += r.stiffness / 2 * excess * excess
		hard += r.charge(r.value)
	}
	s.work += ruleWork * int64(len(s.rules))
	return soft, hard
}
