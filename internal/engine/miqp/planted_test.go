package miqp

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

var plantedCount = flag.Int("planted", 1000, "the number of problems with a planted optimum in each family")

// A plan says what is hard about a family of planted problems.
type plan struct {
	name    string
	size    int  // the most variables
	units   int  // rows and variables are stated in units of 2^±units
	entries int  // each entry of the rows is shrunk by up to 2^entries
	values  int  // and each value of the point
	noise   bool // whether variables without curvature get one of round-off size
}

// planted returns a convex QP and its optimal value. Its Hessian is singular, its
// optimum degenerate, some rows and columns repeat and some variables are free.
// All numbers are short in binary, so the optimality conditions hold exactly.
func planted(rng *rand.Rand, f plan) (p *model.Problem, optimum, size float64) {
	n := 2 + rng.IntN(f.size-1)
	m, rank := rng.IntN(n+2), rng.IntN(n+1)
	small := func() float64 { return float64(rng.IntN(2) * (rng.IntN(9) - 4)) }
	shrunk := func(bits int) float64 { return math.Ldexp(small(), -rng.IntN(bits+1)) }
	unit := func() float64 { return math.Ldexp(1, rng.IntN(2*f.units+1)-f.units) }
	a, factor := mat.NewDense(m+1, n, nil), mat.NewDense(rank+1, n, nil)
	x, units := make([]float64, n), make([]float64, n)
	for j := range n {
		x[j], units[j] = shrunk(f.values), unit()
		twin, flat := j > 0 && rng.IntN(6) == 0, rng.IntN(4) == 0
		for r := range m {
			a.Set(r, j, shrunk(f.entries))
			if twin {
				a.Set(r, j, a.At(r, j-1))
			}
		}
		for r := range rank {
			if twin {
				factor.Set(r, j, factor.At(r, j-1))
			} else if !flat {
				factor.Set(r, j, small())
			}
		}
	}
	h := mat.NewSymDense(n, nil)
	h.SymOuterK(1, factor.T())
	c := make([]float64, n)
	for j := range n {
		c[j] = -kernel.Dot(mat.Row(nil, j, h), x)
		optimum, size = optimum-c[j]*x[j]/2, size+math.Abs(c[j]*x[j])
	}
	// around returns an interval that holds v, and a multiplier that may go with it.
	around := func(v float64) (lo, hi, multiplier float64) {
		lo, hi, multiplier = math.Inf(-1), math.Inf(1), math.Abs(small())
		switch rng.IntN(6) {
		case 0:
			return lo, v, multiplier
		case 1:
			return v, hi, -multiplier
		case 2:
			return v, v + 3, -multiplier
		case 3:
			return v - 1, v + 2, 0
		}
		return lo, hi, 0
	}
	p = &model.Problem{Dim: n}
	for r := range m {
		if r > 0 && rng.IntN(6) == 0 {
			a.SetRow(r, a.RawRowView(r-1))
		}
		v := kernel.Dot(a.RawRowView(r), x)
		lo, hi, y := around(v)
		if math.IsInf(lo, -1) && math.IsInf(hi, 1) {
			lo, hi, y = v, v, small()
		}
		kernel.Axpy(-y, a.RawRowView(r), c)
		u, coef := unit(), mat.Row(nil, r, a)
		for j := range coef {
			coef[j] *= u * units[j]
		}
		p.Rows = append(p.Rows, model.Row{Coef: coef, Lo: lo * u, Hi: hi * u})
	}
	for j, u := range units {
		lo, hi, z := around(x[j])
		p.Domains = append(p.Domains, sets.Between(lo/u, hi/u))
		c[j] -= z
		optimum, size = optimum+c[j]*x[j], size+math.Abs(c[j]*x[j])
		c[j] *= u
		if f.noise && h.At(j, j) == 0 {
			h.SetSym(j, j, 0x1p-110)
		}
		for i := range j + 1 {
			h.SetSym(i, j, h.At(i, j)*u*units[i])
		}
	}
	p.Objective = &model.Quadratic{Q: h, Linear: c}
	return p, optimum, size
}

// shortfall says how Polish falls short on a planted problem, if it does.
func shortfall(p *model.Problem, optimum, size float64) string {
	x, ok := Compile(p, kernel.Team{Threads: 1}).Polish(make([]float64, p.Dim), nil)
	if !ok {
		return "unsolved"
	}
	for r, row := range p.Rows {
		sum, terms := 0.0, 0.0
		for j, a := range row.Coef {
			sum, terms = sum+a*x[j], terms+math.Abs(a*x[j])
		}
		if miss := max(row.Lo-sum, sum-row.Hi); miss > 1e-9*terms {
			return fmt.Sprintf("row %d is missed by %g of %g", r, miss, terms)
		}
	}
	q, v := p.Objective.(*model.Quadratic), mat.NewVecDense(p.Dim, x)
	if value := mat.Inner(v, q.Q, v)/2 + kernel.Dot(q.Linear, x); !(math.Abs(value-optimum) <= 1e-6*(1+size)) {
		return fmt.Sprintf("value %g, want %g", value, optimum)
	}
	return ""
}

func TestPlantedOptimaAreReached(t *testing.T) {
	for i, f := range []plan{
		{name: "degenerate", size: 30},
		{name: "units", size: 12, units: 17},
		{name: "noise", size: 12, units: 4, noise: true},
		{name: "entries", size: 12, entries: 33},
		{name: "values", size: 12, values: 33},
		{name: "everything", size: 12, units: 17, entries: 16, values: 16, noise: true},
	} {
		failures := 0
		for seed := range *plantedCount {
			if fault := shortfall(planted(rand.New(rand.NewPCG(uint64(seed), uint64(i))), f)); fault != "" {
				failures++
				t.Logf("%s, seed %d: %s", f.name, seed, fault)
			}
		}
		t.Logf("%s: %d of %d fall short", f.name, failures, *plantedCount)
		if 200*failures > *plantedCount {
			t.Errorf("%s: more than 0.5%% fall short", f.name)
		}
	}
}
