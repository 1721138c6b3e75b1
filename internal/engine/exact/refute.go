package exact

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/miqp"
	"github.com/ellzero/ellzero/internal/engine/proof"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/qp"
)

// Rules that clash by counting, such as eleven groups with ten holdings, take a
// tree for ever to refute. One weighted sum of the rules does it: if its least
// value over all cells is still a violation, no point meets them all. The
// weights are the duals of a small LP over convex combinations of such least points.
//
// The sum is a surrogate constraint (Glover, "Surrogate constraints"), and the LP
// is solved by column generation (Dantzig and Wolfe, "Decomposition principle for
// linear programs"). It is tried once, if the root gives no point. A round costs a
// pass over the rows and a warm solve.

const (
	refutationRounds = 600
	// maxRefuted is the most rules, covers included, for which weights are sought.
	maxRefuted = 300
)

// A refutation holds the rules: the rows, then the limits, then the covers.
type refutation struct {
	*miqp.Problem
	checked     *proof.QP
	lo, hi      []float64 // per rule
	least, most []float64 // per variable
	covers      []cover
	work        int64
}

// A cover is a row's variables, of which some must count towards a limit for the row to hold.
type cover struct{ row, limit int }

// refute returns +Inf if it can prove that p has no feasible point, or else no bound, and the work that took.
func refute(p *miqp.Problem, checked *proof.QP, stop func() bool) (bound proof.Bound, work int64) {
	f := &refutation{Problem: p, checked: checked, lo: slices.Clone(p.Lo), hi: slices.Clone(p.Hi), least: checked.Lower, most: checked.Upper}
	if len(p.Limits) == 0 || len(p.Lo)+len(p.Limits) > maxRefuted || math.IsInf(kernel.MaxAbs(f.least)+kernel.MaxAbs(f.most), 1) {
		return bound, 0
	}
	for _, limit := range p.Limits {
		f.lo, f.hi = append(f.lo, float64(limit.Min)), append(f.hi, float64(limit.Max))
	}
	for l := range p.Limits {
		for r := 0; r < len(p.Lo) && len(f.lo) < maxRefuted && !stop(); r++ {
			if need := max(f.needed(r, l, 1, p.Lo[r]), f.needed(r, l, -1, -p.Hi[r])); need > 0 {
				f.covers, f.lo, f.hi = append(f.covers, cover{r, l}), append(f.lo, float64(need)), append(f.hi, math.Inf(1))
			}
		}
	}
	if weights := f.findWeights(stop); weights != nil {
		bound = f.check(weights)
	}
	return bound, f.work
}

// check hands the weights to the checker, to which each cover is one more limit.
func (f *refutation) check(weights []float64) proof.Bound {
	rows, covered := len(f.Lo), *f.checked
	covered.Fewest, covered.Most = f.lo[rows:], f.hi[rows:]
	farkas := proof.NewFarkas(proof.NewQP(covered))
	farkas.Set(weights[:rows], weights[rows:])
	var counts []int
	for j, cells := range f.Cells {
		for _, c := range cells {
			counts = counts[:0]
			f.counted(j, &c, func(rule int) { counts = append(counts, rule-rows) })
			farkas.Allow(j, &proof.Cell{Lo: c.Lo, Hi: c.Hi, Counts: counts})
		}
	}
	return farkas.Bound()
}

// counted visits the limits and covers towards which variable j counts in a cell.
func (f *refutation) counted(j int, c *miqp.Cell, visit func(rule int)) {
	for _, l := range c.Counts {
		visit(len(f.Lo) + l)
	}
	for k, cover := range f.covers {
		if f.A.At(cover.row, j) != 0 && slices.Contains(c.Counts, cover.limit) {
			visit(len(f.Lo) + len(f.Limits) + k)
		}
	}
}

// cell returns a cell of variable j within its implied bounds, or as near to them as it comes.
func (f *refutation) cell(j, i int) miqp.Cell {
	c := f.Cells[j][i]
	c.Lo, c.Hi = c.Clamp(f.least[j]), c.Clamp(max(f.least[j], f.most[j]))
	return c
}

