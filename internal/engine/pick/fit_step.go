package pick

import (
	"math"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/reuse"
)

// factor forms and factors the normal equations. A capped tail's scenarios give
// way to the cap's multiplier, which changes the cap's column and weight.
func (f *fitter) factor() bool {
	d, k, hinges := len(f.z), len(f.free), len(f.u)
	for i := range f.sides {
		f.du[f.scenarios+i] = dualRegularisation * f.sides[i].reach * f.sides[i].reach / f.stake
	}
	compliance := f.du
	clear(compliance[:f.scenarios])
	slack, q, excess, r := f.primal[:hinges], f.dual[:hinges], f.primal[hinges:], f.dual[hinges:]
	weigh := func(first, last int) {
		for h := first; h < last; h++ {
			both := q[h] * r[h]
			f.weights[h] = both / (slack[h]*r[h] + excess[h]*q[h] + compliance[h]*both)
		}
	}
	weigh(0, f.scenarios)
	for _, form := range f.forms[1:] {
		f.scratch = f.scratch[:0]
		for h := form.first; h < form.last; h++ {
			share := form.most * f.weights[h] * excess[h] / r[h]
			f.scratch = append(f.scratch, share)
			compliance[form.hinge] += form.most * share * slack[h] / q[h]
		}
		for a := 0; a < d && form.hasTail(); a++ {
			row := f.ties.Row(a)
			row[form.hinge] += kernel.Dot(row[form.first:form.last], f.scratch)
		}
	}
	weigh(f.scenarios, hinges)
	if d == 0 {
		return true
	}

	reuse.Packed(&f.normal, d, d)
	if hinges > 0 {
		roots := f.du
		for h, w := range f.weights {
			roots[h] = math.Sqrt(w)
		}
		for a := range d {
			from, to := f.ties.Row(a)[:len(roots)], f.scaled.Row(a)[:len(roots)]
			for h, root := range roots {
				to[h] = root * from[h]
			}
		}
		kernel.Gram(f.normal, f.scaled, 1)
	}
	for i, form := range f.forms {
		price := 1.0
		if i > 0 {
			price = q[form.hinge]
		}
		for a := 0; a < k && form.hessian.Rows > 0; a++ {
			kernel.Axpy(price, f.hessian[i].Row(a), f.normal.Row(a)[:k])
		}
		if form.hasTail() {
			a := f.levelOf[i]
			f.normal.Row(a)[a] += primalRegularisation * f.stake / (f.reach(i) * f.reach(i))
		}
	}
	for i, b := range f.bounds {
		f.normal.Row(b.i)[b.i] += f.dual[2*hinges+i] / f.primal[2*hinges+i]
	}
	for a := range k {
		f.normal.Row(a)[a] += primalRegularisation * f.stake / (f.size * f.size)
	}
	f.work += int64(4000 + d*d*(hinges/3+d/6+20) + 4*d*hinges + 40*hinges)
	return kernel.Cholesky(f.normal, 1)
}

// step makes one step of the predictor and the corrector.
func (f *fitter) step() {
	for i, p := range f.primal {
		f.target[i] = -p * f.dual[i]
	}
	length := min(f.direction(), 1)
	gap := kernel.Dot(f.primal, f.dual)
	if gap > 0 {
		predicted := (1-length)*gap + length*length*kernel.Dot(f.dPrimal, f.dDual)
		ratio := min(max(predicted/gap, 0), 1)
		mu := ratio * ratio * ratio * gap / float64(len(f.primal))
		for i := range f.target {
			f.target[i] += mu - length*f.dPrimal[i]*f.dDual[i]
		}
		length = min(toBoundary*f.direction(), 1)
	}
	kernel.Axpy(length, f.dz, f.z)
	kernel.Axpy(length, f.dPrimal, f.primal)
	kernel.Axpy(length, f.dDual, f.dual)
}

// direction solves for the step that changes each pair's product by its target,
// and returns how far it can go.
func (f *fitter) direction() float64 {
	hinges := len(f.u)
	slack, q, excess, r := f.primal[:hinges], f.dual[:hinges], f.primal[hinges:], f.dual[hinges:]
	for h := range f.lag { // what Δq/weight is beyond the change in the activity
		f.lag[h] = (f.target[h]*r[h]-f.target[hinges+h]*q[h])/(q[h]*r[h]) + f.u[h] + slack[h] - excess[h]
	}
	for _, form := range f.forms[1:] {
		for h := form.first; h < form.last; h++ {
			f.lag[form.hinge] += form.most * (f.target[hinges+h] + excess[h]*f.weights[h]*f.lag[h]) / r[h]
		}
	}
	for h, w := range f.weights {
		f.du[h] = w * f.lag[h]
	}
	for a, g := range f.gradient {
		f.dz[a] = -g - kernel.Dot(f.ties.Row(a), f.du)
	}
	for i, b := range f.bounds {
		pair := 2*hinges + i
		f.dz[b.i] += b.sign * (f.dual[pair] + f.target[pair]/f.primal[pair])
	}
	copy(f.du, f.lag)
	if len(f.dz) > 0 {
		kernel.CholeskySolve(f.normal, f.dz)
		if hinges > 0 {
			kernel.AddMulVecT(f.du, f.ties, f.dz)
		}
	}
	dq, dr := f.dDual[:hinges], f.dDual[hinges:]
	for h, w := range f.weights {
		dq[h] = w * f.du[h]
		dr[h] = -dq[h]
	}
	for _, form := range f.forms[1:] {
		rise := form.most * dq[form.hinge]
		for h := form.first; h < form.last; h++ {
			dq[h] += rise * f.weights[h] * excess[h] / r[h]
			dr[h] = rise - dq[h]
		}
	}
	for i, b := range f.bounds {
		pair := 2*hinges + i
		f.dDual[pair] = (f.target[pair] - f.dual[pair]*b.sign*f.dz[b.i]) / f.primal[pair]
	}
	longest := math.Inf(1)
	for i, d := range f.dual {
		p, dd := f.primal[i], f.dDual[i]
		dp := (f.target[i] - p*dd) / d
		f.dPrimal[i] = dp
		if p+longest*dp < 0 {
			longest = -p / dp
		}
		if d+longest*dd < 0 {
			longest = -d / dd
		}
	}
	f.work += int64(1000 + len(f.z)*(2*hinges+2*len(f.z)+100) + 40*len(f.dual))
	return longest
}
