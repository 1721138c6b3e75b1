package presolve

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/proof"
	"github.com/ellzero/ellzero/model"
)

// A count is a row of binaries, read as a limit on how many members are away from their centers.
type count struct {
	row      int
	members  []member
	min, max int
}

// A member is a variable that a count counts, through its switches or as a binary itself.
type member struct {
	j      int
	center float64
	// spare is the group of a variable that may be counted while at its center, as
	// x ≤ M·z allows z = 1 at x = 0. It is nil for any other.
	spare *group
}

// readCounts returns the counts that hold switches. One that no limit can state
// keeps its groups in the problem, and the counts are then read again without them.
func (s *switches) readCounts() []*count {
	for {
		var counts []*count
		uses := map[*group]int{}
		for _, i := range s.tallies {
			for _, g := range s.groupsIn(i) {
				uses[g]++
			}
		}
		complete := true
		for _, i := range s.tallies {
			groups := s.groupsIn(i)
			if groups == nil {
				continue
			}
			c := s.readCount(i, 1, groups, uses)
			if c == nil {
				c = s.readCount(i, -1, groups, uses)
			}
			if c != nil {
				counts = append(counts, c)
				continue
			}
			for _, g := range groups {
				s.groups[g.x], complete = nil, false
			}
		}
		if complete {
			return counts
		}
	}
}

// groupsIn returns the groups that have a switch in row i, in the order of their variables.
func (s *switches) groupsIn(i int) []*group {
	var groups []*group
	for _, j := range variables(nil, &s.Rows[i]) {
		if g := s.groupOf(j); g != nil {
			groups = append(groups, g)
		}
	}
	slices.SortFunc(groups, func(a, b *group) int { return a.x - b.x })
	return slices.Compact(groups)
}

// readCount reads sign times row i as a constant plus the number of members away
// from their centers, or returns nil. uses says in how many counts each group is.
func (s *switches) readCount(i int, sign float64, groups []*group, uses map[*group]int) *count {
	r, c := &s.Rows[i], &count{row: i}
	unit, coef, constant := largestCoef(r), map[int]float64{}, 0.0
	for k, a := range r.Coef {
		j := r.Variable(k)
		if coef[j] = sign * a / unit; coef[j] != 0 && s.groupOf(j) == nil {
			c.members = append(c.members, member{j: j, center: max(0, -coef[j])})
			constant += min(0, coef[j])
		}
	}
	for _, g := range groups {
		shares := g.sum(func(z int) proof.Ball { return proof.Exact(coef[z]) })
		low := slices.Min(shares)
		constant += low
		if low == slices.Max(shares) {
			continue
		}
		m := member{j: g.x, center: g.states[slices.Index(shares, low)].values[0].Lo}
		if !g.isStep(shares, m.center, low, low+1) {
			return nil
		}
		if g.wideAt(m.center) >= 0 {
			m.spare = g
		}
		c.members = append(c.members, m)
	}
	lo, hi := r.Lo, r.Hi
	if sign < 0 {
		lo, hi = -hi, -lo
	}
	lo = max(math.Ceil(-quotientUp(-lo, unit))-constant, 0)
	hi = min(math.Floor(quotientUp(hi, unit))-constant, float64(len(c.members)))
	// A minimum is met by turning spare switches on, which must change nothing else.
	dear := func(m member) bool { return m.spare != nil && (m.spare.cost > 0 || uses[m.spare] > 1) }
	if lo > hi || lo > 0 && slices.ContainsFunc(c.members, dear) {
		return nil
	}
	c.min, c.max = int(lo), int(hi)
	return c
}

// limits states the count. Spare switches can all be on, so the other members owe only the rest of the minimum.
func (c *count) limits(p *model.Problem) []model.Limit {
	all := model.Limit{Name: p.RowName(c.row), Max: c.max}
	var firm []int
	for _, m := range c.members {
		all.Index = append(all.Index, m.j)
		if m.spare == nil {
			firm = append(firm, m.j)
		}
		if m.center != 0 {
			if all.Center == nil {
				all.Center = make([]float64, p.Dim)
			}
			all.Center[m.j] = m.center
		}
	}
	switch owed := c.min - (len(c.members) - len(firm)); {
	case len(c.members) == 0:
		return nil
	case len(firm) == len(c.members):
		all.Min = owed
	case owed > 0:
		return []model.Limit{all, {Name: all.Name, Index: firm, Center: all.Center, Min: owed, Max: model.Unlimited}}
	}
	return []model.Limit{all}
}

// pad turns spare switches on until the count has its minimum.
func (c *count) pad(x []float64) {
	short := c.min
	for _, m := range c.members {
		if x[m.j] != m.center {
			short--
		}
	}
	for _, m := range c.members {
		if g := m.spare; short > 0 && g != nil && x[m.j] == m.center {
			g.set(x, g.states[g.wideAt(m.center)])
			short--
		}
	}
}
