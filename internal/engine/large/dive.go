package large

import (
	"cmp"
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/cell"
)

// A decision narrows one variable's cells, in one of two ways that together lose nothing.
type decision struct {
	j           int
	first, then []cell.Plain
	doubt       float64 // how far the relaxation is from first, from 0 to 1
}

// A dive decides the least doubtful half of the open decisions and solves again, until
// none is left. After a setback it decides fewer at once, then one the other way,
// and then goes back a step. Use it where rows defeat a rounding in one go.
type dive struct {
	*solver
	setbacks int
}

// descend goes on from r, the relaxation of a pattern, and reports whether the dive is over.
func (d *dive) descend(open pattern, r *relaxation, batch int) bool {
	decisions := d.decisions(open, r)
	doubtful := slices.IndexFunc(decisions, func(one decision) bool { return one.doubt > decided })
	if doubtful < 0 {
		if done := d.settle(d.round(open, r, above(decided))); done || decisions == nil {
			return done
		}
		doubtful = 0
	}
	decisions = decisions[doubtful:]
	for batch = min(batch, (len(decisions)+1)/2); batch > 1; batch = max(batch/4, 1) {
		if d.try(open, decisions[:batch]) {
			return true
		}
	}
	one := decisions[0]
	return d.try(open, []decision{one}) || d.try(open, []decision{{j: one.j, first: one.then}})
}

func (d *dive) try(open pattern, decisions []decision) bool {
	open = d.decide(open, decisions)
	if r := d.indicated(open, d.prices); d.solve(r, relaxedTolerance) && d.descend(open, r, 2*len(decisions)) {
		return true
	}
	d.setbacks++
	return d.setbacks >= maxSetbacks || d.halted()
}

// decisions lists, the least doubtful first, the toggles and the values that lie in a gap. A toggle
// that is off is left open for as long as others are in doubt, for it may have to make up for them.
func (s *solver) decisions(open pattern, r *relaxation) []decision {
	var list []decision
	shares := s.shares(r)
	for j, cells := range open {
		v := r.x[j]
		if len(cells) == 1 && !s.run.Problem.IsInteger(j) {
			continue
		}
		if t := s.toggleOf(j, cells); t.off == nil {
			if d, found := s.acrossGap(j, cells, v); found {
				list = append(list, d)
			}
		} else if shares[j] > 0 {
			list = append(list, decision{j, t.on, []cell.Plain{*t.off}, max(1-shares[j], 2*decided)})
		} else {
			list = append(list, decision{j, []cell.Plain{*t.off}, t.on, 0})
		}
	}
	slices.SortStableFunc(list, func(a, b decision) int { return cmp.Compare(a.doubt, b.doubt) })
	return list
}

// acrossGap returns the decision between the values below v and those above it, if v is not one itself.
func (s *solver) acrossGap(j int, cells []cell.Plain, v float64) (decision, bool) {
	down, up := v, v
	if s.run.Problem.IsInteger(j) {
		down, up = math.Floor(v), math.Floor(v)+1
	}
	var below, over []cell.Plain
	for _, c := range cells {
		if c.Lo <= down {
			below = append(below, between(c, c.Lo, min(c.Hi, down)))
		}
		if c.Hi >= up {
			over = append(over, between(c, max(c.Lo, up), c.Hi))
		}
	}
	_, down = hull(below)
	up, _ = hull(over)
	part := (v - down) / (up - down)
	if below == nil || over == nil || !(part > 0) {
		return decision{}, false
	}
	if part > 0.5 {
		return decision{j, over, below, 1 - part}, true
	}
	return decision{j, below, over, part}, true
}

// decide returns the pattern after the decisions, of which it skips those that would overfill a
// limit. A limit that is full turns its other toggles off, which leaves the relaxation an interior.
func (s *solver) decide(open pattern, decisions []decision) pattern {
	open = slices.Clone(open)
	counts := s.forcedBy(open)
	full := func(l int) bool { return counts[l] >= s.choices.Counts[l].Max }
	for k, d := range decisions {
		before, after := cell.Plain{Counts: certain(open[d.j])}, cell.Plain{Counts: certain(d.first)}
		if worse, _ := s.effect(counts, &before, &after); !worse || k == 0 {
			tally(counts, &before, -1)
			tally(counts, &after, 1)
			open[d.j] = d.first
		}
	}
	for j, cells := range open {
		if len(cells) == 1 {
			continue
		}
		kept := certain(cells)
		overfills := func(c cell.Plain) bool {
			return slices.ContainsFunc(c.Counts, func(l int) bool { return full(l) && !slices.Contains(kept, l) })
		}
		if left := slices.DeleteFunc(slices.Clone(cells), overfills); len(left) > 0 {
			open[j] = left
		}
	}
	return open
}

// forcedBy returns, per limit, the number of variables that count whichever open cell they take.
func (s *solver) forcedBy(open pattern) []int {
	counts := make([]int, len(s.choices.Counts))
	for _, cells := range open {
		tally(counts, &cell.Plain{Counts: certain(cells)}, 1)
	}
	return counts
}
