package regress

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/ellzero/ellzero"
)

// The null model has closed forms, and size 0 reaches the same model through the solver.
func TestNullIsSizeZero(t *testing.T) {
	for _, loss := range losses {
		for _, noIntercept := range []bool{false, true} {
			data := sample(3, 40, 4, loss)
			p := mustTrace(t, data, Spec{Loss: loss, NoIntercept: noIntercept, Ridge: 1}, Sweep{Sizes: []int{0, 2}, Folds: 4}, ellzero.Options{})
			got, want := p.Null.Score, p.Scores[0]
			if !near(p.Null.BIC, p.Fits[0].BIC, 1e-9) || !near(got.Mean, want.Mean, 1e-7) || math.Abs(got.StandardError-want.StandardError) > 1e-7*want.Mean || p.BeatsNull(p.Fits[0]) {
				t.Errorf("%s: null %+v, want BIC %v and %+v", loss, p.Null, p.Fits[0].BIC, want)
			}
			var gains []float64
			for _, fold := range p.Folds {
				none, _ := fold.Models[0].Predict(data.X, nil)
				two, _ := fold.Models[1].Predict(data.X, nil)
				gain := 0.0
				for _, i := range fold.Rows {
					a, b := math.Abs(none[i]-data.Y[i]), math.Abs(two[i]-data.Y[i])
					if loss == Logistic {
						gain += 2 * math.Log((1-b)/(1-a))
					} else {
						gain += a*a - b*b
					}
				}
				gains = append(gains, gain/10)
			}
			mean, deviation := stat.MeanStdDev(gains, nil)
			if got := p.Null.Gains[1]; !near(got.Mean, mean, 1e-6) || !near(got.StandardError, deviation/2, 1e-6) {
				t.Errorf("%s: gain %+v, want %v ± %v", loss, got, mean, deviation/2)
			}
		}
	}
}

func TestExtendedBICCountsTheFreeSubsets(t *testing.T) {
	for _, loss := range losses {
		f := mustSelect(t, sample(4, 200, 8, loss), Spec{K: 3, Loss: loss, Include: []string{"1"}, Exclude: []string{"8"}}, ellzero.Options{})
		if got, want := f.extendedBIC-f.BIC, 2*math.Log(6*5/2); !near(got, want, 1e-9) {
			t.Errorf("%s: the search costs %v, want %v", loss, got, want)
		}
	}
}

func TestOnlyASignalBeatsTheNull(t *testing.T) {
	const trials = 10
	for _, loss := range losses {
		for criterion, folds := range map[Criterion]int{BIC: 0, CrossValidation: 10, OneStandardError: 10} {
			beats := func(data Data) bool {
				p := mustTrace(t, data, Spec{Loss: loss}, Sweep{Sizes: []int{1}, Folds: folds}, ellzero.Options{Effort: 0.01, Threads: 1})
				return p.BeatsNull(p.Choose(criterion))
			}
			if !beats(sample(9, 600, 6, loss)) {
				t.Errorf("%s, %s: a planted signal does not beat the null", loss, criterion)
			}
			finds := 0
			for seed := range uint64(trials) {
				data := sample(seed, 60, 12, loss)
				data.Y = slices.Clone(data.Y)
				rand.New(rand.NewPCG(seed, 9)).Shuffle(len(data.Y), func(i, j int) { data.Y[i], data.Y[j] = data.Y[j], data.Y[i] })
				if beats(data) {
					finds++
				}
			}
			if finds > 2 {
				t.Errorf("%s, %s: noise beats the null in %d of %d trials", loss, criterion, finds, trials)
			}
		}
	}
}
