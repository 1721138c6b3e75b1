package presolve

import (
	"cmp"
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/proof"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// implications restate the row rest + Σ M·z ≤ side without its huge coefficients M.
// Each setting of the binaries z leaves rest some room. The most room is a plain row.
// Any less is a row rest − slack ≤ room, with a limit that forbids the setting
// together with a slack that is not zero. So a switch at zero is enforced by
// branching, and not by a number that must be zero to twelve digits.
type implications struct {
	rest     model.Row // with no sides
	least    float64   // that rest can be, within the domains
	binaries []int
	rooms    []float64 // per setting, in which bit k is binaries[k]
}

// implications returns nil unless r has one side, and a few binaries with huge coefficients.
func (s *switches) implications(r *model.Row) *implications {
	sign, side := 1.0, r.Hi
	if math.IsInf(side, 1) {
		sign, side = -1, -r.Lo
	}
	ordinary := s.ordinaryCoef(r)
	if r.Abs != nil || math.IsInf(r.Lo, 0) == math.IsInf(r.Hi, 0) || s.centers > maxCenters {
		return nil
	}
	m, used := &implications{rest: model.Row{Name: r.Name, Lo: math.Inf(-1)}}, []proof.Ball{{}}
	var least proof.Ball
	for k, a := range r.Coef {
		j := r.Variable(k)
		switch a *= sign; {
		case a == 0:
		case math.Abs(a) < hugeRatio*ordinary:
			m.rest.Index, m.rest.Coef = append(m.rest.Index, j), append(m.rest.Coef, a)
			least = least.Add(proof.Exact(lowEnd(s.Domain(j), a)).Times(a))
		case len(m.binaries) == maxHuge:
			return nil
		default:
			m.binaries = append(m.binaries, j)
			for _, without := range used {
				used = append(used, without.Add(proof.Exact(a)))
			}
		}
	}
	if m.binaries == nil {
		return nil
	}
	for _, u := range used {
		m.rooms = append(m.rooms, room(side, u))
	}
	m.least = least.Lo()
	s.centers += len(used) * s.Dim
	return m
}

// ordinaryCoef returns the size beside which a binary's coefficient may be huge:
// the largest of another kind of variable, or the least in a row of binaries.
func (s *switches) ordinaryCoef(r *model.Row) float64 {
	largest, least := 0.0, math.Inf(1)
	for k, a := range r.Coef {
		if !s.binary[r.Variable(k)] {
			largest = max(largest, math.Abs(a))
		} else if a != 0 {
			least = min(least, math.Abs(a))
		}
	}
	return cmp.Or(largest, least)
}

// lowEnd returns the end of d at which a·x is least.
func lowEnd(d sets.Domain, a float64) float64 {
	if a > 0 {
		return d.Hull().Lo
	}
	return d.Hull().Hi
}

// addTo adds the rows, limits and slacks to p.
func (m *implications) addTo(p *model.Problem) {
	most := m.rest
	most.Hi = slices.Max(m.rooms)
	p.Rows = append(p.Rows, most)
	for setting, room := range m.rooms {
		if room == most.Hi {
			continue
		}
		// A binary counts when it is as in the setting, and not all may count.
		l := model.Limit{Name: m.rest.Name, Index: slices.Clone(m.binaries), Center: make([]float64, p.Dim)}
		for k, z := range m.binaries {
			l.Center[z] = float64(1 - setting>>k&1)
		}
		switch {
		case room < m.least: // the setting is impossible
		case room == 0 && m.least == 0 && len(m.rest.Index) == 1: // the variable is its own slack
			l.Index = append(l.Index, m.rest.Index[0])
		default:
			// The slack's bound lets a tree relax the limit as tightly as the stated row did.
			row, unit := m.rest, largestCoef(&m.rest)
			reach := quotientUp(proof.Exact(most.Hi).Add(proof.Exact(-room)).Hi(), unit)
			if reach > maxReach {
				reach = math.Inf(1)
			}
			row.Index, row.Coef = append(slices.Clip(row.Index), p.Dim), append(slices.Clip(row.Coef), -unit)
			row.Hi = room
			l.Index = append(l.Index, p.Dim)
			p.Rows, p.Domains = append(p.Rows, row), append(p.Domains, sets.Between(0, reach))
			p.Dim++
		}
		l.Max = len(l.Index) - 1
		p.Limits = append(p.Limits, l)
	}
}
