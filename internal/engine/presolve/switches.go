package presolve

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/engine/cell"
	"github.com/ellzero/ellzero/internal/numeric/sparse"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// The owner of a variable that is no switch: one that no link has claimed, and one that none may.
const (
	unclaimed = -1
	barred    = -2
)

// switches sorts a problem's binaries and rows.
type switches struct {
	*model.Problem
	binary  []bool
	owner   []int    // per variable, the one that it switches, or else negative
	groups  []*group // per variable; nil if it has no switches
	tallies []int    // the rows that count binaries
	centers int      // the entries that implications have taken
}

// findSwitches returns nil if p has no binaries.
func findSwitches(p *model.Problem) *switches {
	s := &switches{Problem: p, binary: make([]bool, p.Dim)}
	for j := range s.binary {
		s.binary[j] = isBinary(p.Domain(j), p.IsInteger(j))
	}
	if !slices.Contains(s.binary, true) {
		return nil
	}
	s.owner, s.groups = slices.Repeat([]int{unclaimed}, p.Dim), make([]*group, p.Dim)
	for _, i := range s.claimByLinks() {
		s.sortBinaryRow(i)
	}
	s.barByLimits()
	s.barByObjective()
	for j, g := range s.groups {
		if g != nil && !s.settle(g) {
			s.groups[j] = nil
		}
	}
	return s
}

func isBinary(d sets.Domain, integer bool) bool {
	if integer {
		hull := d.Hull()
		return hull.Lo > -1 && hull.Hi < 2
	}
	return len(d) > 0 && !slices.ContainsFunc(d, func(in sets.Interval) bool { return in.Lo != in.Hi || in.Lo != 0 && in.Lo != 1 })
}

// groupOf returns the group of which j is a switch, or nil.
func (s *switches) groupOf(j int) *group {
	if s.owner[j] < 0 {
		return nil
	}
	return s.groups[s.owner[j]]
}

// variables appends the variables that a row's linear part holds.
func variables(list []int, r *model.Row) []int {
	for k, a := range r.Coef {
		if a != 0 {
			list = append(list, r.Variable(k))
		}
	}
	return list
}

func (s *switches) bar(list []int) {
	for _, j := range list {
		s.owner[j] = barred
	}
}

// barWeighted bars the variables that l, which may be nil, weighs.
func (s *switches) barWeighted(l *sets.L1) {
	if l == nil {
		return
	}
	for j, w := range l.Weights {
		if w != 0 {
			s.owner[j] = barred
		}
	}
}

// claimByLinks gives each row of binaries and one other variable to that
// variable's group. It returns the rows that hold only binaries.
func (s *switches) claimByLinks() (binaryRows []int) {
	var all, others []int
	for i := range s.Rows {
		r := &s.Rows[i]
		all = variables(all[:0], r)
		others = slices.DeleteFunc(append(others[:0], all...), func(j int) bool { return s.binary[j] })
		switch {
		case r.Abs != nil || len(others) > 1:
			s.bar(all)
			s.barWeighted(r.Abs)
		case len(all) == len(others):
		case len(others) == 0:
			binaryRows = append(binaryRows, i)
		default:
			s.claim(others[0], i, all)
		}
	}
	return binaryRows
}

func (s *switches) claim(x, link int, all []int) {
	if s.groups[x] == nil {
		s.groups[x] = &group{x: x}
	}
	s.groups[x].rows = append(s.groups[x].rows, link)
	for _, j := range all {
		if j != x && (s.owner[j] == unclaimed || s.owner[j] == x) {
			s.owner[j] = x
		} else {
			s.owner[j] = barred
		}
	}
}

// sortBinaryRow finds row i to be within one group, a count, or else a bar to its binaries.
func (s *switches) sortBinaryRow(i int) {
	r := &s.Rows[i]
	all, unit := variables(nil, r), largestCoef(r)
	switch g := s.groupOf(all[0]); {
	case g != nil && !slices.ContainsFunc(all, func(j int) bool { return s.owner[j] != g.x }):
		g.rows = append(g.rows, i)
	case !slices.ContainsFunc(r.Coef, func(a float64) bool { return a != 0 && math.Abs(a) != unit }):
		s.tallies = append(s.tallies, i)
	default:
		s.bar(all)
	}
}

func largestCoef(r *model.Row) float64 { return max(slices.Max(r.Coef), -slices.Min(r.Coef)) }

// barByLimits keeps the binaries that a limit counts, so that it counts what it did.
func (s *switches) barByLimits() {
	for _, l := range s.Limits {
		if l.Index == nil {
			s.owner = slices.Repeat([]int{barred}, s.Dim)
		}
		s.bar(l.Index)
	}
}

// barByObjective keeps the binaries in which the objective is not linear.
func (s *switches) barByObjective() {
	q := s.Objective.(*model.Quadratic)
	s.barWeighted(cell.L1Penalty(s.Problem))
	s.barWeighted(&sets.L1{Weights: q.Diagonal})
	if h := sparse.Of(q.Q); h != nil {
		h.DoNonZero(func(i, j int, _ float64) { s.owner[i], s.owner[j] = barred, barred })
	} else if q.Q != nil {
		s.barByColumns(q.Q)
	}
	if q.F != nil {
		s.barByColumns(q.F)
	}
}

func (s *switches) barByColumns(m mat.Matrix) {
	rows, _ := m.Dims()
	for j := range s.owner {
		for i := 0; i < rows && s.owner[j] >= 0; i++ {
			if m.At(i, j) != 0 {
				s.owner[j] = barred
			}
		}
	}
}

// settle leaves g the rows whose binaries are all its own, and reports whether
// it can be reduced. A row that stays in the problem keeps its binaries there.
func (s *switches) settle(g *group) bool {
	stays := func(i int) bool {
		all := variables(nil, &s.Rows[i])
		foreign := slices.ContainsFunc(all, func(j int) bool { return j != g.x && s.owner[j] != g.x })
		if foreign {
			s.bar(all)
		}
		return foreign
	}
	for before := -1; before != len(g.rows); {
		before = len(g.rows)
		g.rows = slices.DeleteFunc(g.rows, stays)
	}
	for _, i := range g.rows {
		g.switches = variables(g.switches, &s.Rows[i])
	}
	slices.Sort(g.switches)
	g.switches = slices.DeleteFunc(slices.Compact(g.switches), func(j int) bool { return j == g.x })
	return len(g.rows) > 0 && len(g.switches) <= maxSwitches && g.listStates(s.Problem) && g.readCost(s.Problem)
}
