package regress

import (
	"context"
	"math"
	"math/big"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ellzero/ellzero"
)

// leastExactly returns half the least residual sum of squares of an intercept
// and k of the columns, by elimination in rational numbers.
func leastExactly(y []float64, columns [][]float64, k int) float64 {
	all := slices.Concat([][]float64{slices.Repeat([]float64{1}, len(y))}, columns, [][]float64{y})
	gram := make([][]big.Rat, len(all))
	var u, v big.Rat
	for i, a := range all {
		gram[i] = make([]big.Rat, len(all))
		for j, b := range all[:i+1] {
			for row := range y {
				gram[i][j].Add(&gram[i][j], u.Mul(u.SetFloat64(a[row]), v.SetFloat64(b[row])))
			}
		}
	}
	best := math.Inf(1)
	for mask := range uint(1) << len(columns) {
		if bits.OnesCount(mask) != k {
			continue
		}
		var chosen []int
		for j := range all {
			if j == 0 || j == len(all)-1 || mask>>(j-1)&1 == 1 {
				chosen = append(chosen, j)
			}
		}
		g := make([][]big.Rat, k+2)
		for i, a := range chosen {
			g[i] = make([]big.Rat, i+1)
			for j := range g[i] {
				g[i][j].Set(&gram[a][chosen[j]])
			}
		}
		for p := range k + 1 {
			for i := p + 1; i < len(g) && g[p][p].Sign() != 0; i++ {
				for j := p + 1; j <= i; j++ {
					g[i][j].Sub(&g[i][j], u.Quo(u.Mul(&g[i][p], &g[j][p]), &g[p][p]))
				}
			}
		}
		rss, _ := g[k+1][k+1].Float64()
		best = min(best, rss/2)
	}
	return best
}

func decimals(v float64, places int) float64 {
	return math.Round(v*math.Pow10(places)) / math.Pow10(places)
}

// awkwardRows each give a row of five columns from three uniform numbers and its position.
var awkwardRows = []struct {
	name   string
	proved bool
	row    func(a, b, c float64, i int) []float64
}{
	{"ordinary", true, func(a, b, c float64, _ int) []float64 { return []float64{a, b, c, a * b, b * c} }},
	{"near a million", true, func(a, b, c float64, _ int) []float64 { return []float64{1e6 + a, 1e6 - b, 1e9 + c, a * b, 1e6 + b*c} }},
	{"exact duplicates", true, func(a, b, c float64, _ int) []float64 { return []float64{a, b, c, a, -4 * b} }},
	{"a factor", true, func(a, b, _ float64, i int) []float64 {
		row := []float64{a, b, 0, 0, 0}
		row[2+i%3] = 1
		return row
	}},
	{"a sum", true, func(a, b, c float64, _ int) []float64 {
		u, v := math.Round(90*a), math.Round(50*b)
		return []float64{u, v, u + v, c, a * c}
	}},
	{"converted units", false, func(a, b, c float64, _ int) []float64 {
		cm, kg := decimals(150+40*a, 1), decimals(50+40*b, 1)
		return []float64{cm, kg, c, decimals(cm/2.54, 6), decimals(kg*2.20462, 3)}
	}},
	{"ten decimals", false, func(a, b, c float64, _ int) []float64 {
		cm := decimals(150+40*a, 1)
		return []float64{cm, b, c, decimals(cm/2.54, 10), b * c}
	}},
	{"a rounded sum", false, func(a, b, c float64, _ int) []float64 { return []float64{a, b, decimals(a+b, 7), c, a * c} }},
}

func awkward(seed uint64, rows int, row func(a, b, c float64, i int) []float64) (y []float64, columns [][]float64) {
	rng, columns := rand.New(rand.NewPCG(seed, 13)), make([][]float64, 5)
	for i := range rows {
		a, b := rng.Float64(), rng.Float64()
		for j, v := range row(a, b, rng.Float64(), i) {
			columns[j] = append(columns[j], v)
		}
		y = append(y, decimals(4*a+8*b+9*rng.Float64(), 2))
	}
	return y, columns
}

func TestBoundsAgainstRationalLeastSquares(t *testing.T) {
	for _, kind := range awkwardRows {
		for seed := range uint64(24) {
			y, columns := awkward(seed, []int{9, 20, 40}[seed%3], kind.row)
			k := 1 + int(seed%4)
			f, want := mustSelect(t, byColumns(y, columns...), Spec{K: k}, ellzero.Options{Threads: 1}), leastExactly(y, columns, k)
			optimal := f.Status == ellzero.Optimal
			if f.Bound > want*(1+1e-14) || optimal && f.Objective > want+roundOffGap*f.NullDeviance || kind.proved && !optimal {
				t.Errorf("%s, seed %d: %s at %.15g with bound %.15g, and the optimum is %.15g", kind.name, seed, f.Status, f.Objective, f.Bound, want)
			}
		}
	}
}

// The oracle is given the columns in tenths, which are whole numbers and span the same fits.
func TestASumInDecimalsIsTakenAsWritten(t *testing.T) {
	for seed := range uint64(12) {
		y, tenths := awkward(seed, 40, func(a, b, c float64, _ int) []float64 {
			u, v := math.Round(1500+400*a), math.Round(1500+400*b)
			return []float64{u, v, u + v, math.Round(900 * c), math.Round(900 * a * c)}
		})
		k := 2 + int(seed%4)
		want := leastExactly(y, tenths, k)
		for _, column := range tenths {
			for i := range column {
				column[i] /= 10
			}
		}
		f := mustSelect(t, byColumns(y, tenths...), Spec{K: k}, ellzero.Options{Threads: 1})
		if f.Status != ellzero.Optimal || f.Bound > want*(1+1e-14) || f.Objective > want*(1+1e-8) {
			t.Errorf("seed %d: %s at %.15g with bound %.15g, and the optimum is %.15g", seed, f.Status, f.Objective, f.Bound, want)
		}
	}
}

