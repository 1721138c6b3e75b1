package portfolio

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

const (
	// validationBlocks is the number of runs of periods that are left out in turn.
	validationBlocks = 5
	// leastValidated is the shortest history that gives each block two periods.
	leastValidated = 2 * validationBlocks
	// mostPull bounds the shrinkage of a loading or a log variance, in standard errors,
	// so that a money-market fund among shares is not taken for a lucky share.
	mostPull = 2
	// leastPooled is the number of assets from which shrinking to their mean pays.
	leastPooled = 4
)

// crossValidate takes out the market, keeps the principal components of the
// standardised residuals, and gives each the variance that components of its rank
// had in periods that were left out in finding them. An optimiser seeks the
// directions in which the sample happens to be calm, and these get back the risk
// that they turn out to have.
//
// With standardised residuals RS⁻¹ = U·√Λ·Vᵀ and validated variances e, which fall
// to a floor e₀, their covariance is S·V·(e − e₀)·Vᵀ·S + e₀S². It suits any history
// that is not many times longer than it is wide. For m components, each block and
// the whole take O(nTm) time. See Bartz, "Cross-validation based nonlinear shrinkage".
//
// The covariances with y shrink with each component, and its variance is kept.
func crossValidate(returns *mat.Dense, y []float64, team kernel.Team) (structured, error) {
	z := team.Clone(view(returns))
	market := takeOutMarket(z)
	scales := shrunkDeviations(z)
	for t := range z.Rows {
		for j, scale := range scales {
			if scale > 0 {
				z.Row(t)[j] /= scale
			}
		}
	}
	varying := floats.Count(func(s float64) bool { return s > 0 }, scales)
	principalAxes := axesFor(z.Rows-z.Rows/validationBlocks, varying)
	variances, err := validatedVariances(z, varying, principalAxes, team)
	if err != nil {
		return structured{}, err
	}
	values, axes, err := principalAxes(z, team)
	if err != nil {
		return structured{}, err
	}
	floor, kept := 0.0, 0
	if len(variances) > 0 {
		floor = slices.Min(variances)
		kept = min(slices.Index(variances, floor), len(values))
	}
	s := structured{f: mat.NewDense(kept+1, z.Cols, nil), specific: market.doubt, beside: make([]float64, kept+1), rescaled: 1}
	for j, scale := range scales {
		s.specific[j] += floor * scale * scale
	}
	along := weightedRows(y, z)
	for i := range kept {
		size, root := math.Sqrt(variances[i]-floor), math.Sqrt(values[i])
		floats.Scale(size, floats.MulTo(s.f.RawRowView(i), axes.Row(i), scales))
		s.beside[i] = min(size/root, 1) * kernel.Dot(axes.Row(i), along) / root
	}
	s.f.SetRow(kept, market.loadings)
	s.beside[kept] = floats.Dot(y, market.moves[:len(y)])
	return s, nil
}

// shrunkDeviations returns a standard deviation for each column of the centered x,
// or 0 for a constant one. The log variances are drawn towards their mean, and
// keep the part of their spread that lasted from one half of the history to the other.
func shrunkDeviations(x kernel.Matrix) []float64 {
	half := x.Rows / 2
	early, late := columnSquares(x.View(0, 0, half, x.Cols)), columnSquares(x.View(half, 0, x.Rows-half, x.Cols))
	var before, after, whole []float64
	for j := range x.Cols {
		if early[j] > 0 && late[j] > 0 {
			before, after, whole = append(before, math.Log(early[j])), append(after, math.Log(late[j])), append(whole, math.Log(early[j]+late[j]))
		}
	}
	var mean, share, most float64
	if lasted := stat.Correlation(before, after, nil); len(whole) >= leastPooled && !math.IsNaN(lasted) {
		mean, share = stat.Mean(whole, nil), 1-max(lasted, 0)
		most = mostPull * stat.StdDev(floats.SubTo(after, after, before), nil) / math.Sqrt2
	}
	deviations := make([]float64, x.Cols)
	for j := range deviations {
		if variance := early[j] + late[j]; variance > 0 {
			pull := min(max(share*(mean-math.Log(variance)), -most), most)
			deviations[j] = math.Sqrt(variance * math.Exp(pull))
		}
	}
	return deviations
}

// validatedVariances returns, for each rank up to the number of columns that vary,
// the variance of the left-out periods along the others' component of that rank.
// The directions that those others do not span share what is left. A block is a
// run of periods, so that a spell of high volatility is not on both sides.
func validatedVariances(z kernel.Matrix, varying int, principalAxes axisFinder, team kernel.Team) ([]float64, error) {
	variances, periods := make([]float64, varying), float64(z.Rows)
	for b := range validationBlocks {
		from, to := b*z.Rows/validationBlocks, (b+1)*z.Rows/validationBlocks
		fit, left := mat.NewDense(z.Rows-(to-from), z.Cols, nil), z.View(from, 0, to-from, z.Cols).Clone()
		for t := range view(fit).Rows {
			copy(fit.RawRowView(t), z.Row((to+t)%z.Rows))
		}
		mean := center(fit, 1)
		for t := range left.Rows {
			floats.Sub(left.Row(t), mean)
		}
		_, axes, err := principalAxes(view(fit), team)
		if err != nil {
			return nil, err
		}
		var along []float64
		if axes.Rows > 0 {
			scores := kernel.NewMatrix(left.Rows, axes.Rows)
			team.MulT(scores, left, axes)
			along = columnSquares(scores)
		}
		rest := max(floats.Sum(columnSquares(left))-floats.Sum(along), 0)
		// z is divided by √(T−1), and a mean of m periods adds 1/m to a variance about it.
		unbiased := (periods - 1) / periods / (1 + 1/float64(view(fit).Rows))
		for i := range variances {
			if i < len(along) {
				variances[i] += unbiased * along[i]
			} else {
				variances[i] += unbiased * rest / float64(varying-len(along))
			}
		}
	}
	makeFalling(variances)
	return variances, nil
}

// makeFalling replaces v by the nearest sequence that never rises, by pooling
// adjacent violators.
func makeFalling(v []float64) {
	type pool struct {
		mean float64
		size int
	}
	var pools []pool
	for _, value := range v {
		p := pool{value, 1}
		for len(pools) > 0 && pools[len(pools)-1].mean <= p.mean {
			last := pools[len(pools)-1]
			size := last.size + p.size
			pools, p = pools[:len(pools)-1], pool{last.mean + (p.mean-last.mean)*float64(p.size)/float64(size), size}
		}
		pools = append(pools, p)
	}
	for _, p := range pools {
		v = v[copy(v, slices.Repeat([]float64{p.mean}, p.size)):]
	}
}
