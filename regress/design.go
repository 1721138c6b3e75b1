package regress

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/numeric/check"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/order"
	"github.com/ellzero/ellzero/internal/numeric/parallel"
	"github.com/ellzero/ellzero/internal/solve/refuse"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// blockWidth columns are copied and standardised together, while they are in cache.
const blockWidth = 32

// A design is a regression in standard units, ready to be solved at any size.
// It never changes, so any number of solves may share it.
type design struct {
	spec     Spec
	given    mat.Matrix
	rows     int
	columns  []column // all of the data's
	used     []int    // the column behind each of the first variables
	rules    []rule   // of each variable, in standard units
	factors  []completeFactor
	target   scaling
	loss     loss
	warnings []string
}

type column struct {
	name string
	rule
	scaling
	key     float64 // the size of its standardised projection on the probe
	implied bool    // by the intercept and the other levels of its factor
}

// A scaling takes v to (v − mean)/scale. The scale of a constant is zero.
type scaling struct{ mean, scale float64 }

// A loss is the part of a design that depends on Spec.Loss, in standard units.
type loss interface {
	// objective is the one to solve with at most k columns.
	objective(k int) model.Objective
	// pay takes from a bound on that objective what it owes to rounding the data.
	pay(k int, bound float64) float64
	// refine returns a point with the support of x that may be more accurate.
	refine(x []float64) []float64
	deviance(x []float64) float64
	nullDeviance() float64
}

// newDesign gives up the dearest part of its work, examining the columns, once ctx has ended.
func newDesign(ctx context.Context, data Data, spec Spec, threads int) (*design, error) {
	spec.Loss = cmp.Or(spec.Loss, LeastSquares)
	if err := data.validate(spec.Loss); err != nil {
		return nil, err
	}
	rows, width := data.X.Dims()
	names, position, err := nameColumns(data.Names, width)
	if err != nil {
		return nil, err
	}
	rules, err := spec.rules(position)
	if err != nil {
		return nil, err
	}
	d := &design{spec: spec, given: data.X, rows: rows, columns: make([]column, width), target: scaling{0, 1}}
	for j := range d.columns {
		d.columns[j] = column{name: names[j], rule: rules[j]}
	}
	// Only least squares that is not examined goes to the solver as it is.
	z := newStore(rows, width+1, spec.Loss == LeastSquares && !worthExamining(rows, width))
	if err := d.load(z, data.X, threads); err != nil {
		return nil, err
	}
	d.findComplete(position)
	d.screen(z)
	z = z.keep(append(slices.Clip(d.used), width)) // the last is for the target or the intercept
	if spec.Loss == Logistic {
		return d, d.stateLogistic(z.Matrix, data.Y)
	}
	return d, d.stateSquares(z, data.Y, kernel.Team{Threads: threads, Stop: func() bool { return ctx.Err() != nil }})
}

func (data Data) validate(loss Loss) error {
	if check.IsNil(data.X) || len(data.Y) == 0 {
		return errors.New("there are no observations: give X and Y, each with a row per observation")
	}
	if rows, _ := data.X.Dims(); rows != len(data.Y) {
		return fmt.Errorf("there are %d rows of X and %d targets: give one target for each row", rows, len(data.Y))
	}
	if err := check.Finite("Y", data.Y, len(data.Y)); err != nil || loss != Logistic {
		return err
	}
	if i := slices.IndexFunc(data.Y, func(y float64) bool { return y != 0 && y != 1 }); i >= 0 {
		return fmt.Errorf("the target is %v in row %d: for a logistic fit give 0 or 1", data.Y[i], i+1)
	}
	if !slices.Contains(data.Y, 1-data.Y[0]) {
		return errors.New("the target is the same in every row: a logistic fit needs rows of both classes")
	}
	return nil
}

// load stores each column of x, standardised, in z.
func (d *design) load(z store, x mat.Matrix, threads int) error {
	scratch, probe := make([]kernel.Matrix, threads), newProbe(d.rows)
	parallel.Workers(threads, (len(d.columns)+blockWidth-1)/blockWidth, func(worker, turn int) {
		first := turn * blockWidth
		z.fill(first, min(blockWidth, len(d.columns)-first), &scratch[worker], func(block kernel.Matrix) {
			readColumns(block, x, first)
			for j := range block.Rows {
				if c := &d.columns[first+j]; !c.excluded {
					c.scaling = standardise(block.Row(j), !d.spec.NoIntercept)
					c.key = math.Abs(kernel.Dot(block.Row(j), probe))
				}
			}
		})
	})
	for j, c := range d.columns {
		if math.IsNaN(c.scale) {
			i := slices.IndexFunc(z.column(j), func(v float64) bool { return !check.IsFinite(v) })
			return fmt.Errorf("column %q is %v in row %d: give a finite number, or leave the row out", c.name, x.At(i, j), i+1)
		}
	}
	return nil
}

// standardise gives v a mean square of 1 and, if centred, a mean of 0. A
// constant becomes zero. If v is not finite it is left alone, and the scale is NaN.
func standardise(v []float64, centred bool) scaling {
	size := kernel.MaxAbs(v)
	if !check.IsFinite(size) {
		return scaling{scale: math.NaN()}
	}
	// A power of two keeps the squares in range and changes no digit.
	_, exponent := math.Frexp(size)
	unit := math.Ldexp(1, min(max(exponent, -1000), 1000))
	kernel.Scale(1/unit, v)
	n, mean := float64(len(v)), 0.0
	if centred {
		for range 2 { // the second pass removes the round-off of the first
			shift := floats.Sum(v) / n
			floats.AddConst(-shift, v)
			mean += shift
		}
	}
	spread := math.Sqrt(kernel.Dot(v, v) / n)
	if spread <= constantTol*math.Abs(mean) || size < minColumnSize {
		clear(v)
		return scaling{mean: mean * unit}
	}
	kernel.Scale(1/spread, v)
	return scaling{mean * unit, spread * unit}
}

// scaleRules states the rules of the used columns in standard units.
func (d *design) scaleRules() error {
	for _, j := range d.used {
		c := d.columns[j]
		c.Lo, c.Hi = c.Lo*c.scale/d.target.scale, c.Hi*c.scale/d.target.scale
		if math.Abs(c.nearest(0)) > maxCoefficient {
			return refuse.Setting("bounds", "of %q are out of all proportion to the data: check their units", c.name)
		}
		d.rules = append(d.rules, c.rule)
	}
	return nil
}

// problem returns the choice of at most k terms.
func (d *design) problem(k int) *model.Problem {
	p := &model.Problem{Dim: len(d.rules), Objective: d.loss.objective(d.width(k))}
	limit := model.AtMost(k - d.spec.forcedCount())
	for j, r := range d.rules {
		if !r.forced {
			limit.Index = append(limit.Index, j)
		}
		if r.Interval != wholeLine {
			if p.Domains == nil {
				p.Domains = make([]sets.Domain, p.Dim)
			}
			p.Domains[j] = r.domain()
		}
	}
	terms := len(order.Partition(limit.Index, d.labels()))
	if terms < len(limit.Index) {
		limit.Groups = d.labels()
	}
	if limit.Max < terms {
		p.Limits = []model.Limit{limit}
	}
	return p
}

// nearestZero returns the feasible point nearest to zero.
func (d *design) nearestZero() []float64 {
	x := make([]float64, len(d.rules))
	for j, r := range d.rules {
		x[j] = r.nearestZero()
	}
	return x
}
