package proof

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/lp"
)

var inf = math.Inf(1)

// planted returns a program in small whole numbers, with free variables and a
// singular Hessian, that x and y solve exactly, and its optimum. y is in thirds,
// so that no float64 is a true multiplier.
func planted(rng *rand.Rand) (p *Program, x, y []float64, optimum float64) {
	n, m := 2+rng.IntN(7), 1+rng.IntN(5)
	whole := func(count int) []float64 {
		v := make([]float64, count)
		for i := range v {
			v[i] = float64(rng.IntN(7) - 3)
		}
		return v
	}
	x, y, p = whole(n), whole(m), &Program{}
	gradient := make([]float64, n) // of all but the cost
	for i, thirds := range y {
		a := whole(n)
		kernel.Axpy(thirds, a, gradient)
		kernel.Scale(3, a)
		row := lp.Row{Value: a, Lo: kernel.Dot(a, x), Hi: kernel.Dot(a, x)}
		if open := rng.IntN(2) == 0; open && thirds >= 0 {
			row.Lo = -inf
		} else if open {
			row.Hi = inf
		}
		p.Rows, y[i] = append(p.Rows, row), thirds/3
	}
	if rng.IntN(2) == 0 {
		f := whole(n)
		p.Squares = []lp.Row{{Value: f, Lo: 2}}
		residual := kernel.Dot(f, x) - 2
		kernel.Axpy(residual, f, gradient)
		optimum += residual * residual / 2
	}
	if rng.IntN(2) == 0 {
		f := whole(n)
		rows := make([]lp.Row, n)
		for j := range rows {
			rows[j].Value = slices.Clone(f)
			kernel.Scale(f[j], rows[j].Value)
		}
		p.Q = NewSemidefinite(rows, kernel.Team{Threads: 1})
		kernel.Axpy(kernel.Dot(f, x), f, gradient)
		optimum += math.Pow(kernel.Dot(f, x), 2) / 2
	}
	for j, slope := range whole(n) {
		lo, hi := -inf, inf
		switch {
		case slope == 3 || slope == -3:
			slope = 0
		case slope >= 0:
			lo = x[j]
		default:
			hi = x[j]
		}
		p.Cost, p.Lower, p.Upper = append(p.Cost, slope-gradient[j]), append(p.Lower, lo), append(p.Upper, hi)
	}
	return p, x, y, optimum + kernel.Dot(p.Cost, x)
}

func TestRoundedMultipliersProveAPlantedOptimum(t *testing.T) {
	var d Dual
	for seed := range uint64(300) {
		p, x, y, optimum := planted(rand.New(rand.NewPCG(seed, 0)))
		d.Fine = seed%2 == 0
		if got := d.Prove(p, x, y, 0).Value(); got > optimum || got < optimum-1e-9 {
			t.Errorf("seed %d: the bound is %v, and the optimum %v", seed, got, optimum)
		}
	}
}

func TestCorruptMultipliersOnlyWeakenTheBound(t *testing.T) {
	var d Dual
	weakened := 0
	for seed := range uint64(1000) {
		rng := rand.New(rand.NewPCG(seed, 0))
		p, x, y, optimum := planted(rng)
		v := [][]float64{x, y}[rng.IntN(2)]
		v[rng.IntN(len(v))] += []float64{1e-13, -1e-9, 1e-4, -1, 1e9, 1e300, inf, math.NaN()}[rng.IntN(8)]
		d.Fine = seed%2 == 0
		got := d.Prove(p, x, y, 0).Value()
		if !(got <= optimum) {
			t.Errorf("seed %d: the bound %v is above the optimum %v", seed, got, optimum)
		}
		if got < optimum-1e-6 {
			weakened++
		}
		if d.Refute(p, y).Value() == inf {
			t.Errorf("seed %d: a feasible program is refuted", seed)
		}
	}
	if weakened == 0 {
		t.Error("no corruption had any effect")
	}
}

// differences is: minimise −x₀ + cost·x₁ subject to 3x₀ − 3x₁ ≤ 1, x ≥ 0.
func differences(cost float64) *Program {
	return &Program{Problem: lp.Problem{Cost: []float64{-1, cost}, Lower: []float64{0, 0}, Upper: []float64{inf, inf},
		Rows: []lp.Row{{Value: []float64{3, -3}, Lo: -inf, Hi: 1}}}}
}

func TestASlopeInTheLastBitIsNotTakenForZero(t *testing.T) {
	var d Dual
	y := []float64{1.0 / 3}
	if got := d.Prove(differences(1), nil, y, 0).Value(); math.Abs(got+1.0/3) > 1e-14 {
		t.Errorf("the bound is %v, want −1/3", got)
	}
	if got := d.Prove(differences(math.Nextafter(1, 0)), nil, y, 0).Value(); got != -inf {
		t.Errorf("an unbounded program has the bound %v", got)
	}
}

func TestRefute(t *testing.T) {
	for _, c := range []struct {
		second, y float64
		refuted   bool
	}{{-1, 1.0 / 3, true}, {-1, 0.3333, true}, {-1, math.NaN(), false}, {math.Nextafter(-1, 0), 1.0 / 3, false}} {
		p := differences(0)
		p.Rows = append(p.Rows, lp.Row{Value: []float64{1, c.second}, Lo: 1, Hi: inf})
		y := []float64{c.y, -3 * c.y}
		if got := new(Dual).Refute(p, y).Value() == inf; got != c.refuted {
			t.Errorf("%+v: refuted is %v", c, got)
		}
	}
}

func TestOnlyTrueRaysDescend(t *testing.T) {
	curved, capped := differences(0.5), differences(0.5)
	curved.Squares = []lp.Row{{Value: []float64{1, -1 - 1e-15}}, {Value: []float64{1, -1}}}
	capped.Upper = []float64{inf, 1e300}
	for name, c := range map[string]struct {
		p    *Program
		ray  []float64
		want bool
	}{
		"exact":               {differences(0.5), []float64{1, 1}, true},
		"rough":               {differences(0.5), []float64{1 + 1e-7, 1}, true},
		"level":               {differences(1), []float64{1 + 1e-15, 1}, false},
		"rising":              {differences(2), []float64{1, 0.1}, false},
		"through a row":       {differences(0.5), []float64{1, 0}, false},
		"backwards":           {differences(2), []float64{-1, -1}, false},
		"zero":                {differences(0.5), []float64{0, 0}, false},
		"not a number":        {differences(0.5), []float64{math.NaN(), 1}, false},
		"with some curvature": {curved, []float64{1, 1}, false},
		"to a far bound":      {capped, []float64{1, 1}, false},
	} {
		if got := new(Budget).Descends(c.p, c.ray); got != c.want {
			t.Errorf("%s: Descends is %v", name, got)
		}
	}
}

func TestSemidefinite(t *testing.T) {
	for corner, want := range map[float64]int{2: 1, 1: 0, math.Nextafter(1, 0): -1} {
		q := NewSemidefinite([]lp.Row{{Value: []float64{1, 1}}, {Value: []float64{1, corner}}}, kernel.Team{Threads: 1})
		if got := rat(q.spare[0]).Sign(); got != want {
			t.Errorf("with a corner of %v the spare diagonal is %v", corner, q.spare)
		}
	}
	if NewSemidefinite([]lp.Row{{Value: []float64{1, 1}}, {Value: []float64{1, 0.999}}}, kernel.Team{Threads: 1}) != nil {
		t.Error("an indefinite matrix passed")
	}
}
