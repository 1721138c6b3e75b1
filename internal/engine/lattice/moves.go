package lattice

import "math"

// The focus is the variable whose moves are being priced.
type focus struct {
	j                      int
	slope, curvature       float64   // of the objective's forms
	capSlope, capCurvature []float64 // of each cap
	change                 []float64 // in each of its rules, under the last move priced
	options                []move
}

// look puts the focus on variable j. It holds until a move is made.
func (s *Search) look(j int) {
	s.j, s.slope, s.curvature = j, 0, 0
	for i := range s.forms {
		f := &s.forms[i]
		slope := f.slope(j, s.x[j])
		if f.rule == inObjective {
			s.slope, s.curvature = s.slope+slope, s.curvature+f.curvature[j]
		} else {
			s.capSlope[f.rule], s.capCurvature[f.rule] = slope, f.curvature[j]
		}
		s.work += callWork + int64(len(f.image))
	}
}

// ruleSlope returns the slope, in piece c, of the focus's rule at the given position.
func (s *Search) ruleSlope(c *piece, at int) float64 {
	if at < len(s.capSlope) {
		return s.capSlope[at]
	}
	return c.terms[at].slope
}

// cost returns what a move of the focus adds to the objective, and sets change.
// It is exact, but that a tail counts by its tangent.
func (s *Search) cost(m move) float64 {
	v, x := &s.variables[m.j], s.x[m.j]
	from, to, t := s.piece(m.j), &v.pieces[m.piece], m.to-x
	for at, slope := range s.capSlope {
		s.change[at] = t * (slope + s.capCurvature[at]*t/2)
	}
	for at := len(s.capSlope); at < len(v.rules); at++ {
		s.change[at] = to.terms[at].at(m.to) - from.terms[at].at(x)
	}
	s.work += variableWork + ruleWork*int64(len(v.rules))
	return t*(s.slope+s.curvature*t/2) + to.cost.at(m.to) - from.cost.at(x)
}

// softCost is cost with the change in the soft charges.
func (s *Search) softCost(m move) float64 {
	cost := s.cost(m)
	for at, i := range s.variables[m.j].rules {
		cost += s.rules[i].soft(s.change[at])
	}
	return cost
}

// response returns about the best move of the focus into piece k under the soft
// charges: Newton's step from the nearest point of the piece, rounded.
func (s *Search) response(k int) move {
	v := &s.variables[s.j]
	c := &v.pieces[k]
	m := move{s.j, k, c.Clamp(s.x[s.j])}
	if c.IsPoint() {
		return m
	}
	s.cost(m)
	slope, curvature := s.slope+c.cost.slope+s.curvature*(m.to-s.x[s.j]), v.curvature
	for at, i := range v.rules {
		r := &s.rules[i]
		if excess := r.excess(r.value + s.change[at]); excess != 0 || r.lo == r.hi {
			a := s.ruleSlope(c, at)
			slope, curvature = slope+r.stiffness*excess*a, curvature+r.stiffness*a*a
		}
	}
	if to := c.Nearest(m.to - slope/curvature); math.Abs(to) <= farthest {
		m.to = to
	}
	return m
}

// neighbour returns the least move of the focus upwards (+1) or downwards (−1):
// one step, or to the near end of the next piece. It stays put if there is none.
func (s *Search) neighbour(direction int) move {
	x, k, pieces := s.x[s.j], s.in[s.j], s.variables[s.j].pieces
	for ; k >= 0 && k < len(pieces); k += direction {
		c := &pieces[k]
		to := c.Clamp(x)
		if to == x {
			to = c.Nearest(x + float64(direction)*c.Step.Size)
		}
		if to != x {
			return move{s.j, k, to}
		}
	}
	return move{s.j, s.in[s.j], x}
}

// listOptions returns the moves of the focus that are worth pricing: to its
// neighbours, into each piece nearby, and as far in its own as the rules allow or ask.
func (s *Search) listOptions() []move {
	s.options = s.options[:0]
	s.addOption(s.neighbour(+1))
	s.addOption(s.neighbour(-1))
	own, pieces := s.in[s.j], s.variables[s.j].pieces
	for k := max(own-nearPieces, 0); k < min(own+nearPieces+1, len(pieces)); k++ {
		s.addOption(s.response(k))
	}
	if c := &pieces[own]; !c.IsPoint() {
		lo, hi := s.reach(c)
		if lo <= hi {
			best := c.Nearest(s.x[s.j] - (s.slope+c.cost.slope)/s.variables[s.j].curvature)
			s.addOption(move{s.j, own, min(max(best, lo), hi)})
		}
		if lo > s.x[s.j] {
			s.addOption(move{s.j, own, lo})
		}
		if hi < s.x[s.j] {
			s.addOption(move{s.j, own, hi})
		}
	}
	return s.options
}

func (s *Search) addOption(m move) {
	if m.to == s.x[m.j] || !(math.Abs(m.to) <= farthest) {
		return
	}
	for _, listed := range s.options {
		if listed == m {
			return
		}
	}
	s.options = append(s.options, m)
}

// reach returns the least and the greatest value of the focus's piece c that each of
// its rules allows, or the nearest that c has. They cross if no value meets all.
func (s *Search) reach(c *piece) (lo, hi float64) {
	lo, hi = math.Inf(-1), math.Inf(1)
	rules := s.variables[s.j].rules
	for at, i := range rules {
		r, a := &s.rules[i], s.ruleSlope(c, at)
		if a == 0 {
			continue
		}
		down, up := (r.lo-r.tolerance/2-r.value)/a, (r.hi+r.tolerance/2-r.value)/a
		lo, hi = max(lo, min(down, up)), min(hi, max(down, up))
	}
	s.work += variableWork + ruleWork*int64(len(rules))
	return c.Ceil(s.x[s.j] + lo), c.Floor(s.x[s.j] + hi)
}
