package portfolio

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/memory"
	"github.com/ellzero/ellzero/model"
)

// A Covariance is a way to estimate risk from a history of T periods.
type Covariance string

// The estimators, beside [Factors].
const (
	Sample Covariance = "sample" // divisor T−1
	MLE    Covariance = "mle"    // divisor T
	// LedoitWolf shrinks MLE towards a multiple of the identity, as in Ledoit and
	// Wolf, "A well-conditioned estimator for large-dimensional covariance matrices".
	LedoitWolf Covariance = "ledoit-wolf"
	// CrossValidated gives each principal component the variance that it had in
	// periods left out of the estimate. It needs 10 periods.
	CrossValidated Covariance = "cross-validated"
	// Auto is one of the others, as [Covariance.For] chooses.
	Auto Covariance = "auto"
)

// ampleHistory is the number of periods for each asset from which [Auto] is
// [Sample]. A portfolio of least sample variance realises about 1/(1 − n/T) times
// the volatility that it promises, so that is then within about 5%.
const ampleHistory = 20

// For returns the estimator that c stands for in a history of this size. [Auto]
// is [Sample] with 20 periods or more for each asset, and else [CrossValidated],
// or [LedoitWolf] if the history is too short for that. Any other is itself.
func (c Covariance) For(periods, assets int) Covariance {
	switch {
	case c != Auto:
		return cmp.Or(c, Sample)
	case periods >= ampleHistory*assets:
		return Sample
	case periods < leastValidated:
		return LedoitWolf
	}
	return CrossValidated
}

const factorPrefix = "factor:"

// Factors returns the estimator that keeps the n leading principal components
// of [Sample], and on the diagonal the rest of each asset's variance.
func Factors(n int) Covariance { return Covariance(factorPrefix + strconv.Itoa(n)) }

// An estimator is a Covariance that fits the size of a history.
type estimator struct {
	divisor float64
	team    kernel.Team
	// structure, if set, turns X, for which XᵀX is the plain estimate, into the
	// final one. It may rescale X. y is nil, or a further column that has no
	// say in the estimate.
	structure func(x *mat.Dense, y []float64, team kernel.Team) (structured, error)
}

// A structured estimate is FᵀF + diag(specific).
type structured struct {
	f        *mat.Dense
	specific []float64
	// beside is the column of F that y gets. The rest of y's variance is its own.
	beside []float64
	// rescaled is the positive factor by which X was multiplied.
	rescaled float64
}

// A centered history is scale·(returns − mean). Its matrix is usually the F of
// the market's risk, and so takes no memory of its own.
type centered struct {
	deviations *mat.Dense
	mean       []float64
	scale      float64
}

// losses returns the negated returns, to round-off. One of zero is exact.
func (c centered) losses() *mat.Dense {
	losses := new(mat.Dense)
	losses.Apply(func(_, j int, deviation float64) float64 {
		if r := deviation/c.scale + c.mean[j]; math.Abs(r) > centerRoundOff*math.Abs(c.mean[j]) {
			return -r
		}
		return 0
	}, c.deviations)
	return losses
}

func (c Covariance) estimator(periods, assets int) (estimator, error) {
	switch c.For(periods, assets) {
	case Sample:
		return estimator{divisor: float64(periods - 1)}, nil
	case MLE:
		return estimator{divisor: float64(periods)}, nil
	case LedoitWolf:
		return estimator{divisor: float64(periods), structure: shrink}, nil
	case CrossValidated:
		if periods < leastValidated {
			return estimator{}, fmt.Errorf("the covariance %s needs %d periods and there are %d: give a longer history, or use %s", c, leastValidated, periods, Auto)
		}
		return estimator{divisor: float64(periods - 1), structure: crossValidate}, nil
	}
	count, isFactor := strings.CutPrefix(string(c), factorPrefix)
	k, err := strconv.Atoi(count)
	if !isFactor || err != nil {
		return estimator{}, fmt.Errorf("there is no covariance estimator %q: use %s, %s, %s, %s, %s or %sN",
			string(c), Auto, Sample, MLE, LedoitWolf, CrossValidated, factorPrefix)
	}
	if most := min(periods-1, assets); k < 1 || k > most {
		return estimator{}, fmt.Errorf("the covariance %s cannot be estimated from %d periods of %d assets: ask for 1 to %d factors", c, periods, assets, most)
	}
	return estimator{divisor: float64(periods - 1), structure: func(x *mat.Dense, y []float64, team kernel.Team) (structured, error) {
		return principalComponents(x, y, k, team)
	}}, nil
}

