package regress

import (
	"fmt"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/ellzero/ellzero"
)

// sample returns correlated columns in mixed units, and a noisy target that every other one explains.
func sample(seed uint64, rows, columns int, loss Loss) Data {
	rng, x, y := rand.New(rand.NewPCG(seed, 7)), mat.NewDense(rows, columns, nil), make([]float64, rows)
	for i := range rows {
		v := rng.NormFloat64()
		for j := range columns {
			v = 0.7*v + 0.7*rng.NormFloat64()
			x.Set(i, j, v*float64(1+j%3)+float64(j%2))
			y[i] += v * []float64{0.8, 0, -0.6, 0}[j%4]
		}
		y[i] += 0.3 + 1.5*rng.NormFloat64()
		if loss == Logistic {
			y[i] = max(math.Copysign(1, y[i]), 0)
		}
	}
	return Data{X: x, Y: y}
}

func name(j int) string { return fmt.Sprint(j + 1) }

// An oracle works in the caller's units and shares no code with the package.
type oracle struct {
	Spec
	y               []float64
	columns         [][]float64 // the intercept's is last
	penalty, lo, hi []float64
}

func newOracle(data Data, spec Spec) *oracle {
	rows, width := data.X.Dims()
	o := &oracle{Spec: spec, y: data.Y}
	for j := range width {
		column, lo, hi := mat.Col(nil, j, data.X), math.Inf(-1), math.Inf(1)
		square := stat.PopVariance(column, nil)
		if spec.NoIntercept {
			square = floats.Dot(column, column) / float64(rows)
		}
		for _, b := range []Bounds{spec.Bounds, spec.ColumnBounds[name(j)]} {
			if b.Min != nil {
				lo = *b.Min
			}
			if b.Max != nil {
				hi = *b.Max
			}
		}
		o.columns, o.penalty, o.lo, o.hi = append(o.columns, column), append(o.penalty, spec.Ridge*square), append(o.lo, lo), append(o.hi, hi)
	}
	o.columns, o.penalty = append(o.columns, slices.Repeat([]float64{1}, rows)), append(o.penalty, 0)
	o.lo, o.hi = append(o.lo, math.Inf(-1)), append(o.hi, math.Inf(1))
	return o
}

// value returns the objective at beta, and stores its derivative in each row's prediction.
func (o *oracle) value(beta, slopes []float64) (sum float64) {
	clear(slopes)
	for j, b := range beta {
		floats.AddScaled(slopes, b, o.columns[j])
		sum += o.penalty[j] * b * b / 2
	}
	for i, eta := range slopes {
		if o.Loss == Logistic {
			odds := math.Exp(eta)
			sum, slopes[i] = sum+math.Log(1+odds)-o.y[i]*eta, odds/(1+odds)-o.y[i]
		} else {
			sum, slopes[i] = sum+(eta-o.y[i])*(eta-o.y[i])/2, eta-o.y[i]
		}
	}
	return sum
}

// leastOn minimises on one support, by coordinate descent on a quadratic that lies above the loss.
func (o *oracle) leastOn(support []int) float64 {
	beta, slopes, curve := make([]float64, len(o.columns)), make([]float64, len(o.y)), 1.0
	if o.Loss == Logistic {
		curve = 0.25
	}
	for _, j := range support {
		beta[j] = min(max(0, o.lo[j]), o.hi[j])
	}
	for last := math.Inf(1); ; {
		value := o.value(beta, slopes)
		if value >= last*(1-1e-13) {
			return value
		}
		last = value
		for range 5 {
			for _, j := range support {
				c := o.columns[j]
				next := beta[j] - (floats.Dot(c, slopes)+o.penalty[j]*beta[j])/(curve*floats.Dot(c, c)+o.penalty[j])
				next = min(max(next, o.lo[j]), o.hi[j])
				floats.AddScaled(slopes, curve*(next-beta[j]), c)
				beta[j] = next
			}
		}
	}
}

func (o *oracle) least() float64 {
	best, width := math.Inf(1), len(o.columns)-1
	for mask := range uint(1) << width {
		var support []int
		allowed := bits.OnesCount(mask) <= o.K
		for j := 0; j < width && allowed; j++ {
			if mask>>j&1 == 1 {
				support, allowed = append(support, j), !slices.Contains(o.Exclude, name(j))
			} else {
				allowed = !slices.Contains(o.Include, name(j))
			}
		}
		if !o.NoIntercept {
			support = append(support, width)
		}
		if allowed {
			best = min(best, o.leastOn(support))
		}
	}
	return best
}

