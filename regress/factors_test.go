package regress

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/combin"

	"github.com/ellzero/ellzero"
)

// withFactors returns four numeric columns and three factors with a dummy for every
// level, and the names in each term. turn rotates the order of the levels.
func withFactors(seed uint64, rows int, loss Loss, turn int) (data Data, terms [][]string) {
	rng := rand.New(rand.NewPCG(seed, 0))
	var columns [][]float64
	signal := make([]float64, rows)
	for t, levels := range []int{1, 3, 1, 4, 1, 2, 1} {
		block, names := make([][]float64, levels), make([]string, levels)
		for k := range block {
			block[k], names[k] = make([]float64, rows), fmt.Sprint("t", t, "=", k)
		}
		for i, at := range rng.Perm(rows) {
			block[at%levels][i] = 1
			if levels == 1 {
				block[0][i] = rng.NormFloat64()
			}
		}
		for k := range block {
			effect := 0.4 * rng.NormFloat64()
			for i, v := range block[k] {
				signal[i] += effect * v
			}
			columns, data.Names = append(columns, block[(k+turn)%levels]), append(data.Names, names[(k+turn)%levels])
		}
		terms = append(terms, data.Names[len(data.Names)-levels:])
	}
	for _, v := range signal {
		y := v + rng.NormFloat64()
		if loss == Logistic {
			y = max(math.Copysign(1, y), 0)
		}
		data.Y = append(data.Y, y)
	}
	data.X = byColumns(data.Y, columns...).X
	return data, terms
}

func factorsOf(terms [][]string) [][]string { return [][]string{terms[1], terms[3], terms[5]} }

// leastOfTerms fits every choice of spec.K terms, as plain columns with no limit on their number.
func leastOfTerms(t *testing.T, data Data, spec Spec, terms [][]string) float64 {
	least := math.Inf(1)
	for _, chosen := range combin.Combinations(len(terms), spec.K) {
		plain := Spec{K: len(data.Names), Loss: spec.Loss, Ridge: spec.Ridge, NoIntercept: spec.NoIntercept, ColumnBounds: map[string]Bounds{}}
		plain.Exclude = slices.Clone(spec.Exclude)
		for k, names := range terms {
			if !slices.Contains(chosen, k) {
				plain.Exclude = append(plain.Exclude, names...)
			} else if len(names) == 1 {
				plain.ColumnBounds[names[0]] = spec.Bounds
			}
		}
		if spec.Include == nil || !slices.Contains(plain.Exclude, spec.Include[0]) {
			least = min(least, mustSelect(t, data, plain, ellzero.Options{Threads: 1}).Objective)
		}
	}
	return least
}

func TestFactorsAgainstEnumeration(t *testing.T) {
	for seed, spec := range []Spec{
		{K: 1}, {K: 3}, {K: 5}, {K: 2, Ridge: 9}, {K: 5, NoIntercept: true}, {K: 3, NoIntercept: true, Ridge: 2},
		{K: 2, Include: []string{"t3=1"}}, {K: 2, Exclude: []string{"t3=1", "t0=0"}}, {K: 3, Bounds: Bounds{Min: new(0.0), Max: new(0.2)}},
	} {
		for _, spec.Loss = range []Loss{LeastSquares, Logistic} {
			var first *Fit
			for turn := range 2 {
				data, terms := withFactors(uint64(seed), 90, spec.Loss, turn)
				spec.Factors = factorsOf(terms)
				f := mustSelect(t, data, spec, ellzero.Options{Threads: 1})
				if turn == 0 {
					first = f
					if want := leastOfTerms(t, data, spec, terms); f.Status != ellzero.Optimal || !near(f.Objective, want, 1e-8) || f.Bound > want*(1+1e-12) {
						t.Errorf("case %d, %s: %s at %v with bound %v, want a proof of %v", seed, spec.Loss, f.Status, f.Objective, f.Bound, want)
					}
				}
				all := make([]int, len(data.Y))
				for i := range all {
					all[i] = i
				}
				if got := f.devianceOn(data, all); !near(got, f.Deviance, 1e-9) {
					t.Errorf("case %d, %s: the coefficients give a deviance of %v, not %v", seed, spec.Loss, got, f.Deviance)
				}
				for _, term := range first.Terms {
					if got := f.X[slices.Index(data.Names, term.Name)]; math.Abs(got-term.Coefficient) > 1e-6 || !near(f.BIC, first.BIC, 1e-8) {
						t.Errorf("case %d, %s: %s is %v, and %v with the levels in another order", seed, spec.Loss, term.Name, term.Coefficient, got)
					}
				}
			}
		}
	}
}

