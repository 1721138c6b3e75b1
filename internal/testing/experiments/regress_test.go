package experiments

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/input/table"
	"github.com/ellzero/ellzero/internal/testing/dataset"
	"github.com/ellzero/ellzero/internal/testing/peers"
	"github.com/ellzero/ellzero/regress"
)

// diabetes has a header, 64 predictors and then the target.
const diabetes = "regression/diabetes64.csv"

func readDiabetes(b *testing.B) regress.Data {
	b.Helper()
	t, err := table.OpenFramed(dataset.Path(b, diabetes), table.Format{})
	if err != nil {
		b.Fatal(err)
	}
	rows, last := t.Rows()-1, t.Width(0)-1
	all := mat.NewDense(rows, last+1, nil)
	all.Apply(func(i, j int, _ float64) float64 {
		v, err := t.Number(i+1, j)
		if err != nil {
			b.Fatal(err)
		}
		return v
	}, all)
	return regress.Data{X: all.Slice(0, rows, 0, last), Y: mat.Col(nil, last, all)}
}

// BenchmarkSubsetsAgainstLeaps proves the best subsets of 1 to 8 columns, and requires leaps to agree.
func BenchmarkSubsetsAgainstLeaps(b *testing.B) {
	const largest = 8
	data := readDiabetes(b)
	leaps := peers.Leaps(b, dataset.Path(b, diabetes), largest)
	for b.Loop() {
		fmt.Printf("\nThe best subsets of 1 to %d of diabetes64's columns, proved. Ours is the best of three runs.\n", largest)
		printHeader("Threads", "ellzero, s", "leaps on one, s", "Ratio")
		for _, threads := range []int{1, 2} {
			best := time.Hour
			for range 3 {
				began := time.Now()
				path, err := regress.TracePath(b.Context(), data, regress.Spec{K: largest}, regress.Sweep{}, ellzero.Options{Threads: threads})
				best = min(best, time.Since(began))
				if err != nil {
					b.Fatal(err)
				}
				for i, f := range path.Fits {
					if f.Status != ellzero.Optimal || math.Abs(f.Objective/leaps[i].Objective-1) > 1e-11 {
						b.Errorf("K = %d: %s with %v, and leaps has %v", f.K, f.Status, f.Objective, leaps[i].Objective)
					}
				}
			}
			fmt.Printf("| %d | %.3f | %.1f | %s |\n", threads, best.Seconds(), leaps[0].Seconds, timesFaster(best, leaps[0]))
		}
	}
}

// plantSubset returns columns with an AR(1) correlation of 0.8, of which k, evenly
// spaced, have a coefficient of 1. The signal has five times the variance of the
// noise. A logistic target is the sign of their sum.
func plantSubset(seed uint64, rows, columns, k int, loss regress.Loss) regress.Data {
	const correlation, signalToNoise = 0.8, 5
	rng, x, y := rand.New(rand.NewPCG(seed, 0)), mat.NewDense(rows, columns, nil), make([]float64, rows)
	for i := range rows {
		row, v := x.RawRowView(i), rng.NormFloat64()
		for j := range row {
			v = correlation*v + math.Sqrt(1-correlation*correlation)*rng.NormFloat64()
			row[j] = v
		}
		for j := range k {
			y[i] += row[j*(columns/k)]
		}
	}
	noise := math.Sqrt(stat.Variance(y, nil) / signalToNoise)
	for i := range y {
		y[i] += noise * rng.NormFloat64()
		if loss == regress.Logistic {
			y[i] = max(math.Copysign(1, y[i]), 0)
		}
	}
	return regress.Data{X: x, Y: y}
}

// BenchmarkSubsetsPlanted times Select, standardising included, on new data each turn.
func BenchmarkSubsetsPlanted(b *testing.B) {
	for _, c := range []struct {
		loss             regress.Loss
		rows, columns, k int
	}{
		{regress.LeastSquares, 1000, 10_000, 20},
		{regress.LeastSquares, 1_000_000, 50, 10},
		{regress.Logistic, 1000, 30, 5},
		{regress.Logistic, 1000, 10_000, 10},
	} {
		b.Run(fmt.Sprintf("%s/%dx%d/K=%d", c.loss, c.rows, c.columns, c.k), func(b *testing.B) {
			var found, proved float64
			for seed := uint64(0); b.Loop(); seed++ {
				b.StopTimer()
				data := plantSubset(seed, c.rows, c.columns, c.k, c.loss)
				b.StartTimer()
				f, err := regress.Select(b.Context(), data, regress.Spec{K: c.k, Loss: c.loss}, ellzero.Options{})
				if err != nil {
					b.Fatal(err)
				}
				for j := range c.k {
					if f.X[j*(c.columns/c.k)] != 0 {
						found++
					}
				}
				if f.Status == ellzero.Optimal {
					proved++
				}
			}
			b.ReportMetric(found/float64(b.N), "true-columns")
			b.ReportMetric(proved/float64(b.N), "proved")
		})
	}
}