// A fit on both columns has huge coefficients, whose round-off must not pass it for the best.
func TestInchesBesideCentimetresDoNotHideTheBestSubset(t *testing.T) {
	for seed := range uint64(12) {
		y, columns := awkward(seed, 40, func(a, b, c float64, _ int) []float64 {
			cm := decimals(155+28*a, 1)
			return []float64{cm, decimals(155+28*b, 1), decimals(c, 2), decimals(a*c, 2), decimals(cm/2.54, 6)}
		})
		k := 2 + int(seed%2)
		f, want := mustSelect(t, byColumns(y, columns...), Spec{K: k}, ellzero.Options{Threads: 1}), leastExactly(y, columns, k)
		usesBoth := f.X[0] != 0 && f.X[4] != 0 // then the rounding of the table denies a proof
		if f.Status != ellzero.Optimal && !usesBoth || f.Objective > want*(1+1e-8) {
			t.Errorf("seed %d: %s at %.15g, and the optimum is %.15g", seed, f.Status, f.Objective, want)
		}
	}
}

func TestLogisticProofsWithDependentColumns(t *testing.T) {
	for _, kind := range awkwardRows {
		for seed := range uint64(4) {
			y, columns := awkward(seed, 90, kind.row)
			for i, v := range y {
				y[i] = float64(min(int(v/10.5), 1))
			}
			data, spec := byColumns(y, columns...), Spec{K: 1 + int(seed), Loss: Logistic}
			f := mustSelect(t, data, spec, ellzero.Options{Threads: 1})
			if kind.proved && f.Status != ellzero.Optimal {
				t.Errorf("%s, seed %d: %s at %v with bound %v", kind.name, seed, f.Status, f.Objective, f.Bound)
			}
		}
	}
}

// Two rows of one class have a dummy to themselves, so fits that use it have no minimum.
func TestLogisticProofBesideSeparation(t *testing.T) {
	for seed := range uint64(10) {
		y, columns := awkward(seed, 120, awkwardRows[0].row)
		clear(columns[4])
		for i, v := range y {
			y[i] = float64(min(int(v/10.5), 1))
		}
		y[0], y[1], columns[4][0], columns[4][1] = 1, 1, 1, 1
		f := mustSelect(t, byColumns(y, columns...), Spec{K: 2, Loss: Logistic}, ellzero.Options{Threads: 1})
		if f.Bound < f.Objective*(1-1e-8) || f.Separated == (f.Status == ellzero.Optimal) {
			t.Errorf("seed %d: %s at %v with bound %v, separated %v", seed, f.Status, f.Objective, f.Bound, f.Separated)
		}
	}
}

func TestRoundingIsPaidForUnlessColumnsAreNearlyDependent(t *testing.T) {
	for _, kind := range awkwardRows {
		y, columns := awkward(1, 40, kind.row)
		d, err := newDesign(t.Context(), byColumns(y, columns...), Spec{K: 3}, 1)
		if err != nil {
			t.Fatal(err)
		}
		s := d.loss.(*squares)
		if s.compresses(3) != kind.proved || kind.proved && !(s.pay(3, 10) < 10 && s.pay(3, 10) > 10-1e-7) {
			t.Errorf("%s: compressed %v, and a bound of 10 becomes %v", kind.name, s.compresses(3), s.pay(3, 10))
		}
	}
}

func normalColumns(rows, count int) (y []float64, columns [][]float64) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range count + 1 {
		column := make([]float64, rows)
		for i := range column {
			column[i] = 100 + rng.NormFloat64()
		}
		columns = append(columns, column)
	}
	return columns[0], columns[1:]
}

func TestRidgePaysForRoundingOfWideData(t *testing.T) {
	y, columns := normalColumns(12, 20)
	data, spec := byColumns(y, columns...), Spec{K: 2, Ridge: 0.01}
	d, err := newDesign(t.Context(), data, spec, 1)
	if err != nil {
		t.Fatal(err)
	}
	if paid := d.loss.pay(2, 3); !(paid < 3 && paid > 3-1e-9) {
		t.Errorf("a bound of 3 becomes %v", paid)
	}
	if f := mustSelect(t, data, spec, ellzero.Options{Threads: 1}); f.Status != ellzero.Optimal {
		t.Errorf("%s at %v with bound %v", f.Status, f.Objective, f.Bound)
	}
}

func TestCancellingAbandonsTheGramMatrix(t *testing.T) {
	y, columns := normalColumns(8000, maxExamined)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	d, err := newDesign(ctx, byColumns(y, columns...), Spec{K: 2}, 1)
	if err != nil {
		t.Fatal(err)
	}
	if d.loss.(*squares).least != 0 {
		t.Error("the columns were examined")
	}
	if f, err := Select(ctx, byColumns(y, columns...), Spec{K: 2}, ellzero.Options{Threads: 1}); err != nil || f.Status != ellzero.Feasible {
		t.Errorf("got %+v, %v", f, err)
	}
}
