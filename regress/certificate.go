package regress

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/proof"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/sets"
)

// A certifier gets the checker's bound on a logistic fit. The checker needs
// independent columns, so those that repeat others exactly, as the last level of
// a factor does, are first taken out. That leaves the same margins within reach.
type certifier struct {
	*proof.Logistic
	loss      *logistic
	relations [][]int // sets of variables, each of which the others of its set can replace
}

func newCertifier(l *logistic, team kernel.Team) *certifier {
	ridge := slices.Clone(l.ridge)
	kernel.Scale(1-spreadAccuracy(l.rows), ridge)
	return &certifier{Logistic: proof.NewLogistic(l.columns, ridge, columnAccuracy, team), loss: l}
}

// bound is that of multipliers alpha, which it may change, on the variables in index under the given rules.
func (c *certifier) bound(index []int, rules []rule, alpha []float64, enough float64) proof.Bound {
	ranges := make([]sets.Interval, len(index))
	for k, r := range rules {
		ranges[k] = r.Interval
	}
	for _, relation := range c.relations {
		if !slices.ContainsFunc(relation, func(j int) bool {
			k := slices.Index(index, j)
			return k < 0 || ranges[k] != wholeLine
		}) {
			ranges[slices.Index(index, relation[0])] = sets.Interval{}
		}
	}
	bound := c.Bound(index, ranges, alpha, enough)
	separated := func(a float64) bool { return a < separatedLoss }
	if bound.Value() >= enough || bound.Value() > 0 && !slices.ContainsFunc(alpha, separated) {
		return bound
	}
	// Rows that the fit separates add nothing, and without them more columns may be dependent.
	for i, a := range alpha {
		if separated(a) {
			alpha[i] = 0
		}
	}
	if !c.fixDependent(index, ranges, alpha) {
		return bound
	}
	return proof.Max(bound, c.Bound(index, ranges, alpha, enough))
}

// fixDependent fixes at zero the variables that others can replace on the rows
// where alpha is not zero, frees those others, and reports whether there were any.
// It looks among those that no bound holds back.
func (c *certifier) fixDependent(index []int, ranges []sets.Interval, alpha []float64) bool {
	var free []int
	for k, j := range index {
		if math.IsInf(ranges[k].Hi-ranges[k].Lo, 1) && c.loss.ridge[j] == 0 &&
			(ranges[k] == wholeLine || math.Abs(kernel.Dot(c.loss.columns[j], alpha)) <= relationTol*float64(len(alpha))) {
			free = append(free, j)
		}
	}
	slices.Sort(free)
	slices.Reverse(free) // the intercept comes first
	gram, _ := proof.Gram(len(free), len(alpha), kernel.Team{Threads: 1}, func(dst []float64, k, first int) {
		for i, a := range alpha[first:][:len(dst)] {
			dst[i] = c.loss.columns[free[k]][first+i] * math.Ceil(a)
		}
	})
	c.Work += int64(len(alpha) * len(free) * (8 + len(free)/2))
	_, found := c.loss.design.findRelations(free, gram, func(row int) bool { return alpha[row] != 0 })
	for _, r := range found {
		for _, j := range r.members[1:] {
			ranges[slices.Index(index, j)] = wholeLine
		}
		ranges[slices.Index(index, r.members[0])] = sets.Interval{}
		known := slices.ContainsFunc(c.relations, func(members []int) bool { return slices.Equal(members, r.members) })
		if !known && !slices.Contains(alpha, 0) {
			c.relations = append(c.relations, r.members)
		}
	}
	return len(found) > 0
}
