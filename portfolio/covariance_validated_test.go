package portfolio

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

// plantedReturns are drawn from a factor model, whose market is the truth.
func plantedReturns(rng *rand.Rand, periods, n int) (*mat.Dense, *Market) {
	const factors = 3
	loadings, specific := mat.NewDense(factors, n, nil), make([]float64, n)
	for j := range n {
		loadings.SetCol(j, []float64{0.01 + 0.003*rng.NormFloat64(), 0.004 * rng.NormFloat64(), 0.003 * rng.NormFloat64()})
		specific[j] = 2e-4 * math.Exp(0.5*rng.NormFloat64())
	}
	moves, returns := mat.NewDense(periods, factors, nil), new(mat.Dense)
	moves.Apply(func(int, int, float64) float64 { return rng.NormFloat64() }, moves)
	returns.Mul(moves, loadings)
	returns.Apply(func(_, j int, r float64) float64 { return r + math.Sqrt(specific[j])*rng.NormFloat64() }, returns)
	return returns, must(FromMoments(Moments{Loadings: loadings, Specific: specific}))
}

// Short positions give the optimiser the most room to exploit an estimate's errors.
func TestAutoPromisesTheTrueRiskOfTheLeastVariance(t *testing.T) {
	const trials, n = 9, 40
	rng := rand.New(rand.NewPCG(19, 1))
	for _, periods := range []int{30, 45, 80} {
		var flattery, gain []float64
		for range trials {
			returns, truth := plantedReturns(rng, periods, n)
			risks := func(kind Covariance) (promised, actual float64) {
				r := must(Optimize(t.Context(), must(FromHistory(History{Returns: returns, Covariance: kind})), Mandate{AllowShort: true}, ellzero.Options{Threads: 1}))
				return r.Volatility, math.Sqrt(meanSquare(&truth.risk, r.X, nil))
			}
			promised, actual := risks(Auto)
			_, plain := risks(Sample)
			flattery, gain = append(flattery, actual/promised), append(gain, actual/plain)
		}
		slices.Sort(flattery)
		slices.Sort(gain)
		if f, g := flattery[trials/2], gain[trials/2]; f < 0.8 || f > 1.25 || g >= 1 {
			t.Errorf("with %d periods the true risk is %.2f times the promise, and %.2f times that with the sample", periods, f, g)
		}
	}
}

func TestCrossValidationTendsToTheTruth(t *testing.T) {
	returns, truth := plantedReturns(rand.New(rand.NewPCG(19, 2)), 20000, 6)
	got := denseRisk(&must(FromHistory(History{Returns: returns, Covariance: CrossValidated})).risk)
	want := denseRisk(&truth.risk)
	got.Sub(got, want)
	if mat.Norm(got, 2) > 0.05*mat.Norm(want, 2) {
		t.Errorf("the estimate is off by\n%v", mat.Formatted(got))
	}
}

func TestCrossValidationKeepsCalmAssetsCalm(t *testing.T) {
	const periods, n = 60, 200
	returns, _ := plantedReturns(rand.New(rand.NewPCG(19, 3)), periods, n)
	for i := range periods {
		row := returns.RawRowView(i)
		row[0], row[1], row[2], row[3] = 1e-4, row[1]/1000, 0, row[4] // cash, a money fund, a stale price and a twin
	}
	returns.Set(7, 2, 0.1)
	got := denseRisk(&must(FromHistory(History{Returns: returns, Covariance: CrossValidated})).risk)
	plain := denseRisk(&must(FromHistory(History{Returns: returns})).risk)
	for j := range n {
		if v, s := got.At(j, j), plain.At(j, j); !(v >= s/5 && v <= 5*s) {
			t.Errorf("asset %d has a variance of %g, and %g in the sample", j, v, s)
		}
	}
	still := must(FromHistory(History{Returns: mat.NewDense(12, 3, nil), Index: make([]float64, 12), Covariance: Auto}))
	if risk := denseRisk(&still.risk); mat.Norm(risk, 1) != 0 {
		t.Errorf("prices that never move have the risk %v", risk)
	}
}

