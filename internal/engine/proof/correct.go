package proof

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/lp"
)

// A form is base + fixed + Σ value[k]·z[index[k]], with the sign that it must have. An index may repeat.
type form struct {
	base                     float64
	fixed                    expansion // the terms of variables that cannot move
	index                    []int
	value                    []float64
	nonNegative, nonPositive bool

	sum  expansion // its value, magnified as the correction is; infinite once it is safe for good
	norm float64   // the largest size of a value
}

func (f *form) push(i int, v float64) { f.index, f.value = append(f.index, i), append(f.value, v) }

// slack returns about how far the form is from the wrong sign, in units of its norm.
func (f *form) slack() float64 {
	v := f.sum.leading() / f.norm
	switch {
	case f.nonNegative && f.nonPositive:
		return -math.Abs(v)
	case f.nonPositive:
		return -v
	}
	return v
}

// move adds the form's change along step, exactly, or reports that it cannot.
func (f *form) move(step []float64) bool {
	for k, i := range f.index {
		if step[i] == 0 || f.value[k] == 0 {
			continue
		}
		product, lost := twoProduct(f.value[k], step[i])
		if !(math.Abs(product) >= tiny) {
			return false
		}
		f.sum = f.sum.add(lost).add(product)
	}
	f.sum = f.sum.compress()
	return math.Abs(f.sum.leading()) <= math.MaxFloat64
}

// A correction moves a vector z a little, until some forms in it have their signs.
//
// It is iterative refinement (Gleixner, Steffy and Wolter, "Iterative Refinement
// for Linear Programming"). The forms' values are held exactly. Each round
// magnifies what is wrong to about 1, asks the simplex method, which is not
// trusted, for a step that mends it, and so gains some 50 bits. The moved z is
// never written out, so every round costs the same: O(entries) and a warm solve.
type correction struct {
	*Budget
	z       []Ball
	forms   []*form // those that a step may still harm
	scale   int     // their sums are magnified by 2^scale
	solver  *lp.Solver
	rows    []*form // of the solver
	step    []float64
	inward  bool // whether to try for more than the sign, which ends a form's part early
	cold    bool // whether to start with no form binding, since binding them all was nearly singular
	setback int
}

// A Budget counts the work of corrections, and may stop them.
type Budget struct {
	Stop func() bool // may be nil
	Work int64
	// MaxWork makes a correction fail once Work has reached it. Zero means no limit.
	MaxWork int64
}

func (b *Budget) spent() bool {
	return b.MaxWork > 0 && b.Work >= b.MaxWork || b.Stop != nil && b.Stop()
}

// correct returns balls that hold a point at which no form has the wrong sign by
// more than 2^-depth, and whether none has it at all. It returns nil if it finds none.
func (b *Budget) correct(forms []*form, z []float64, depth int) (moved []Ball, exactly bool) {
	c := &correction{Budget: b, z: make([]Ball, len(z)), forms: forms, step: slices.Clone(z), inward: true}
	for _, f := range forms {
		f.sum, f.norm = append(f.sum[:0], f.fixed...).add(f.base), max(kernel.MaxAbs(f.value), faint)
	}
	for c.take() {
		worst, wrong := 0.0, 0.0
		for _, f := range c.forms {
			if slack := f.slack(); slack < 0 || slack == 0 && len(f.sum) > 0 {
				worst, wrong = max(worst, -slack), max(wrong, math.Abs(f.sum.leading()))
			}
		}
		if _, exponent := math.Frexp(wrong); wrong == 0 || exponent+1-c.scale <= -depth {
			return c.z, wrong == 0
		}
		if c.spent() || !c.magnify(worst) || !c.solve() {
			break
		}
	}
	return nil, false
}

// take moves z and the forms by the step.
func (c *correction) take() bool {
	for i, t := range c.step {
		if math.Abs(t) < faint {
			c.step[i] = 0
			continue
		}
		move := Exact(math.Ldexp(t, -c.scale))
		if math.Abs(move.Mid) < tiny {
			move = Ball{Rad: tiny}
		}
		c.z[i] = c.z[i].Add(move)
	}
	for _, f := range c.forms {
		c.Work += int64(exactCost * len(f.index))
		if !f.move(c.step) {
			return false
		}
	}
	return true
}

