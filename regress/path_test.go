package regress

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/ellzero/ellzero"
)

func mustTrace(t *testing.T, data Data, spec Spec, s Sweep, o ellzero.Options) *Path {
	t.Helper()
	p, err := TracePath(t.Context(), data, spec, s, o)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestPathGivesWhatEachSizeGivesAlone(t *testing.T) {
	for _, loss := range losses {
		// The budget is too small for all the proofs, so the answers depend on the route taken.
		data, spec, o := sample(6, 80, 40, loss), Spec{K: 4, Loss: loss}, ellzero.Options{Effort: 0.001, Seed: 3}
		many := mustTrace(t, data, spec, Sweep{Folds: 3}, o)
		o.Threads = 1
		if one := mustTrace(t, data, spec, Sweep{Folds: 3}, o); len(one.Scores) != 4 || !slices.Equal(one.Scores, many.Scores) {
			t.Errorf("%s: one thread scores %v, all %v", loss, one.Scores, many.Scores)
		}
		for i, got := range many.Fits {
			spec.K = i + 1
			if want := mustSelect(t, data, spec, o); !slices.Equal(got.X, want.X) || got.Bound != want.Bound || got.Status != want.Status {
				t.Errorf("%s, K = %d: the path has %+v, want %+v", loss, spec.K, got.Model, want.Model)
			}
		}
	}
}

func TestLeaveOneOutByHand(t *testing.T) {
	for _, loss := range losses {
		const rows = 20
		data, spec := sample(7, rows, 4, loss), Spec{K: 2, Loss: loss, Ridge: 1}
		errors := make([]float64, rows)
		for out, y := range data.Y {
			x := mat.NewDense(rows-1, 4, slices.Delete(mat.DenseCopyOf(data.X).RawMatrix().Data, 4*out, 4*out+4))
			f := mustSelect(t, Data{X: x, Y: slices.Delete(slices.Clone(data.Y), out, out+1)}, spec, ellzero.Options{})
			predicted, err := f.Predict(data.X, nil)
			if err != nil {
				t.Fatal(err)
			}
			miss := math.Abs(predicted[out] - y)
			errors[out] = miss * miss
			if loss == Logistic {
				errors[out] = -2 * math.Log(1-miss)
			}
		}
		mean, deviation := stat.MeanStdDev(errors, nil)
		got := mustTrace(t, data, spec, Sweep{Sizes: []int{2}, Folds: rows}, ellzero.Options{}).Scores[0]
		if want := (Score{mean, deviation / math.Sqrt(rows)}); !near(got.Mean, want.Mean, 1e-9) || !near(got.StandardError, want.StandardError, 1e-9) {
			t.Errorf("%s: got %+v, want %+v", loss, got, want)
		}
	}
}

func TestCriteriaFindThePlantedSize(t *testing.T) {
	for _, loss := range losses {
		p := mustTrace(t, sample(9, 1500, 6, loss), Spec{K: 9, Loss: loss}, Sweep{Folds: 5}, ellzero.Options{})
		if bic, cv, simple := p.Choose(BIC).K, p.Choose(CrossValidation).K, p.Choose(OneStandardError).K; bic != 3 || cv < 3 || simple != 3 {
			t.Errorf("%s: BIC chooses %d, cross-validation %d, and within one standard error %d; want 3", loss, bic, cv, simple)
		}
	}
}

func TestFoldsAreStratified(t *testing.T) {
	y := make([]float64, 53)
	copy(y, []float64{1, 1, 1, 1, 1})
	folds, err := assignFolds(y, Logistic, 5, 1)
	if err != nil || len(slices.Compact(slices.Sorted(slices.Values(slices.Concat(folds...))))) != len(y) {
		t.Fatalf("folds %v, error %v", folds, err)
	}
	for _, fold := range folds {
		if y[fold[0]] != 1 || y[fold[1]] != 0 || len(fold) < 10 || len(fold) > 11 {
			t.Errorf("fold %v should have 10 or 11 rows, one of them among the first five", fold)
		}
	}
	for _, count := range []int{-1, 1, 54} {
		if _, err := assignFolds(y, Logistic, count, 1); err == nil {
			t.Errorf("%d folds are accepted", count)
		}
	}
}
