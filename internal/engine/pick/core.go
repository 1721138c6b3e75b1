package pick

import (
	"cmp"
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/cell"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/order"
)

const (
	// A core has the coreSize most promising changes of stretch, and its search takes at most coreSteps steps.
	coreSize, coreSteps = 128, 150
	coresPerTurn        = 12
	// mostCouplings is the most factors and rows for which a core is cheap.
	mostCouplings = 250
)

// A core is the choice of stretches near a point, as a quadratic in binary variables.
// Use it where every variable has curvature of its own, as in a factor model.
//
// At the point's multipliers each variable alone has a best value in each stretch, and
// a reduced cost. The values chosen shift the k factors and rows by some u, which the
// variables inside their cells absorb at a cost of ½uᵀM⁻¹u. Here M = C + Σ aaᵀ/d, over
// those variables' columns a and curvatures d, and C is 1 for a factor and slack/multiplier
// for a row. It is exact until one of them reaches an end. Building a core costs O(nk²),
// and pricing a pair of changes O(1) however many variables follow, where a walk needs a fit.
type core struct {
	variables []variable
	choices   []choice
	gram      kernel.Matrix // of the choices' shifts, in the metric M⁻¹
	field     []float64     // per choice, its reduced cost plus its product with the shift so far
	taken     []int         // per variable with choices, the one in force
	tabuUntil []int         // per such variable, the step from which it may change again
	counts    tally

	value, least float64 // of the choices in force, and of the best so far; 0 at the point
	work         int64
}

// A choice is a change with its reduced cost. Its owner indexes core.taken.
type choice struct {
	change
	owner int
	cost  float64
	share float64 // of its stretch in the root
}

// hasCore reports whether a core describes the problem.
func (p *Picker) hasCore() bool {
	q := &p.problem.Objective
	if p.problem.Tail != nil || len(p.problem.Caps) > 0 || len(q.Target)+len(p.problem.Source.Rows) > mostCouplings {
		return false
	}
	for j, d := range q.Diagonal {
		if !(d > 0) && slices.ContainsFunc(p.variables[j].cells, func(c cell.Cell) bool { return !c.IsPoint() }) {
			return false
		}
	}
	return true
}

// exchange searches a few cores, and solves the best stretches of each. It goes on from
// the last point that was solved while that gains, and else kicks a good one.
func (p *Picker) exchange(work float64) {
	if len(p.elite) == 0 {
		p.plunge()
		return
	}
	end := p.Work + int64(work)
	for range coresPerTurn {
		if p.Work >= end || p.run.Over() {
			return
		}
		rng, from := p.rand(), p.fresh
		kicked := from == nil
		if kicked {
			from = p.parent(rng)
		}
		p.fresh = nil
		c := p.newCore(from)
		if c == nil {
			return
		}
		if kicked {
			c.kick(p.kicks, rng)
		}
		to := &point{x: slices.Clone(from.x), cell: slices.Clone(from.cell), y: from.y}
		for _, i := range c.search(rng) {
			made := &c.choices[i]
			to.x[made.j], to.cell[made.j] = made.x, made.cell
		}
		p.spend(c.work)
		if (kicked || c.least < 0) && p.try(to) && !kicked && p.fresh != nil && !improves(p.fresh.value, from.value) {
			p.fresh = nil
		}
	}
}

// newCore returns the core about a point that is best in its stretches, or nil if nothing can absorb a shift.
func (p *Picker) newCore(at *point) *core {
	c := &core{variables: p.variables, counts: newTally(p.problem.Limits)}
	for j, i := range at.cell {
		c.counts.add(&p.variables[j].cells[i], 1)
	}
	owners := map[int]int{}
	for _, o := range p.promising(at) {
		if _, known := owners[o.j]; !known {
			owners[o.j], c.taken = len(c.taken), append(c.taken, len(c.choices))
			c.choices = append(c.choices, choice{change: change{o.j, at.cell[o.j], at.x[o.j]}, owner: owners[o.j]})
		}
		o.owner = owners[o.j]
		c.choices = append(c.choices, o)
	}
	inverse, ok := p.stiffness(at)
	if !ok || len(c.choices) == 0 {
		return nil
	}
	m, k, factors := len(c.choices), inverse.Rows, len(p.problem.Objective.Target)
	shifts, forces := kernel.NewMatrix(m, k), kernel.NewMatrix(m, k)
	for i, o := range c.choices {
		shift, cells := shifts.Row(i), p.variables[o.j].cells
		p.coupling(shift, o.j)
		kernel.Scale(o.x-at.x[o.j], shift)
		for r := range p.problem.Source.Rows {
			shift[factors+r] += cells[o.cell].Value(r, o.x) - cells[at.cell[o.j]].Value(r, at.x[o.j])
		}
		c.field = append(c.field, o.cost)
	}
	c.gram, c.tabuUntil = kernel.NewMatrix(m, m), make([]int, len(c.taken))
	kernel.MulT(forces, shifts, inverse, 1)
	kernel.MulT(c.gram, forces, shifts, 1)
	p.spend(int64(m * k * (m + k) / 2))
	return c
}

