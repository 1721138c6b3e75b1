package lowrank

import (
	"math"

	"github.com/ellzero/ellzero/internal/engine/smooth"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

// descentMemory is the number of pairs that L-BFGS keeps.
const descentMemory = 8

// A descent minimises ½‖FFᵀ − A‖² over F with unit rows, as a function of any Z
// whose rows point the same way. It is not safe for concurrent use.
//
// It is L-BFGS on the factorisation of Burer and Monteiro ("A nonlinear programming
// algorithm for solving semidefinite programs via low-rank factorization"). A step
// costs O(n²r) and needs no eigenvalues, so it suits any rank r well below n.
type descent struct {
	a       kernel.Matrix // flip needs a unit diagonal
	squares float64       // ‖A‖²
	team    kernel.Team

	f, ft, af, gram kernel.Matrix
	lengths         []float64 // of the rows of Z
	// multipliers holds the y with (FFᵀ − A)F = diag(y)F, or the nearest to that, at the last Z.
	multipliers []float64
	solver      *smooth.LBFGS
}

func newDescent(a kernel.Matrix, rank int, team kernel.Team) *descent {
	n := a.Rows
	return &descent{
		a: a, squares: kernel.Dot(a.Data, a.Data), team: team,
		f: packed(n, rank), ft: packed(rank, n), af: packed(n, rank), gram: packed(rank, rank),
		lengths: make([]float64, n), multipliers: make([]float64, n),
	}
}

// Eval implements model.Objective.
func (d *descent) Eval(z, grad []float64) (float64, error) { return d.evaluate(z, grad), nil }

// evaluate returns the objective and stores its gradient, in n²r + 2nr² multiplications, by
//
//	½‖FFᵀ − A‖² = ½‖FᵀF‖² − ⟨F, AF⟩ + ½‖A‖².
func (d *descent) evaluate(z, grad []float64) float64 {
	n, r := d.f.Rows, d.f.Cols
	for i := range n {
		d.team.Poll(n, r)
		row := z[i*r : (i+1)*r]
		d.lengths[i] = kernel.Norm(row)
		scale := 1 / d.lengths[i]
		for k, v := range row {
			d.f.Data[i*r+k], d.ft.Data[k*n+i] = v*scale, v*scale
		}
	}
	g := shaped(grad, n, r)
	d.team.Mul(d.af, d.a, d.f)
	d.team.Gram(d.gram, d.ft)
	d.team.Mul(g, d.f, d.gram)
	kernel.Axpy(-1, d.af.Data, grad)
	for i := range n {
		row := g.Row(i)
		d.multipliers[i] = kernel.Dot(row, d.f.Row(i))
		kernel.Axpy(-d.multipliers[i], d.f.Row(i), row)
		kernel.Scale(2/d.lengths[i], row)
	}
	return (kernel.Dot(d.gram.Data, d.gram.Data)+d.squares)/2 - kernel.Dot(d.f.Data, d.af.Data)
}

// cost returns the counted work of one evaluation and its step.
func (d *descent) cost() float64 {
	n, r := float64(d.f.Rows), float64(d.f.Cols)
	return n*max(r, 12)*(n+2*r)/2 + n*r*(4*descentMemory+30) + 300*n + 5000
}

// minimise improves f in place, in at most the given number of steps.
func (d *descent) minimise(f kernel.Matrix, steps int, stop func() bool) smooth.Result {
	normalise(f)
	if f.Cols == 1 {
		return d.flip(f.Data, steps, stop)
	}
	if d.solver == nil {
		d.solver = smooth.NewLBFGS(len(f.Data), descentMemory)
	}
	result := d.solver.Minimise(d, f.Data, smooth.Options{Tol: descentTolerance * math.Sqrt(d.squares), MaxIter: steps, Stop: stop})
	normalise(f)
	return result
}

// flip is the descent for one factor, whose entries are signs: it changes one while that gains.
func (d *descent) flip(f []float64, sweeps int, stop func() bool) (result smooth.Result) {
	af, least := d.af.Data, flipTol*math.Sqrt(d.squares)
	kernel.MulVec(af, d.a, f)
	for changed := true; changed && result.Iterations < sweeps && !stop(); result.Iterations++ {
		changed = false
		for i, sign := range f {
			if sign*af[i]-1 < -least {
				kernel.Axpy(-2*sign, d.a.Row(i), af)
				f[i], changed = -sign, true
			}
		}
	}
	result.Value = d.evaluate(f, make([]float64, len(f)))
	result.Evaluations = result.Iterations
	return result
}