// check compares a fit with enumeration, and its figures with its own coefficients.
func (o *oracle) check(t *testing.T, f *Fit) {
	t.Helper()
	want, own := o.least(), o.value(append(slices.Clone(f.X), f.Intercept), make([]float64, len(o.y)))
	if f.Status != ellzero.Optimal || !near(f.Objective, want, 1e-8) || !near(f.Objective, own, 1e-11) || f.Bound > want*(1+1e-11) {
		t.Errorf("%s with objective %.12g (recomputed %.12g) and bound %.12g, want %.12g", f.Status, f.Objective, own, f.Bound, want)
	}
	n, parameters, fit := float64(len(o.y)), float64(len(f.Terms)+1), 2*own
	for j, b := range f.X {
		fit -= o.penalty[j] * b * b
	}
	if o.NoIntercept {
		parameters--
	}
	if o.Loss != Logistic {
		fit = n * math.Log(fit/n)
	}
	if want := fit + parameters*math.Log(n); math.Abs(f.BIC-want) > 1e-8 {
		t.Errorf("BIC %v, want %v", f.BIC, want)
	}
	if len(f.Terms) > o.K || f.Separated || o.NoIntercept && f.Intercept != 0 {
		t.Errorf("terms %v, intercept %v, separated %v", f.Terms, f.Intercept, f.Separated)
	}
	for j, b := range f.X {
		if (b != 0 || slices.Contains(o.Include, name(j))) && (b < o.lo[j] || b > o.hi[j]) {
			t.Errorf("coefficient %d is %v, outside [%v, %v]", j+1, b, o.lo[j], o.hi[j])
		}
	}
}

func near(got, want, tolerance float64) bool { return math.Abs(got-want) <= tolerance*math.Abs(want) }

func mustSelect(t *testing.T, data Data, spec Spec, o ellzero.Options) *Fit {
	t.Helper()
	f, err := Select(t.Context(), data, spec, o)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

var losses = []Loss{LeastSquares, Logistic}

func TestAgainstEnumeration(t *testing.T) {
	specs := map[string]Spec{
		"plain":        {},
		"ridge":        {Ridge: 8},
		"no intercept": {NoIntercept: true, Ridge: 0.5},
		"forced":       {Include: []string{"2"}, Exclude: []string{"1"}},
		"non-negative": {Bounds: Bounds{Min: new(0.0)}},
		"box":          {Bounds: Bounds{new(-0.1), new(0.3)}, Ridge: 1},
		"least size":   {Bounds: Bounds{Min: new(0.25)}, ColumnBounds: map[string]Bounds{"3": {new(-2.0), new(-0.4)}}},
		"forced away":  {Include: []string{"4"}, ColumnBounds: map[string]Bounds{"4": {Min: new(0.5)}, "1": {new(0.7), new(0.7)}}},
	}
	for _, loss := range losses {
		for label, spec := range specs {
			t.Run(string(loss)+"/"+label, func(t *testing.T) {
				for seed := range uint64(4) {
					spec.Loss, spec.K = loss, 1+int(seed)
					data := sample(seed, 60, 8, loss)
					if seed%2 == 1 { // a twin of the first column, which some rules make worth having
						x := data.X.(*mat.Dense)
						for i := range data.Y {
							x.Set(i, 7, -2*x.At(i, 0))
						}
					}
					o := newOracle(data, spec)
					o.check(t, mustSelect(t, data, spec, ellzero.Options{}))
					o.check(t, mustSelect(t, data, spec, ellzero.Options{Method: "exact"}))
				}
			})
		}
	}
}

func TestMoreColumnsThanRows(t *testing.T) {
	for _, spec := range []Spec{{K: 2}, {K: 3, Ridge: 1}, {K: 2, Ridge: 1, Loss: Logistic}} {
		data := sample(1, 10, 14, spec.Loss)
		spec.Exclude = []string{"2", "6"}
		newOracle(data, spec).check(t, mustSelect(t, data, spec, ellzero.Options{}))
	}
}

func TestLogisticBoundHoldsWhenCutShort(t *testing.T) {
	data, spec := sample(2, 120, 10, Logistic), Spec{K: 3, Loss: Logistic}
	want, open := newOracle(data, spec).least(), 0
	for effort := 1e-6; effort < 1e-2; effort *= 3 {
		f := mustSelect(t, data, spec, ellzero.Options{Method: "exact", Effort: effort})
		if f.Bound > want*(1+1e-11) || f.Status == ellzero.Optimal && !near(f.Objective, want, 1e-8) {
			t.Errorf("effort %g: %s with objective %v and bound %v, but the best is %v", effort, f.Status, f.Objective, f.Bound, want)
		}
		if f.Status == ellzero.Feasible && f.Bound > 0 {
			open++
		}
	}
	if open == 0 {
		t.Error("no run ended with a bound and an open gap")
	}
}
