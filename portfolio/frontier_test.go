package portfolio

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/input/market"
	"github.com/ellzero/ellzero/internal/testing/dataset"
)

// independentAssets is a market with a diagonal covariance.
func independentAssets(variance, mean []float64) *Market {
	return must(FromMoments(Moments{Cov: mat.NewDiagDense(len(variance), variance), Mean: mean}))
}

// No single asset earns 12%, but the two best, financed by a short, earn 18%.
func TestFrontierOutlastsAPointWithoutExcessReturn(t *testing.T) {
	m := independentAssets([]float64{0.01, 0.02, 0.04}, []float64{0.01, 0.09, 0.1})
	mandate := Mandate{MaxSharpe: true, AllowShort: true, RiskFree: 0.12}
	f, err := TraceFrontier(t.Context(), m, mandate, Sweep{MaxAssets: []int{1, 3}}, ellzero.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if one := f.Points[0]; one.X != nil || one.Status != ellzero.Unknown || !math.IsNaN(one.Risk) || len(one.Warnings) != 1 {
		t.Errorf("with one asset: %+v", one.Result)
	}
	if got, want := f.Points[1].Sharpe, 0.06/math.Sqrt(0.07); math.Abs(got-want) > 1e-4 {
		t.Errorf("with three assets the ratio is %v, want %v", got, want)
	}
	if _, err := TraceFrontier(t.Context(), m, mandate, Sweep{MaxAssets: []int{1, 2}}, ellzero.Options{}); err == nil {
		t.Error("a risk-free return that no point beats was accepted")
	}
}

// While no bound binds, the variance at return r is (a·r² − 2b·r + c)/(ac − b²),
// where a, b and c sum 1, μ and μ² over the variances (Merton).
func TestFrontierIsMertonsParabola(t *testing.T) {
	variance, mean := []float64{0.01, 0.02, 0.04, 0.09}, []float64{0.02, 0.05, 0.07, 0.12}
	var a, b, c float64
	for j, v := range variance {
		a, b, c = a+1/v, b+mean[j]/v, c+mean[j]*mean[j]/v
	}
	targets := []float64{0.05, 0.15, 0.06, 0.1, 0.08, 0.12, 0.07}
	f := must(TraceFrontier(t.Context(), independentAssets(variance, mean), Mandate{AllowShort: true, MaxWeight: 5}, Sweep{Returns: targets}, ellzero.Options{}))
	slices.Sort(targets)
	for i, r := range targets {
		p := f.Points[i]
		if want := (a*r*r - 2*b*r + c) / (a*c - b*b); !near(p.Variance, want) || p.MinReturn != r || p.Status != ellzero.Optimal || p.Dominated {
			t.Errorf("at %g: %s, variance %g, want %g", r, p.Status, p.Variance, want)
		}
	}
	f = must(TraceFrontier(t.Context(), independentAssets(variance, mean), Mandate{}, Sweep{Points: 7}, ellzero.Options{}))
	if low, high := f.Points[0], f.Points[6]; !near(low.Return, b/a) || !near(low.Variance, 1/a) || !near(high.Return, 0.12) || !near(high.Variance, 0.09) {
		t.Errorf("the ends are (%g, %g) and (%g, %g)", low.Return, low.Variance, high.Return, high.Variance)
	}
}

func readORLibrary(t testing.TB, name string) *market.Data {
	return must(market.Read([]string{dataset.Path(t, "orlib/"+name)}, market.Options{}))
}

// The files give both figures to ten decimals, so each is off by up to 5e-11;
// the error in a return shows in the variance times the slope. A few rows of the
// last two files lie above the optimum by a little more than that.
func TestFrontierMatchesORLibrary(t *testing.T) {
	for k := 1; k <= 5; k++ {
		data := readORLibrary(t, fmt.Sprintf("port%d.txt", k))
		fields := strings.Fields(string(must(os.ReadFile(dataset.Path(t, fmt.Sprintf("orlib/portef%d.txt", k))))))
		at := func(row, column int) float64 { return must(strconv.ParseFloat(fields[2*row+column], 64)) }
		var sweep Sweep
		var rows []int
		for row := len(fields)/2 - 2; row >= 0; row -= 37 { // the first row is reached too
			rows, sweep.Returns = append(rows, row), append(sweep.Returns, at(row, 0))
		}
		m := must(FromMoments(Moments{Cov: data.Cov, Mean: data.Mean}))
		worst := 0.0
		for i, p := range must(TraceFrontier(t.Context(), m, Mandate{}, sweep, ellzero.Options{})).Points {
			row := rows[i]
			slope := (at(row, 1) - at(row+1, 1)) / (at(row, 0) - at(row+1, 0))
			miss := (p.Variance - at(row, 1)) / (1 + math.Abs(slope))
			worst = max(worst, math.Abs(miss))
			if !(miss >= -2e-10 && miss <= 1e-10) || p.Status != ellzero.Optimal {
				t.Errorf("port%d, row %d: %s, variance %.12f, want %.10f", k, row+1, p.Status, p.Variance, at(row, 1))
			}
		}
		t.Logf("port%d: %d points, off by at most %.1e", k, len(rows), worst)
	}
}

func TestFrontierOverCounts(t *testing.T) {
	m := independentAssets([]float64{1, 2, 4, 1000}, nil)
	f := must(TraceFrontier(t.Context(), m, Mandate{MinWeight: 0.1, MaxWeight: 0.9}, Sweep{MaxAssets: []int{4, 2, 1, 3, 2}}, ellzero.Options{}))
	if len(f.Points) != 4 || f.Points[0].Status != ellzero.Infeasible || f.Points[0].Dominated {
		t.Fatalf("%d points, the first %s", len(f.Points), f.Points[0].Status)
	}
	for i, want := range []float64{1 / 1.5, 1 / 1.75, 1 / 1.75} { // a tenth in the last asset costs more than it saves
		if p := f.Points[i+1]; !near(p.Variance, want) || p.MaxAssets != i+2 || p.Dominated != (i == 2) {
			t.Errorf("limit %d: variance %g, want %g; dominated %v", p.MaxAssets, p.Variance, want, p.Dominated)
		}
	}
}

// With one holding the frontier is three assets, and the returns between repeat them.
func TestDominatedPoints(t *testing.T) {
	m := independentAssets([]float64{1, 5, 2, 9}, []float64{0, 1, 2, 4})
	f := must(TraceFrontier(t.Context(), m, Mandate{MaxAssets: 1}, Sweep{Points: 5}, ellzero.Options{}))
	for i, want := range []struct {
		variance  float64
		dominated bool
	}{{1, false}, {2, true}, {2, false}, {9, true}, {9, false}} {
		if p := f.Points[i]; !near(p.Variance, want.variance) || p.Dominated != want.dominated {
			t.Errorf("point %d: variance %g, dominated %v", i, p.Variance, p.Dominated)
		}
	}
	worse := []Point{{Result: &Result{Return: 2}, Risk: 1}, {Result: &Result{Return: 1}, Risk: 2}}
	markDominated(worse)
	if worse[0].Dominated || !worse[1].Dominated {
		t.Error("less return for more risk is not marked")
	}
}

func TestFrontierWithoutARange(t *testing.T) {
	m := independentAssets([]float64{1, 2, 4}, []float64{1, 1, 1})
	if f := must(TraceFrontier(t.Context(), m, Mandate{}, Sweep{}, ellzero.Options{})); len(f.Points) != 1 || f.Points[0].X == nil {
		t.Errorf("equal means give %d points", len(f.Points))
	}
	for _, sweep := range []Sweep{{}, {MaxAssets: []int{1, 2}}} {
		f := must(TraceFrontier(t.Context(), m, Mandate{MaxAssets: 2, MaxWeight: 0.4}, sweep, ellzero.Options{}))
		if p := f.Points[len(f.Points)-1]; p.Status != ellzero.Infeasible || len(p.Conflict) != 2 {
			t.Errorf("%+v: %s, conflict %v", sweep, p.Status, p.Conflict)
		}
	}
}

func TestFrontierIsTheSameOnAnyThreadsAndNeverTurnsBack(t *testing.T) {
	m := must(FromHistory(History{Returns: randomReturns(rand.New(rand.NewPCG(1, 2)), 40, 60)}))
	trace := func(threads int) []Point {
		return must(TraceFrontier(t.Context(), m, Mandate{MaxAssets: 6}, Sweep{Points: 17}, ellzero.Options{Threads: threads, Effort: 0.02})).Points
	}
	one, many := trace(1), trace(4)
	for i, p := range one {
		if p.X == nil || !slices.Equal(p.X, many[i].X) || p.Bound != many[i].Bound || i > 0 && !atMost(one[i-1].Variance, p.Variance) {
			t.Errorf("point %d: variance %g on one thread and %g on four", i, p.Variance, many[i].Variance)
		}
	}
}

func TestFrontierCutShort(t *testing.T) {
	m := independentAssets([]float64{1, 2, 4}, []float64{1, 2, 3})
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	sweep := Sweep{Progress: func(done, _ int) {
		if done == 3 {
			cancel()
		}
	}}
	if f := must(TraceFrontier(ctx, m, Mandate{}, sweep, ellzero.Options{Threads: 1})); len(f.Points) != 3 || f.Stop != ellzero.StopInterrupted {
		t.Errorf("%d points, stop %q", len(f.Points), f.Stop)
	} else if low, middle, high := f.Points[0].Return, f.Points[1].Return, f.Points[2].Return; !same(high, slices.Max(m.mean)) || math.Abs(middle-(low+high)/2) > (high-low)/defaultPoints {
		t.Errorf("the returns %g, %g and %g do not span the frontier", low, middle, high)
	}
	if f := must(TraceFrontier(t.Context(), m, Mandate{}, Sweep{Returns: []float64{1, 2}}, ellzero.Options{TimeLimit: time.Nanosecond})); f.Stop != ellzero.StopTimeLimit {
		t.Errorf("stop %q", f.Stop)
	}
}

func TestBadSweeps(t *testing.T) {
	m := independentAssets([]float64{1, 2}, []float64{1, 2})
	for want, s := range map[string]Sweep{
		"points is 1": {Points: 1}, "only one": {Points: 3, MaxAssets: []int{1}}, "max-assets is 0": {MaxAssets: []int{0}}, "Returns": {Returns: []float64{math.NaN()}},
	} {
		if _, err := TraceFrontier(t.Context(), m, Mandate{}, s, ellzero.Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: %v", s, err)
		}
	}
}

func BenchmarkFrontier(b *testing.B) {
	data := readORLibrary(b, "port5.txt")
	m := must(FromMoments(Moments{Cov: data.Cov, Mean: data.Mean}))
	for b.Loop() {
		f := must(TraceFrontier(b.Context(), m, Mandate{MaxAssets: 10, MinWeight: 0.01}, Sweep{Points: 50}, ellzero.Options{}))
		b.ReportMetric(float64(len(slices.DeleteFunc(f.Points, func(p Point) bool { return p.Status != ellzero.Optimal }))), "proved")
	}
}
