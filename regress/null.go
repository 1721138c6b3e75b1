package regress

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/combin"
)

// Null describes the model without columns: the intercept alone, or with
// NoIntercept a prediction of zero, which for [Logistic] is even odds.
type Null struct {
	BIC float64
	// Score is from the same folds as the path's scores, and zero without them.
	Score Score
	// Gains has an entry per score: how far its error is below this model's. The
	// standard error is that of the differences, fold by fold.
	Gains []Score
}

// BeatsNull reports whether f, one of the path's fits, is clearly better than the
// model without columns. After cross-validation, its gain must exceed two standard
// errors. Without that, it or a smaller fit must have the lower extended BIC, which
// pays for the search. BIC itself is no guard, as the best of many useless columns often lowers it.
func (p *Path) BeatsNull(f *Fit) bool {
	i := slices.Index(p.Fits, f)
	if i < 0 || len(f.Terms) == 0 {
		return false
	}
	if p.Null.Gains != nil {
		gain := p.Null.Gains[i]
		return gain.Mean > noiseErrors*gain.StandardError+tieTol*p.Null.Score.Mean
	}
	return slices.ContainsFunc(p.Fits[:i+1], func(g *Fit) bool { return len(g.Terms) > 0 && g.extendedBIC < p.Null.BIC })
}

// nullFit returns the fit without columns to the design's target y.
func (d *design) nullFit(y []float64) *Fit {
	f := &Fit{Model: Model{Loss: d.spec.Loss, Intercept: d.target.mean}, NullDeviance: d.target.scale * d.target.scale * d.loss.nullDeviance()}
	if f.Loss == Logistic && !d.spec.NoIntercept {
		share := stat.Mean(y, nil)
		f.Intercept = math.Log(share / (1 - share))
	}
	f.Deviance = f.NullDeviance
	f.BIC = d.bic(f)
	return f
}

// logSubsets returns the logarithm of the number of ways to choose as many terms as x holds, beside the forced ones.
func (d *design) logSubsets(x []float64) float64 {
	free, held := map[int]bool{}, map[int]bool{}
	for at, r := range d.rules {
		if r.forced {
			continue
		}
		free[r.term] = true
		if x[at] != 0 {
			held[r.term] = true
		}
	}
	return combin.LogGeneralizedBinomial(float64(len(free)), float64(len(held)))
}
