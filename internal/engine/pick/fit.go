package pick

import (
	"math"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/order"
	"github.com/ellzero/ellzero/internal/numeric/reuse"
)

const (
	mostIterations = 40
	toBoundary     = 0.995 // the part of the way to the boundary that a step may go
	inset          = 0.1   // how far inside its bounds a variable starts, in typical moves
	startGap       = 0.5   // in stakes
	horizon        = 0.5   // how far an iterate is taken to be from the optimum, in typical moves
)

// A fitter finds the best point of a window's state with its cells as they are.
// It is Mehrotra's predictor and corrector ("On the implementation of a primal-dual
// interior point method") on the normal equations in the k variables that can move
// and a level for each tail, so an iteration costs O(k²·hinges + k³) time however
// many of the hinges bind. It starts near the state, and most trials end after a few
// iterations, when their dual value shows that they cannot win.
//
// Package separable could solve the same cells, but it starts cold on the whole problem: under
// a CVaR that takes some 1.7 times the work, even with screened scenarios and the same cutoff.
// Nor does it charge a broken rule at the walk's own price, which lets a walk pass through one.
//
// A hinge of activity u has an excess p and a slack s with p − s = u, and
// multipliers r and q of these with r + q = rise. Its price is floor + q. The rise
// of a scenario is its largest weight times the multiplier of its function.
type fitter struct {
	*window
	free    []int           // the variables that move
	levelOf []int           // per function with a tail, its place among the unknowns
	hessian []kernel.Matrix // per function, of the free variables
	ties    kernel.Matrix   // per unknown, its coefficient in each hinge
	slopes  []float64       // of the objective, beside its quadratic

	z, lo, hi []float64 // the unknowns: the changes of the free variables, then the levels
	// The complementary pairs are (s, q) for each hinge, (p, r) for each hinge, and then the finite bounds.
	primal, dual, dPrimal, dDual, target []float64
	bounds                               []bound

	u, prices, weights, lag, du []float64 // per hinge
	gradient, dz, slope         []float64 // per unknown
	scaled, normal              kernel.Matrix
	scratch                     []float64
}

// A bound keeps sign·(z[i] − at) positive.
type bound struct {
	i        int
	sign, at float64
}

// fit moves s to its best point and reports true, unless the merit there is seen to be above cutoff.
func (f *fitter) fit(s *state, cutoff float64) bool {
	f.load(s)
	f.start(s)
	for iteration := 0; ; iteration++ {
		lower := f.evaluate(s)
		if lower > cutoff {
			return false
		}
		closed := s.merit-lower <= fitTolerance*max(math.Abs(s.merit), f.stake/10)
		if closed || iteration == mostIterations || !f.factor() {
			break
		}
		f.step()
	}
	if !(s.merit <= cutoff) {
		return false
	}
	clear(s.y)
	clear(s.push)
	for i, sd := range f.sides {
		s.y[sd.rule] += sd.sign * f.prices[f.scenarios+i]
	}
	for a, j := range f.free {
		f.place(s, j, s.cell[j], f.cells[j][s.cell[j]].Clamp(s.x[j]+f.z[a]))
		s.push[j] = f.gradient[a]
	}
	return true
}

// load gathers the free variables' part of the window.
func (f *fitter) load(s *state) {
	f.free, f.levelOf = f.free[:0], f.levelOf[:0]
	for j, x := range s.x {
		if !rests(&f.cells[j][s.cell[j]], x) {
			f.free = append(f.free, j)
		}
	}
	k, hinges := len(f.free), len(s.activity)
	d := k
	for i := range f.forms {
		f.levelOf = append(f.levelOf, d)
		if f.forms[i].hasTail() {
			d++
		}
	}
	for _, v := range [...]*[]float64{&f.z, &f.lo, &f.hi, &f.slopes, &f.gradient, &f.dz, &f.slope} {
		*v = reuse.Zeros(*v, d)
	}
	for _, v := range [...]*[]float64{&f.u, &f.prices, &f.weights, &f.lag, &f.du} {
		*v = reuse.Slice(*v, hinges)
	}
	reuse.Packed(&f.ties, d, hinges)
	reuse.Packed(&f.scaled, d, hinges)
	f.bounds = f.bounds[:0]
	for a, j := range f.free {
		c := &f.cells[j][s.cell[j]]
		f.slopes[a], f.lo[a], f.hi[a] = f.column(f.ties.Row(a), j, c), c.Lo-s.x[j], c.Hi-s.x[j]
		for _, b := range [...]bound{{a, 1, f.lo[a]}, {a, -1, f.hi[a]}} {
			if !math.IsInf(b.at, 0) {
				f.bounds = append(f.bounds, b)
			}
		}
	}
	if f.hessian == nil {
		f.hessian = make([]kernel.Matrix, len(f.forms))
	}
	for i, form := range f.forms {
		for h := form.first; h < form.last; h++ {
			f.ties.Set(f.levelOf[i], h, -1)
		}
		if form.hessian.Rows > 0 {
			reuse.Packed(&f.hessian[i], k, k)
			for a, j := range f.free {
				row, sub := form.hessian.Row(j), f.hessian[i].Row(a)
				for b, other := range f.free {
					sub[b] = row[other]
				}
			}
		}
	}
	if f.forms[0].hasTail() {
		f.slopes[f.levelOf[0]] = 1
	}
	f.work += int64(20*len(s.x) + 4*k*(k*len(f.forms)+hinges))
}

