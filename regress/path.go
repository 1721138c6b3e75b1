package regress

import (
	"context"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/numeric/memory"
	"github.com/ellzero/ellzero/internal/solve/pace"
)

// A Sweep says which sizes a path solves and how they are compared.
type Sweep struct {
	// Sizes lists the values of K, each of which replaces the spec's. Nil means
	// every size up to the spec's, from 1 or the number of forced columns.
	Sizes []int
	// Folds, if not zero, asks for cross-validation in that many folds.
	Folds int
	// Progress, if set, is called after each solve, one call at a time.
	Progress func(done, total int)
}

// A Path is the best model found of each size.
type Path struct {
	// Fits are in rising order of K.
	Fits []*Fit
	// Scores has an entry per fit, or is nil without a finished cross-validation.
	Scores []Score
	// Folds are those of a finished cross-validation.
	Folds []Fold
	// Null is the model without columns, which a fit should beat: see [Path.BeatsNull].
	Null Null
	// Warnings holds those of all fits, once each, and those about the path itself.
	Warnings []string
	// Stop is StopInterrupted or StopTimeLimit if the sweep was cut short and
	// fits or scores are missing, and otherwise empty.
	Stop    ellzero.Stop
	Elapsed time.Duration
}

// A Score is the cross-validated error of one size.
type Score struct {
	// Mean is the deviance per held-out row: for least squares, the mean squared error.
	Mean float64
	// StandardError is that of Mean, from its spread over the folds.
	StandardError float64
}

// A Fold is one part of a cross-validation.
type Fold struct {
	// Rows are those held out, in rising order.
	Rows []int
	// Models has an entry per fit of the path: the one of that size on the other rows.
	Models []Model
}

// A Criterion is a way to choose a size. Ties go to the smaller.
type Criterion string

// The criteria.
const (
	BIC              Criterion = "bic"    // the least Fit.BIC
	CrossValidation  Criterion = "cv"     // the least Score.Mean
	OneStandardError Criterion = "cv-1se" // the smallest size within one standard error of that
)

// Choose returns the fit that the criterion prefers, or nil if the path lacks what it needs.
func (p *Path) Choose(c Criterion) *Fit {
	var values []float64
	switch c {
	case BIC:
		for _, f := range p.Fits {
			values = append(values, f.BIC)
		}
	case CrossValidation, OneStandardError:
		for _, s := range p.Scores {
			values = append(values, s.Mean)
		}
	}
	if len(values) == 0 {
		return nil
	}
	best := floats.MinIdx(values)
	limit := values[best] + tieTol*math.Abs(values[best])
	if c != BIC {
		limit += exactFitTol * p.Fits[best].NullDeviance
	}
	if c == OneStandardError {
		limit += p.Scores[best].StandardError
	}
	if first := slices.IndexFunc(values, func(v float64) bool { return v <= limit }); first >= 0 {
		best = first
	}
	return p.Fits[best]
}

// TracePath solves the spec at each size. Each has the whole budget of o, and
// gives exactly what [Select] gives for it, on any number of threads.
//
// Cross-validation deals the rows into folds at random, by o.Seed and for
// [Logistic] class by class. It standardises and selects afresh without each
// fold. The folds share a second budget for each size.
//
// o.TimeLimit covers all solves together, and o.Progress is not called. When ctx
// ends, the fits so far are returned; there is at least one.
func TracePath(ctx context.Context, data Data, spec Spec, s Sweep, o ellzero.Options) (_ *Path, err error) {
	defer memory.Recover(&err)
	began := time.Now()
	d, err := newDesign(ctx, data, spec, threads(o))
	if err != nil {
		return nil, err
	}
	sizes, err := s.sizes(d)
	if err != nil {
		return nil, err
	}
	folds, err := assignFolds(data.Y, d.spec.Loss, s.Folds, o.Seed)
	if err != nil {
		return nil, err
	}
	w := &sweeper{sizes: sizes, pace: pace.New(o, began), total: len(sizes) * (1 + s.Folds), progress: s.Progress, setUp: time.Since(began)}
	fits, err := w.solveAll(ctx, d, 1, len(folds))
	if err != nil {
		return nil, err
	}
	p := &Path{Fits: fits, Null: Null{BIC: d.nullFit(data.Y).BIC}}
	for _, f := range fits {
		for _, warning := range f.Warnings {
			if !slices.Contains(p.Warnings, warning) {
				p.Warnings = append(p.Warnings, warning)
			}
		}
	}
	if len(folds) > 0 {
		if err := w.crossValidate(ctx, p, data, d.spec, folds); err != nil {
			return nil, err
		}
	}
	if w.done < w.total || ctx.Err() != nil {
		p.Stop = w.pace.Stop(ctx)
	}
	p.Elapsed = time.Since(began)
	return p, nil
}

// sizes returns the sizes to solve, in rising order.
func (s Sweep) sizes(d *design) ([]int, error) {
	if len(s.Sizes) > 0 {
		return slices.Compact(slices.Sorted(slices.Values(s.Sizes))), d.spec.checkSize(slices.Min(s.Sizes))
	}
	if err := d.spec.checkSize(d.spec.K); err != nil {
		return nil, err
	}
	var sizes []int
	terms := map[int]bool{}
	for _, c := range d.columns {
		terms[c.term] = true
	}
	last := min(d.spec.K, len(terms))
	for k := min(max(d.spec.forcedCount(), 1), last); k <= last; k++ {
		sizes = append(sizes, k)
	}
	return sizes, nil
}
