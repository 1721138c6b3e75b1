package linear

import (
	"slices"

	"github.com/ellzero/ellzero/internal/numeric/lp"
)

// A oneSided switch has x between 0 and end, tied to z by the given row.
type oneSided struct {
	x, z, row int
	end       float64
}

// relaxation returns a solver for the program. After the program's columns it
// has one for each one-sided switch: its excess e = z − x/end. Costs and limits
// take x/end + e for z, which is then basic until it is branched on. So x moves
// from bound to bound in one step, and the basis stays as small as without switches.
func (p *program) relaxation() *lp.Solver {
	r := p.plain()
	var basic []int
	sided := make(map[int]int, len(p.oneSided))
	for k, s := range p.oneSided {
		r.Rows[s.row] = lp.Row{Index: []int{s.x, s.z, p.excess(k)}, Value: []float64{1, -s.end, s.end}}
		r.Cost, r.Lower, r.Upper = append(r.Cost, p.cost[s.z]), append(r.Lower, 0), append(r.Upper, 1)
		r.Cost[s.x] += p.cost[s.z] / s.end
		r.Cost[s.z], sided[s.z], basic = 0, k, append(basic, s.z)
	}
	for _, i := range p.countRows {
		row := &r.Rows[i]
		row.Index, row.Value = slices.Clone(row.Index), slices.Clone(row.Value)
		for at, z := range p.rows[i].Index {
			if k, found := sided[z]; found {
				row.Index[at] = p.excess(k)
				row.Index, row.Value = append(row.Index, p.oneSided[k].x), append(row.Value, 1/p.oneSided[k].end)
			}
		}
	}
	solver := lp.New(r)
	if basic != nil {
		solver.Prefer(basic)
	}
	return solver
}

// excess returns the solver's column for the excess of a one-sided switch.
func (p *program) excess(k int) int { return len(p.cost) + k }

// plain returns the program as it stands, in slices of its own but for the rows' entries.
func (p *program) plain() lp.Problem {
	r := lp.Problem{Cost: slices.Clone(p.cost), Lower: slices.Clone(p.lo), Upper: slices.Clone(p.hi), Rows: make([]lp.Row, len(p.rows))}
	for i, row := range p.rows {
		r.Rows[i] = lp.Row{Index: row.Index, Value: row.Coef, Lo: row.Lo, Hi: row.Hi}
	}
	return r
}

// withoutSwitches returns a solver in which the switches are zero and in no row.
func (p *program) withoutSwitches() *lp.Solver {
	r := p.plain()
	for _, s := range p.switches {
		r.Upper[s.z] = 0
		for _, i := range p.rowsOf[s.z] {
			r.Rows[i] = lp.Row{}
		}
	}
	return lp.New(r)
}
