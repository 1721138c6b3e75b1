package regress

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/logit"
	"github.com/ellzero/ellzero/internal/solve/refuse"
)

// assignFolds returns the rows of each fold, in rising order. Folds differ in size by
// at most one, and so do their shares of each class of a logistic target.
func assignFolds(y []float64, loss Loss, count int, seed uint64) ([][]int, error) {
	if count == 0 {
		return nil, nil
	}
	if count < 2 || count > len(y) {
		return nil, refuse.Setting("folds", "is %d: give at least 2, and at most the number of rows, %d", count, len(y))
	}
	order := rand.New(rand.NewPCG(seed, 0)).Perm(len(y))
	if loss == Logistic {
		if ones := int(floats.Sum(y)); min(ones, len(y)-ones) < 2 {
			return nil, refuse.Setting("folds", "need two rows of each class, and one class has a single row: choose by BIC instead")
		}
		slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(y[a], y[b]) })
	}
	folds := make([][]int, count)
	for turn, i := range order {
		folds[turn%count] = append(folds[turn%count], i)
	}
	for _, fold := range folds {
		slices.Sort(fold)
	}
	return folds, nil
}

// crossValidate sets the scores and the folds of p, unless it is cut short.
func (w *sweeper) crossValidate(ctx context.Context, p *Path, data Data, spec Spec, folds [][]int) error {
	losses, weights, separated := mat.NewDense(len(w.sizes), len(folds), nil), make([]float64, len(folds)), 0
	nullLosses, fitted := make([]float64, len(folds)), make([]Fold, len(folds))
	for f, fold := range folds {
		if w.pace.Stop(ctx) != "" {
			return nil
		}
		rest := data.without(fold)
		d, err := newDesign(ctx, rest, spec, threads(w.pace.Options()))
		if err != nil {
			return fmt.Errorf("without fold %d: %w", f+1, err)
		}
		fits, err := w.solveAll(ctx, d, 1/float64(len(folds)), len(folds)-f-1)
		if err != nil || w.done < (f+2)*len(w.sizes) || ctx.Err() != nil {
			return err
		}
		weights[f], fitted[f].Rows = float64(len(fold)), fold
		nullLosses[f] = d.nullFit(rest.Y).devianceOn(data, fold) / weights[f]
		for i, fit := range fits {
			fitted[f].Models = append(fitted[f].Models, fit.Model)
			losses.Set(i, f, fit.devianceOn(data, fold)/weights[f])
			if fit.Separated {
				separated++
			}
		}
	}
	p.Folds, p.Null.Score = fitted, scoreOf(nullLosses, weights)
	for i := range w.sizes {
		gains := floats.SubTo(make([]float64, len(folds)), nullLosses, losses.RawRowView(i))
		p.Scores, p.Null.Gains = append(p.Scores, scoreOf(losses.RawRowView(i), weights)), append(p.Null.Gains, scoreOf(gains, weights))
	}
	if separated > 0 {
		p.Warnings = append(p.Warnings, fmt.Sprintf("perfect separation in %d of the %d fits of the cross-validation "+
			"makes their errors arbitrary: add a ridge", separated, len(folds)*len(w.sizes)))
	}
	return nil
}

// scoreOf averages a figure over folds of the given sizes.
func scoreOf(values, weights []float64) Score {
	mean, deviation := stat.PopMeanStdDev(values, weights)
	return Score{mean, deviation / math.Sqrt(float64(len(values)-1))}
}

// without returns a copy of the data that lacks the given rising rows.
func (data Data) without(rows []int) Data {
	n, p := data.X.Dims()
	x, y := kernel.NewMatrix(n-len(rows), p), make([]float64, 0, n-len(rows))
	for i := range n {
		if len(rows) > 0 && rows[0] == i {
			rows = rows[1:]
			continue
		}
		mat.Row(x.Row(len(y)), i, data.X)
		y = append(y, data.Y[i])
	}
	return Data{dense(x), y, data.Names}
}

// devianceOn returns the deviance of the fit on some rows of the data.
func (f *Fit) devianceOn(data Data, rows []int) float64 {
	values := slices.Repeat([]float64{f.Intercept}, len(rows))
	for j, coefficient := range f.X {
		for at := 0; at < len(rows) && coefficient != 0; at++ {
			values[at] += coefficient * data.X.At(rows[at], j)
		}
	}
	if f.Loss == Logistic {
		for at, i := range rows {
			values[at] *= 2*data.Y[i] - 1
		}
		return 2 * logit.Loss(values)
	}
	for at, i := range rows {
		values[at] -= data.Y[i]
	}
	return floats.Dot(values, values)
}