// Work is counted so that a product in a vector kernel is 1.
const (
	exactCost = 100 // of one exact product and sum
	setUpCost = 300 // of copying an entry into a form, or from there into a linear program
)

// magnify scales the worst violation to about 1, and drops the forms that are
// safe for good. Since no more than maxSetbacks rounds fail to magnify, and those
// leave the scale alone, all later steps add up to a few times the longest.
func (c *correction) magnify(worst float64) bool {
	_, exponent := math.Frexp(worst)
	bits := min(-exponent, 400)
	if !(worst < leastGain) {
		bits = 0
		c.setback++
	}
	c.scale += bits
	factor := math.Ldexp(1, bits)
	c.forms = slices.DeleteFunc(c.forms, func(f *form) bool {
		for k := range f.sum {
			f.sum[k] *= factor
		}
		if f.slack() > 4*(maxSetbacks+2)*longestStep*float64(len(f.index)) {
			f.sum = append(f.sum[:0], math.Copysign(math.Inf(1), f.sum.leading()))
			return true
		}
		return false
	})
	return c.setback <= maxSetbacks
}

// solve finds the next step.
func (c *correction) solve() bool {
	tight := slices.DeleteFunc(slices.Clone(c.forms), func(f *form) bool { return f.slack() > near })
	if !isSubsequence(tight, c.rows) || 2*len(tight) < len(c.rows) {
		c.build(tight)
	}
	if c.MaxWork > 0 {
		c.solver.MaxWork = c.solver.Work + c.MaxWork - c.Work
	}
	defer func(before int64) { c.Work += c.solver.Work - before }(c.solver.Work)
	if c.inward && c.solveWith(1) == lp.Optimal {
		c.inward = slices.ContainsFunc(c.rows, func(f *form) bool { return f.nonNegative != f.nonPositive })
	} else {
		c.inward = false
		if c.solveWith(0) == lp.Stopped {
			return false
		}
	}
	copy(c.step, c.solver.X()) // whatever the status: the next round judges it exactly
	return kernel.MaxAbs(c.step) <= longestStep
}

// solveWith asks for a step that leaves each form of one sign the given slack.
func (c *correction) solveWith(slack float64) lp.Status {
	for r, f := range c.rows {
		lo, hi, change := math.Inf(-1), math.Inf(1), -f.sum.leading()
		switch {
		case f.nonNegative && f.nonPositive:
			lo, hi = change, change
		case f.slack() > near:
		case f.nonNegative:
			lo = change + slack*f.norm
		default:
			hi = change - slack*f.norm
		}
		c.solver.SetRowBounds(r, lo, hi)
	}
	status := c.solver.Solve()
	if !c.cold && status != lp.Stopped && (status == lp.Failed || !(kernel.MaxAbs(c.solver.X()) <= wildStep)) {
		c.cold = true
		c.solver.Restore(nil)
		return c.solver.Solve()
	}
	return status
}

// build makes the linear program of the tight forms, and unless cold starts it with as many of them binding as can be.
func (c *correction) build(tight []*form) {
	n := len(c.z)
	p := lp.Problem{Cost: make([]float64, n), Lower: slices.Repeat([]float64{math.Inf(-1)}, n), Upper: slices.Repeat([]float64{math.Inf(1)}, n)}
	merged, used := make([]float64, n), make([]bool, n)
	var variables []int
	for _, f := range tight {
		var row lp.Row
		c.Work += int64(setUpCost * len(f.index))
		for k, i := range f.index {
			merged[i] += f.value[k]
		}
		for _, i := range f.index {
			if merged[i] == 0 {
				continue
			}
			row.Index, row.Value, merged[i] = append(row.Index, i), append(row.Value, merged[i]), 0
			if !used[i] {
				variables, used[i] = append(variables, i), true
			}
		}
		p.Rows = append(p.Rows, row)
	}
	c.solver, c.rows = lp.New(p), tight
	c.solver.Stop = c.Stop
	if !c.cold {
		c.solver.Prefer(variables)
	}
}

func isSubsequence(part, whole []*form) bool {
	for _, f := range whole {
		if len(part) > 0 && part[0] == f {
			part = part[1:]
		}
	}
	return len(part) == 0
}
