package dpa

import (
	"cmp"
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/order"
	"github.com/ellzero/ellzero/internal/numeric/parallel"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// A form is the problem as the iteration sees it: Ax = b within boxes. A slack
// for each inequality follows the variables. Rows have unit length before
// their slacks are added, and the largest cost is 1.
type form struct {
	given     *shape
	a         *matrix
	b, c      []float64
	box       []sets.Interval
	uncounted []int // the slacks too

	unit, rowUnit []float64 // of the variables and rows, in the problem's units
	costUnit      float64
	length        []float64 // of each column
	leeway        []float64 // by which the verifier may let each row be missed
}

// newForm scales the run's problem. It returns nil if that overflows or the run is cancelled.
func newForm(run *method.Run, s *shape, keepUnits bool) *form {
	p, m := run.Problem, len(run.Problem.Rows)
	f := &form{
		given: s, a: newMatrix(p, run.Threads), b: make([]float64, m), c: make([]float64, p.Dim),
		box: make([]sets.Interval, p.Dim), unit: make([]float64, p.Dim),
		rowUnit: make([]float64, m), leeway: make([]float64, m),
	}
	for j, box := range s.box {
		f.unit[j] = reach(box) // zero takes the column of a variable fixed at zero out of play
		if f.unit[j] > 0 {
			if keepUnits {
				f.unit[j] = 1
			}
			f.box[j] = sets.Interval{Lo: box.Lo / f.unit[j], Hi: box.Hi / f.unit[j]}
		}
		f.c[j] = s.cost[j] * f.unit[j]
	}
	f.costUnit = cmp.Or(kernel.MaxAbs(f.c), 1)
	for j := range f.c {
		f.c[j] /= f.costUnit
	}

	span := 0.0 // bounds ‖x‖₂, and so every scaled row
	for _, box := range f.box {
		span += reach(box) * reach(box)
	}
	span = math.Sqrt(span)
	parallel.For(f.a.threads, m, func(i int) {
		if !run.Cancelled() {
			f.rowUnit[i] = f.a.setRow(i, &p.Rows[i], f.unit)
			f.leeway[i] = model.Tolerance * max(span, kernel.MaxAbs(p.Rows[i].Coef)/f.rowUnit[i])
		}
	})
	if run.Cancelled() {
		return nil
	}
	for i := range p.Rows {
		f.setSides(i, p.Rows[i].Lo/f.rowUnit[i], p.Rows[i].Hi/f.rowUnit[i], 2*span)
	}
	f.length = f.a.columnLengths()
	f.uncounted = complement(s.counted, len(f.c))
	for _, v := range [][]float64{f.b, f.c, f.length, f.rowUnit, f.leeway} {
		if !kernel.AllFinite(v) {
			return nil
		}
	}
	return f
}

// setSides sets b[i] and, for an inequality, adds a slack. A side beyond far,
// which the row cannot reach, is moved there to keep the slack's box finite.
func (f *form) setSides(i int, lo, hi, far float64) {
	f.b[i] = min(max(0, lo), hi)
	if lo < hi {
		f.a.slackRow = append(f.a.slackRow, i)
		f.box = append(f.box, sets.Interval{Lo: min(max(lo, -far)-f.b[i], 0), Hi: max(min(hi, far)-f.b[i], 0)})
		f.c = append(f.c, 0)
	}
}

// complement returns the numbers below n that are not in index.
func complement(index []int, n int) []int {
	rest := order.UpTo(n)
	for _, j := range index {
		rest[j] = -1
	}
	return slices.DeleteFunc(rest, func(j int) bool { return j < 0 })
}
