package fit

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/ellzero/ellzero/internal/numeric/logit"
	"github.com/ellzero/ellzero/regress"
)

// Quality says how well predictions match a target. A measure is NaN if it belongs
// to the other loss or is undefined, as R² is for a constant and AUC for one class.
type Quality struct {
	Rows     int
	Deviance float64

	RMSE, MAE float64
	R2        float64 // against the mean of these rows

	LogLoss, Accuracy, AUC float64
	Confusion              [2][2]int // rows by actual and then by predicted class
}

// An outcome is a row's target beside its score, which for a logistic fit is the log-odds.
type outcome struct{ actual, score float64 }

// scores applies a model without turning log-odds into probabilities, which would round the extreme ones alike.
func scores(m regress.Model, x mat.Matrix, names []string) ([]float64, error) {
	m.Loss = regress.LeastSquares
	return m.Predict(x, names)
}

func probability(logOdds float64) float64 { return 1 / (1 + math.Exp(-logOdds)) }

// measure takes outcomes in groups, each scored by one model. AUC compares rows
// only within a group, as two models' scores are not on one scale.
func (s Schema) measure(groups ...[]outcome) *Quality {
	all, nan := slices.Concat(groups...), math.NaN()
	if len(all) == 0 {
		return nil
	}
	q := &Quality{Rows: len(all), RMSE: nan, MAE: nan, R2: nan, LogLoss: nan, Accuracy: nan, AUC: nan}
	if s.Loss != regress.Logistic {
		q.measureMisses(all)
		return q
	}
	margins := make([]float64, len(all))
	for i, o := range all {
		margins[i] = (2*o.actual - 1) * o.score
		q.Confusion[int(o.actual)][s.classAt(probability(o.score))]++
	}
	var ordered, pairs float64
	for _, group := range groups {
		right, total := rankPairs(group)
		ordered, pairs = ordered+right, pairs+total
	}
	n := float64(len(all))
	q.Deviance = 2 * logit.Loss(margins)
	q.LogLoss, q.Accuracy, q.AUC = q.Deviance/(2*n), float64(q.Confusion[0][0]+q.Confusion[1][1])/n, ordered/pairs
	return q
}

// measureMisses works with norms, which do not overflow where squares would.
func (q *Quality) measureMisses(all []outcome) {
	n, actual, misses := float64(len(all)), make([]float64, len(all)), make([]float64, len(all))
	for i, o := range all {
		actual[i], misses[i] = o.actual-all[0].actual, o.score-o.actual // so a constant is exactly zero
	}
	floats.AddConst(-stat.Mean(actual, nil), actual)
	miss, spread := floats.Norm(misses, 2), floats.Norm(actual, 2)
	q.Deviance, q.RMSE, q.MAE = miss*miss, miss/math.Sqrt(n), floats.Norm(misses, 1)/n
	if spread > 0 {
		q.R2 = 1 - (miss/spread)*(miss/spread)
	}
}

// rankPairs counts the pairs of a positive and a negative row, and those in which the
// positive scores higher, with a tie as half: Mann and Whitney's U. It sorts the group.
func rankPairs(group []outcome) (ordered, pairs float64) {
	slices.SortFunc(group, func(a, b outcome) int { return cmp.Compare(a.score, b.score) })
	var below, tied [2]float64 // rows of each class
	for i, o := range group {
		tied[int(o.actual)]++
		if i+1 == len(group) || group[i+1].score != o.score {
			ordered += tied[1] * (below[0] + tied[0]/2)
			below, tied = [2]float64{below[0] + tied[0], below[1] + tied[1]}, [2]float64{}
		}
	}
	return ordered, below[0] * below[1]
}
