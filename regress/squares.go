package regress

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/model"
)

// squares is the loss ½‖y − Zx‖² + ½·ridge·‖x‖².
type squares struct {
	z     store
	y     []float64
	ridge float64
	rules []rule
	whole func() *model.Quadratic // on all the rows
	rounding
}

// stateSquares completes a design whose used columns are all of z but the last.
func (d *design) stateSquares(z store, y []float64, team kernel.Team) error {
	y = slices.Clone(y)
	d.target = standardise(y, !d.spec.NoIntercept)
	if d.target.scale == 0 {
		d.warnings = append(d.warnings, "the target is constant, so there is nothing to explain")
	}
	d.target.scale = cmp.Or(d.target.scale, 1)
	if d.target.scale > maxTargetScale || d.target.scale < minTargetScale {
		return fmt.Errorf("the target varies by about %.0e, whose square is out of range: change its units", d.target.scale)
	}
	if err := d.scaleRules(); err != nil {
		return err
	}
	if len(d.used) == 0 { // a problem needs a variable, so it gets one that is fixed at zero
		z, d.rules = newStore(d.rows, 2, true), []rule{{forced: true}}
	}
	s, p := &squares{z: z, y: y, ridge: d.spec.Ridge, rules: d.rules}, len(d.rules)
	var diagonal []float64
	if s.ridge > 0 {
		diagonal = slices.Repeat([]float64{s.ridge}, p)
	}
	s.whole = sync.OnceValue(func() *model.Quadratic {
		return &model.Quadratic{F: dense(z.rowsOf(p)), Target: y, Diagonal: diagonal}
	})
	if !z.byRow {
		copy(z.Row(p), y)
		kernel.Finishes(func() { s.rounding = d.examine(z.Matrix, team) })
	}
	if share := s.ridge / float64(d.rows); s.least == 0 && share >= leastRidge {
		s.rounding = rounding{rows: d.rows, ridged: true, least: share, drift: d.drift(z, y)}
	}
	if s.compressed != nil {
		s.compressed.Diagonal = diagonal
	}
	d.loss = s
	return nil
}

func (s *squares) objective(k int) model.Objective {
	if s.compresses(k) {
		return s.compressed
	}
	return s.whole()
}

func (s *squares) residuals(x []float64) []float64 {
	r := slices.Clone(s.y)
	for j, v := range x {
		if v != 0 {
			kernel.Axpy(-v, s.z.column(j), r)
		}
	}
	return r
}

func (s *squares) deviance(x []float64) float64 {
	r := s.residuals(x)
	return kernel.Dot(r, r)
}

func (s *squares) nullDeviance() float64 { return kernel.Dot(s.y, s.y) }

// refine refits the coefficients that are neither zero nor at a bound, without those that others can replace.
func (s *squares) refine(found []float64) []float64 {
	x := slices.Clone(found)
	for _, r := range s.relations {
		if !slices.ContainsFunc(r.members, func(j int) bool { return x[j] == 0 }) {
			x[r.members[0]] = 0
		}
	}
	var free []int
	for j, v := range x {
		if v != 0 && s.rules[j].Lo < v && v < s.rules[j].Hi {
			free = append(free, j)
		}
	}
	// The ridge is one more row of data for each coefficient.
	n, k, root := len(s.y), len(free), math.Sqrt(s.ridge)
	system := kernel.NewMatrix(k+1, n+k)
	copy(system.Row(k), s.residuals(x))
	for i, j := range free {
		copy(system.Row(i), s.z.column(j))
		system.Set(i, n+i, root)
		system.Set(k, n+i, -root*x[j])
	}
	refined := slices.Clone(x)
	for i, step := range regressLastRow(system) {
		j := free[i]
		if refined[j] += step; math.Abs(refined[j]) <= zeroCoefficient && s.rules[j].allows(0) {
			refined[j] = 0
		}
		if !s.rules[j].allows(refined[j]) {
			return found
		}
	}
	return refined
}

// regressLastRow returns the least-squares coefficients of the last row of a on
// the others, with zero for those that depend on earlier ones. It is modified
// Gram–Schmidt, which is backward stable here, and it overwrites a (Björck,
// "Solving linear least squares problems by Gram-Schmidt orthogonalization"). It
// costs O(nk²) for k rows of length n, so it is kept for the final model.
func regressLastRow(a kernel.Matrix) []float64 {
	k := a.Rows - 1
	shares, floors := kernel.NewMatrix(k, k+1), make([]float64, k)
	for i := range floors {
		floors[i] = dependenceTol * dependenceTol * kernel.Dot(a.Row(i), a.Row(i))
	}
	for i, floor := range floors {
		square := kernel.Dot(a.Row(i), a.Row(i))
		for j := i + 1; j <= k && square > floor; j++ {
			shares.Set(i, j, kernel.Dot(a.Row(i), a.Row(j))/square)
			kernel.Axpy(-shares.At(i, j), a.Row(i), a.Row(j))
		}
	}
	x := make([]float64, k)
	for i := k - 1; i >= 0; i-- {
		x[i] = shares.At(i, k) - kernel.Dot(shares.Row(i)[i+1:k], x[i+1:])
	}
	return x
}