// needed returns how many variables of row r must count towards limit l for sign·row·x to reach side.
func (f *refutation) needed(r, l int, sign, side float64) int {
	if math.IsInf(side, -1) {
		return 0
	}
	var gains []float64
	missing, size := side, math.Abs(side)
	for j, a := range f.A.Row(r) {
		if a *= sign; a == 0 {
			continue
		}
		uncounted, best := math.Inf(-1), math.Inf(-1)
		for i := range f.Cells[j] {
			c := f.cell(j, i)
			reach := max(a*c.Lo, a*c.Hi)
			best = max(best, reach)
			if !slices.Contains(c.Counts, l) {
				uncounted = max(uncounted, reach)
			}
		}
		if math.IsInf(uncounted, -1) {
			uncounted = best
		}
		gains, missing, size = append(gains, best-uncounted), missing-uncounted, size+math.Abs(uncounted)
	}
	f.work += int64(100*len(gains) + f.Dim())
	slices.Sort(gains)
	// While something is missing, the gains taken add up to less than size, and so do their errors' terms.
	count, doubt := 0, (refutationTolerance+2*proof.Gamma(2*len(gains)))*size
	for ; missing > doubt && count < len(gains); count++ {
		missing -= gains[len(gains)-1-count]
	}
	return count
}

// findWeights generates columns for the LP of least total violation. Its first
// variables take up the violations, and its last row makes the others a convex combination.
func (f *refutation) findWeights(stop func() bool) []float64 {
	m := len(f.lo)
	first, size := 2*m, 3*m+20
	lp := &qp.Problem{Linear: make([]float64, size), A: kernel.NewMatrix(m+1, size), Lo: append(f.lo[:m:m], 1), Hi: append(f.hi[:m:m], 1)}
	s := qp.New(lp)
	s.Stop = stop
	defer func() { f.work += s.Work }()
	for k := range size {
		s.SetBounds(k, 0, 0)
		if k < first {
			lp.Linear[k] = 1
			lp.A.Set(k/2, k, float64(1-k%2*2))
			s.SetBounds(k, 0, math.Inf(1))
		}
	}
	weights, values, slot := make([]float64, m), make([]float64, m), first
	for range refutationRounds {
		if f.violated(weights, values) {
			return weights
		}
		for s.IsFree(slot) || s.X()[slot] != 0 { // at most m+1 are in use
			slot = first + (slot+1-first)%(size-first)
		}
		for i, v := range append(values, 1) {
			lp.A.Set(i, slot, v)
		}
		s.SetBounds(slot, 0, math.Inf(1))
		slot = first + (slot+1-first)%(size-first)
		if s.Solve() != qp.Optimal || s.Value() <= refutationTolerance*kernel.MaxAbs(values) {
			return nil
		}
		copy(weights, s.Y())
	}
	return nil
}

// violated minimises the weighted sum of the rules over all cells, stores each
// rule's value there, and reports whether the sum is a violation.
func (f *refutation) violated(weights, values []float64) bool {
	rows := len(f.Lo)
	sum, size := 0.0, 0.0
	for i, w := range weights {
		side := f.hi[i]
		if w < 0 {
			side = f.lo[i]
		}
		if math.IsInf(side, 0) {
			weights[i] = 0
			continue
		}
		sum, size = sum-w*side, size+math.Abs(w*side)
	}
	clear(values)
	x := make([]float64, f.Dim())
	kernel.AddMulVecT(x, f.A, weights[:rows])
	ruled := *f.Problem // without the objective's kinks
	ruled.Kinks = slices.DeleteFunc(slices.Clone(f.Kinks), func(k qp.Kink) bool { return k.Row == qp.Objective })
	for j, slope := range x {
		best, least := 0, math.Inf(1)
		for i := range f.Cells[j] {
			c := f.cell(j, i)
			value, at := ruled.Minimise(j, &c, slope, 0, weights)
			f.counted(j, &c, func(rule int) { value += weights[rule] })
			if value < least {
				best, least, x[j] = i, value, at
			}
		}
		f.counted(j, &f.Cells[j][best], func(rule int) { values[rule]++ })
		for _, k := range ruled.Kinks {
			values[k.Row] += k.Weight[j] * math.Abs(x[j]-k.Center[j])
		}
		sum, size = sum+least, size+math.Abs(least)
	}
	for r := range rows {
		values[r] += kernel.Dot(f.A.Row(r), x)
	}
	f.work += int64(f.Dim() * (2*rows + 20*len(f.covers) + 200))
	return sum > refutationTolerance*size
}