// moments centers a copy of the returns, and returns scale times half their variance.
func (e estimator) moments(returns mat.Matrix, scale float64) (past centered, risk model.Quadratic, err error) {
	root := math.Sqrt(scale / e.divisor)
	x, mean := centeredCopy(returns, root)
	past = centered{deviations: x, mean: mean, scale: root}
	if e.structure == nil {
		return past, model.Quadratic{F: x}, nil
	}
	s, err := e.structure(x, nil, e.team)
	past.scale *= s.rescaled
	return past, model.Quadratic{F: s.f, Diagonal: s.specific}, err
}

// tracking returns scale times half the mean squared difference between a
// portfolio and the index. That difference is
//
//	Σ x[j]·(asset j − index) − cash·index,   cash = 1 − Σ x[j],
//
// and its mean square is its variance plus its squared mean. A structured
// estimate applies to the assets' returns over the index. Applied to assets and
// index side by side, it would give the index a risk of its own that nothing can
// track. The result is then for no cash, and withCash adds the drag.
func (e estimator) tracking(returns mat.Matrix, index []float64, scale float64) (_ *model.Quadratic, drag []float64, err error) {
	x := mat.DenseCopyOf(returns)
	if e.structure == nil {
		root := math.Sqrt(scale / float64(len(index)))
		x.Scale(root, x)
		return &model.Quadratic{F: x, Target: scaled(root, index)}, nil, nil
	}
	for t, r := range index {
		floats.AddConst(-r, x.RawRowView(t))
	}
	y, root := slices.Clone(index), math.Sqrt(scale/e.divisor)
	mean, indexMean := center(x, root), center(mat.NewDense(len(y), 1, y), root)[0]
	s, err := e.structure(x, y, e.team)
	if err != nil {
		return nil, nil, err
	}
	f := new(mat.Dense)
	f.Stack(s.f, mat.NewDense(1, len(mean), scaled(math.Sqrt(scale), mean)))
	own := math.Sqrt(max(floats.Dot(y, y)-floats.Dot(s.beside, s.beside), 0))
	return &model.Quadratic{F: f, Diagonal: s.specific}, append(s.beside, math.Sqrt(scale)*indexMean, own), nil
}

// withCash returns q with each residual (Fx)[i] less drag[i]·(1 − Σx). The last
// entry of drag is for a further row, in which F is zero.
func withCash(q *model.Quadratic, drag []float64) *model.Quadratic {
	_, n := q.F.Dims()
	f := mat.NewDense(len(drag), n, nil)
	f.Copy(q.F)
	for i, g := range drag {
		floats.AddConst(g, f.RawRowView(i))
	}
	return &model.Quadratic{F: f, Target: drag, Diagonal: q.Diagonal}
}

// center replaces each column by scale times its deviation from its mean, and
// returns the means.
func center(a *mat.Dense, scale float64) []float64 { return centerInto(a, a, scale) }

// centeredCopy is center for a copy of a. A dense one is centred as it is copied.
func centeredCopy(a mat.Matrix, scale float64) (x *mat.Dense, mean []float64) {
	rows, cols := a.Dims()
	data := make([]float64, rows*cols)
	memory.PreferHugePages(data)
	x = mat.NewDense(rows, cols, data)
	if dense, ok := a.(*mat.Dense); ok {
		return x, centerInto(x, dense, scale)
	}
	x.Copy(a)
	return x, center(x, scale)
}

func centerInto(dst, a *mat.Dense, scale float64) []float64 {
	rows, cols := a.Dims()
	mean := make([]float64, cols)
	for i := range rows {
		kernel.Axpy(1, a.RawRowView(i), mean)
	}
	floats.Scale(1/float64(rows), mean)
	for j, first := range a.RawRowView(0) {
		same := 1
		for same < rows && a.At(same, j) == first {
			same++
		}
		if same == rows { // the rounded mean would give a constant column some variance
			mean[j] = first
		}
	}
	for i := range rows {
		kernel.Scale(scale, floats.SubTo(dst.RawRowView(i), a.RawRowView(i), mean))
	}
	return mean
}

// smallerGram returns XXᵀ if X has no more rows than columns, and otherwise XᵀX.
// The two have the same nonzero eigenvalues.
func smallerGram(x kernel.Matrix, team kernel.Team) kernel.Matrix {
	if x.Rows > x.Cols {
		x = x.Transposed()
	}
	gram := kernel.NewMatrix(x.Rows, x.Rows)
	team.Gram(gram, x)
	return gram
}

// view shares the entries of a.
func view(a *mat.Dense) kernel.Matrix {
	raw := a.RawMatrix()
	return kernel.Matrix{Rows: raw.Rows, Cols: raw.Cols, Stride: raw.Stride, Data: raw.Data}
}