// start chooses a well-centred first iterate near the state, with a gap of startGap.
func (f *fitter) start(s *state) {
	hinges := len(f.u)
	pairs := 2*hinges + len(f.bounds)
	for _, v := range [...]*[]float64{&f.primal, &f.dual, &f.dPrimal, &f.dDual, &f.target} {
		*v = reuse.Slice(*v, pairs)
	}
	mu := startGap * f.stake / float64(max(pairs, 1))
	for a := range f.free {
		margin := inset * min(f.size, f.hi[a]-f.lo[a])
		f.z[a] = min(max(0, f.lo[a]+margin), f.hi[a]-margin)
	}
	for i, b := range f.bounds {
		room := b.sign * (f.z[b.i] - b.at)
		f.primal[2*hinges+i], f.dual[2*hinges+i] = room, max(mu/room, b.sign*s.push[f.free[b.i]])
	}
	copy(f.u, s.activity)
	kernel.AddRows(f.u, f.ties, f.z)
	slack, q, excess, r := f.primal[:hinges], f.dual[:hinges], f.primal[hinges:], f.dual[hinges:]
	for i, sd := range f.sides {
		h := f.scenarios + i
		room := inset * sd.reach
		if sd.rule < f.rows {
			room = max(room, -f.u[h])
		}
		q[h] = min(max(sd.sign*s.y[sd.rule]-sd.floor, mu/room), (1-inset)*sd.rise)
		r[h] = sd.rise - q[h]
		slack[h], excess[h] = mu/q[h], mu/r[h]
	}
	for i, form := range f.forms {
		if !form.hasTail() {
			continue
		}
		rise := form.most
		if i > 0 {
			rise *= q[form.hinge]
		}
		f.scratch = append(f.scratch[:0], f.u[form.first:form.last]...)
		level := order.KthLargest(f.scratch, min(int(0.5/form.most)+1, len(f.scratch)))
		f.z[f.levelOf[i]] = level
		for h := form.first; h < form.last; h++ { // the centre for this activity
			half, width := (f.u[h]-level)/2, mu/rise
			root := math.Sqrt(half*half + width*width)
			slack[h], excess[h] = width+root-half, width+root+half
			q[h], r[h] = mu/slack[h], mu/excess[h]
		}
	}
}

// evaluate computes the activities and the gradient of the Lagrangian at the
// iterate, and the merit and miss of s there. It returns an estimate from below
// of the least merit: the Lagrangian, less what its tangent loses within the horizon.
func (f *fitter) evaluate(s *state) (lower float64) {
	k, hinges := len(f.free), len(f.u)
	copy(f.u, s.activity)
	if hinges > 0 {
		kernel.AddMulVecT(f.u, f.ties, f.z)
	}
	copy(f.prices, f.dual)
	copy(f.gradient, f.slopes)
	s.merit, s.miss = 0, 0
	for i, form := range f.forms {
		slope := f.slope[:k]
		clear(f.slope)
		if form.hessian.Rows > 0 && k > 0 {
			kernel.MulVec(slope, f.hessian[i], f.z[:k])
		}
		value := s.values[i]
		for a, j := range f.free {
			value += f.z[a] * (s.gradients[i][j] + slope[a]/2)
			slope[a] += s.gradients[i][j]
		}
		beyond, excess := 0.0, 0.0
		for h := form.first; h < form.last; h++ {
			lower += f.dual[h] * f.u[h]
			beyond += f.u[h] + math.Abs(f.u[h])
			excess += f.primal[hinges+h]
		}
		beyond, excess = form.most*beyond/2, form.most*excess
		if i == 0 {
			value += kernel.Dot(f.slopes, f.z)
			kernel.Axpy(1, f.slope, f.gradient)
			s.merit, lower = value+beyond, lower+value
			continue
		}
		if form.hasTail() {
			value += f.z[f.levelOf[i]]
			f.slope[f.levelOf[i]] = 1
		}
		for a, v := range f.slope {
			f.ties.Set(a, form.hinge, v)
		}
		value += s.activity[form.hinge]
		f.u[form.hinge] = value + excess
		lower += f.dual[form.hinge] * value
		s.penalise(f.side(form.hinge), value+beyond)
	}
	for i := range f.sides {
		if h, sd := f.scenarios+i, &f.sides[i]; sd.rule < f.rows {
			f.prices[h] += sd.floor
			lower += f.prices[h] * f.u[h]
			s.penalise(sd, f.u[h])
		}
	}
	for a := range f.gradient {
		g := f.gradient[a] + kernel.Dot(f.ties.Row(a), f.prices)
		f.gradient[a] = g
		if a < k {
			lower += min(g*max(f.lo[a]-f.z[a], -horizon*f.size), g*min(f.hi[a]-f.z[a], horizon*f.size))
		}
	}
	for i, form := range f.forms {
		if form.hasTail() {
			lower -= math.Abs(f.gradient[f.levelOf[i]]) * f.reach(i) * horizon * inset
		}
	}
	f.work += int64(1000 + 2*len(f.z)*hinges + len(f.forms)*k*(k+20) + 20*hinges)
	return lower
}

// penalise adds to the merit and the miss what a side costs at activity u.
func (s *state) penalise(sd *side, u float64) {
	cost := sd.floor*u + sd.rise*max(u, 0)
	s.merit += cost
	s.miss += cost / (sd.floor + sd.rise) / sd.reach
}

// reach returns what a typical move does to a function.
func (w *window) reach(function int) float64 {
	if function == 0 {
		return w.stake
	}
	return w.side(w.forms[function].hinge).reach
}