func TestAutoFollowsTheLengthOfTheHistory(t *testing.T) {
	for periods, want := range map[int]Covariance{2: LedoitWolf, 9: LedoitWolf, 10: CrossValidated, 59: CrossValidated, 60: Sample} {
		returns := correlatedReturns(rand.New(rand.NewPCG(19, 4)), periods, 3)
		auto, named := must(FromHistory(History{Returns: returns, Covariance: Auto})), must(FromHistory(History{Returns: returns, Covariance: want}))
		if got := Auto.For(periods, 3); got != want || !mat.Equal(denseRisk(&auto.risk), denseRisk(&named.risk)) {
			t.Errorf("%d periods: got %s, want %s and its estimate", periods, got, want)
		}
	}
}

func TestLeadingAxesOfAWideHistory(t *testing.T) {
	const periods, n, factors = 150, 200, 3
	returns, _ := plantedReturns(rand.New(rand.NewPCG(19, 8)), periods, n)
	var svd mat.SVD
	svd.Factorize(returns, mat.SVDNone)
	team := kernel.Team{Threads: 1}
	values, axes, err := leadingAxes(view(returns), team)
	if err != nil || len(values) != mostAxes {
		t.Fatalf("got %d axes, %v", len(values), err)
	}
	for i, s := range svd.Values(nil)[:factors] {
		if math.Abs(values[i]-s*s) > 1e-3*s*s {
			t.Errorf("axis %d has %g, want %g", i, values[i], s*s)
		}
	}
	var scores, gram mat.Dense
	v := mat.NewDense(axes.Rows, n, axes.Clone().Data)
	gram.Mul(v, v.T())
	if !mat.EqualApprox(&gram, mat.NewDiagDense(mostAxes, slices.Repeat([]float64{1}, mostAxes)), 1e-9) {
		t.Error("the axes are not orthonormal")
	}
	scores.Mul(returns, v.T())
	gram.Mul(scores.T(), &scores)
	if !mat.EqualApprox(&gram, mat.NewDiagDense(mostAxes, values), 1e-9) {
		t.Error("the scores are not orthogonal, or not of the sizes given")
	}
	for i := range periods {
		slices.Reverse(returns.RawRowView(i))
	}
	if again, _, _ := leadingAxes(view(returns), team); !floats.EqualApprox(again, values, 1e-9) {
		t.Error("the order of the assets matters")
	}
	still := must(FromHistory(History{Returns: mat.NewDense(periods, n, nil), Covariance: Auto}))
	if risk := denseRisk(&still.risk); mat.Norm(risk, 1) != 0 {
		t.Error("prices that never move have a risk")
	}
}

// That lies along the least of the components, which a long history can find.
func TestCrossValidationSeesThatMembersMakeUpTheirIndex(t *testing.T) {
	const periods, n = 600, 100
	rng := rand.New(rand.NewPCG(19, 11))
	returns, _ := plantedReturns(rng, periods, n)
	members, other := make([]float64, n), make([]float64, n)
	for j := range members {
		members[j], other[j] = math.Exp(rng.NormFloat64()), 1.0/n
	}
	floats.Scale(1/floats.Sum(members), members)
	m := must(FromHistory(History{Returns: returns, Index: product(returns, members), Covariance: CrossValidated}))
	if own, equal := meanSquare(m.tracking, members, nil), meanSquare(m.tracking, other, nil); own > 0.02*equal {
		t.Errorf("the index's own weights miss it by %g, and equal weights by %g", own, equal)
	}
}

func TestMakeFalling(t *testing.T) {
	v := []float64{5, 1, 2, 6, 1, 0, 1}
	makeFalling(v)
	if !floats.EqualApprox(v, []float64{5, 3, 3, 3, 1, 0.5, 0.5}, 1e-15) {
		t.Errorf("got %v", v)
	}
}

// With ample periods every estimate is near the sample's, however few the assets.
func TestCrossValidatedTrackingWithCash(t *testing.T) {
	const periods = 4000
	rng := rand.New(rand.NewPCG(19, 7))
	for n := 1; n <= 6; n++ {
		all, _ := plantedReturns(rng, periods, n+1)
		h, x := History{Returns: all.Slice(0, periods, 0, n), Index: mat.Col(nil, n, all)}, make([]float64, n)
		x[0] = 0.6
		want := meanSquare(must(FromHistory(h)).tracking, x, nil)
		h.Covariance = CrossValidated
		m := must(FromHistory(h))
		if got := meanSquare(withCash(m.tracking, m.cashDrag), x, nil); !(math.Abs(got-want) < 0.1*want) {
			t.Errorf("%d assets: got %g, want about %g", n, got, want)
		}
	}
}
