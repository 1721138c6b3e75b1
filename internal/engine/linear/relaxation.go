package linear

import (
	"slices"

	"github.com/ellzero/ellzero/internal/numeric/lp"
)

// A variableBound is an indicator with x between 0 and end, tied to z by the given row.
type variableBound struct {
	x, z, row int
	end       float64
}

// relaxation returns a solver for the program. After the program's columns it
// has one for each variable bound: its surplus e = z − x/end. Costs and limits
// take x/end + e for z, which is then basic until it is branched on. So x moves
// from bound to bound in one step, and the basis stays as small as without indicators.
// That is the aim of Schrage, "Implicit representation of variable upper bounds in linear programming".
func (p *program) relaxation() *lp.Solver {
	r := p.plain()
	var basic []int
	boundOf := make(map[int]int, len(p.variableBounds))
	for k, vb := range p.variableBounds {
		r.Rows[vb.row] = lp.Row{Index: []int{vb.x, vb.z, p.surplus(k)}, Value: []float64{1, -vb.end, vb.end}}
		r.Cost, r.Lower, r.Upper = append(r.Cost, p.cost[vb.z]), append(r.Lower, 0), append(r.Upper, 1)
		r.Cost[vb.x] += p.cost[vb.z] / vb.end
		r.Cost[vb.z], boundOf[vb.z], basic = 0, k, append(basic, vb.z)
	}
	for _, i := range p.countRows {
		row := &r.Rows[i]
		row.Index, row.Value = slices.Clone(row.Index), slices.Clone(row.Value)
		for at, z := range p.rows[i].Index {
			if k, found := boundOf[z]; found {
				row.Index[at] = p.surplus(k)
				row.Index, row.Value = append(row.Index, p.variableBounds[k].x), append(row.Value, 1/p.variableBounds[k].end)
			}
		}
	}
	solver := lp.New(r)
	if basic != nil {
		solver.Prefer(basic)
	}
	return solver
}

// multipliers sets y to the last solve's multipliers, for the plain program and with
// the signs of package proof. The solver's rows are rounded, so nothing is proved on them.
//
// A variable bound's multiplier is the reduced cost of its surplus, per unit of x.
// While z is open it also moves to z what x can spare of its own, which leaves the
// bound as it is and shows what it costs to turn z on or off.
func (b *box) multipliers(y []float64) {
	for i, t := range b.solver.Y() {
		y[i] = -t
	}
	reduced := b.solver.Reduced()
	for k, vb := range b.variableBounds {
		price := max(reduced[b.surplus(k)], 0)
		slope, far := reduced[vb.x]*vb.end, b.lo[vb.x]+b.hi[vb.x]
		if b.lo[vb.z] < b.hi[vb.z] && (slope > 0 || far/vb.end >= 1) {
			price -= min(slope, price)
		}
		y[vb.row] = price / vb.end
	}
}

// surplus returns the solver's column for the surplus of a variable bound.
func (p *program) surplus(k int) int { return len(p.cost) + k }

// plain returns the program as it stands, in slices of its own but for the rows' entries.
func (p *program) plain() lp.Problem {
	r := lp.Problem{Cost: slices.Clone(p.cost), Lower: slices.Clone(p.lo), Upper: slices.Clone(p.hi), Rows: make([]lp.Row, len(p.rows))}
	for i, row := range p.rows {
		r.Rows[i] = lp.Row{Index: row.Index, Value: row.Coef, Lo: row.Lo, Hi: row.Hi}
	}
	return r
}

// withoutIndicators returns a solver in which the indicators are zero and in no row.
func (p *program) withoutIndicators() *lp.Solver {
	r := p.plain()
	for _, ind := range p.indicators {
		r.Upper[ind.z] = 0
		for _, i := range p.rowsOf[ind.z] {
			r.Rows[i] = lp.Row{}
		}
	}
	return lp.New(r)
}