// promising returns the changes of stretch that the root has a share in, and then
// those of least reduced cost, with the limits at the root's prices.
func (p *Picker) promising(at *point) []choice {
	f := p.forecast(at)
	var all []choice
	for j := range p.variables {
		v, first := &p.variables[j], len(all)
		f.curvature[j] = p.problem.Objective.Diagonal[j]
		for i := range v.cells {
			if v.stretchOf[i] == v.stretchOf[at.cell[j]] {
				continue
			}
			cost, x := f.visit(v, j, i)
			o := choice{change: change{j, i, x}, cost: cost, share: p.root.share[j][v.stretchOf[i]]}
			switch k := slices.IndexFunc(all[first:], func(c choice) bool { return v.stretchOf[c.cell] == v.stretchOf[i] }); {
			case k < 0:
				all = append(all, o)
			case cost < all[first+k].cost:
				all[first+k] = o
			}
		}
	}
	toll := func(j, i int) (sum float64) {
		for _, l := range p.variables[j].cells[i].Counts {
			sum += p.tolls[l]
		}
		return sum
	}
	scores := make([]float64, len(all))
	for i, o := range all {
		scores[i] = toll(o.j, at.cell[o.j]) - toll(o.j, o.cell) - o.cost
		if o.share > shareTolerance {
			scores[i] = math.MaxFloat64
		}
	}
	p.spend(f.work + int64(400*len(all)))
	return order.Gather(all, order.Largest(scores, min(coreSize, len(all))))
}

// coupling stores the coefficients of variable j in the factors, and then in the rows.
func (p *Picker) coupling(dst []float64, j int) {
	factors := len(p.problem.Objective.Target)
	clear(dst)
	if factors > 0 {
		copy(dst, p.problem.Objective.Factors.Row(j))
	}
	for r := range p.problem.Source.Rows {
		dst[factors+r] = p.problem.Rows.At(j, r)
	}
}

// stiffness returns M⁻¹.
func (p *Picker) stiffness(at *point) (_ kernel.Matrix, ok bool) {
	q, rows := &p.problem.Objective, p.problem.Source.Rows
	factors := len(q.Target)
	k := max(factors+len(rows), 1)
	m, column, near := kernel.NewMatrix(k, k), make([]float64, k), endTolerance*p.typicalMove(at)
	activity, most := make([]float64, len(rows)), make([]float64, len(rows))
	for j, x := range at.x {
		c := &p.variables[j].cells[at.cell[j]]
		p.coupling(column, j)
		for r := range rows {
			activity[r] += column[factors+r]*x + c.Value(r, x)
			slope, _ := c.Affine(r)
			column[factors+r] += slope
			if q.Diagonal[j] > 0 {
				most[r] += column[factors+r] * column[factors+r] / q.Diagonal[j]
			}
		}
		if min(x-c.Lo, c.Hi-x) > near {
			for a, v := range column {
				kernel.Axpy(v/q.Diagonal[j], column, m.Row(a))
			}
			p.spend(int64(k * (k + 20)))
		}
	}
	for a := range k {
		give := 1.0
		if r := a - factors; r >= 0 && r < len(rows) {
			slack, scale := max(min(activity[r]-rows[r].Lo, rows[r].Hi-activity[r]), 0), cmp.Or(most[r], 1)
			give = scale / primalRegularisation
			if slack < give*math.Abs(at.y[r]) || rows[r].Lo == rows[r].Hi {
				give = slack/cmp.Or(math.Abs(at.y[r]), math.Inf(1)) + primalRegularisation*scale
			}
		}
		m.Row(a)[a] += give
	}
	p.spend(int64(k*k*k + len(at.x)*(k+60*len(rows))))
	inverse := kernel.NewMatrix(k, k)
	if !kernel.Cholesky(m, 1) {
		return inverse, false
	}
	kernel.Team{Threads: 1}.CholeskyInverse(inverse, m)
	return inverse, true
}