// Leaving out the one row of a level must not give it the effect of whichever level comes first.
func TestFoldsDoNotDependOnTheOrderOfLevels(t *testing.T) {
	var scores [][]Score
	for turn := range 3 {
		data, terms := withFactors(1, 24, LeastSquares, turn)
		x, rare, common := mat.DenseCopyOf(data.X), slices.Index(data.Names, "t3=0"), slices.Index(data.Names, "t3=1")
		for i, seen := 0, false; i < len(data.Y); i++ {
			if x.At(i, rare) == 1 && seen {
				x.Set(i, rare, 0)
				x.Set(i, common, 1)
			}
			seen = seen || x.At(i, rare) == 1
		}
		data.X = x
		spec := Spec{K: 3, Factors: factorsOf(terms), Include: []string{"t3=2"}}
		scores = append(scores, mustTrace(t, data, spec, Sweep{Folds: 4}, ellzero.Options{Threads: 1}).Scores)
		if !slices.EqualFunc(scores[0], scores[turn], func(a, b Score) bool { return near(a.Mean, b.Mean, 1e-8) }) || len(scores[0]) != 3 {
			t.Errorf("the errors are %v, and %v with the levels in another order", scores[0], scores[turn])
		}
	}
}

func TestMisuseOfFactors(t *testing.T) {
	data, terms := withFactors(1, 24, LeastSquares, 0)
	for want, spec := range map[string]Spec{
		"not among":          {K: 1, Factors: [][]string{{"t9"}}},
		"twice":              {K: 1, Factors: [][]string{terms[1], terms[1][:1]}},
		"leave it unbounded": {K: 1, Factors: terms[1:2], ColumnBounds: map[string]Bounds{"t1=0": {Min: new(0.0)}}},
		"give 2 or more":     {K: 1, Factors: terms[1:2], Include: []string{"t1=0", "t1=1", "t0=0"}},
	} {
		if _, err := Select(t.Context(), data, spec, ellzero.Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestNestedFactorsAreProvedOrExplained(t *testing.T) {
	const rows, towns, regions = 120, 9, 3
	rng := rand.New(rand.NewPCG(1, 0))
	columns, y := make([][]float64, towns+regions+2), make([]float64, rows)
	for j := range columns {
		columns[j] = make([]float64, rows)
	}
	for i := range y {
		town, u := rng.IntN(towns), rng.NormFloat64()
		columns[town][i], columns[towns+town%regions][i] = 1, 1
		columns[towns+regions][i], columns[towns+regions+1][i] = u, rng.NormFloat64()
		y[i] = float64(town) + u + rng.NormFloat64()
	}
	data := byColumns(y, columns...)
	data.Names = make([]string, len(columns))
	for j := range data.Names {
		data.Names[j] = fmt.Sprint("c", j)
	}
	spec := Spec{K: 2, Factors: [][]string{data.Names[:towns], data.Names[towns : towns+regions]}}
	f := mustSelect(t, data, spec, ellzero.Options{Threads: 1})
	if f.Status != ellzero.Optimal && !strings.Contains(strings.Join(f.Warnings, "\n"), "some columns determine another") {
		t.Errorf("%s on %s, with the warnings %q", f.Status, f.Stop, f.Warnings)
	}
	t.Log(f.Status, f.Stop)
}
