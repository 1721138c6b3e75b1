package regress

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/proof"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/order"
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
// It looks among those that no bound holds back, with a Cholesky factor that grows by one column at a time.
func (c *certifier) fixDependent(index []int, ranges []sets.Interval, alpha []float64) (fixed bool) {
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
	factor := kernel.NewMatrix(len(free), len(free))
	var basis []int // positions in free
	for k, j := range free {
		size := len(basis)
		row, corner := order.Gather(gram.Row(k), basis), factor.View(0, 0, size, size)
		kernel.SolveLower(corner, row)
		if pivot := gram.At(k, k) - kernel.Dot(row, row); pivot > relationTol*gram.At(k, k) {
			copy(factor.Row(size), append(row, math.Sqrt(pivot)))
			basis = append(basis, k)
			continue
		}
		kernel.SolveLowerT(corner, row)
		if relation := c.loss.relation(j, order.Gather(free, basis), row, alpha); relation != nil {
			for _, member := range relation {
				ranges[slices.Index(index, member)] = wholeLine
			}
			ranges[slices.Index(index, j)], fixed = sets.Interval{}, true
			if !slices.Contains(alpha, 0) {
				c.relations = append(c.relations, relation)
			}
		}
	}
	return fixed
}

// relation returns j and those of basis whose combination is exactly column j of
// the data as given, on the rows where alpha is not zero, or nil. weights is a
// guess at it in standard units.
func (l *logistic) relation(j int, basis []int, weights, alpha []float64) []int {
	d, intercept := l.design, len(l.design.used)
	if j == intercept {
		return nil
	}
	members, multiples := []int{j}, []float64{-1}
	for k, b := range basis {
		if b == intercept {
			continue
		}
		multiple := weights[k] * d.columns[d.used[j]].scale / d.columns[d.used[b]].scale
		if multiple = math.Round(multiple/relationGrain) * relationGrain; multiple != 0 {
			members, multiples = append(members, b), append(multiples, multiple)
		}
	}
	var constant float64
	open := slices.Contains(basis, intercept) // whether the first row may still set it
	if !open && !d.spec.NoIntercept {
		return nil
	}
	for i, a := range alpha {
		if a == 0 {
			continue
		}
		var sum proof.Ball
		for k, b := range members {
			sum = sum.Add(proof.Exact(d.given.At(i, d.used[b])).Times(multiples[k]))
		}
		if open {
			constant, open = sum.Mid, false
		}
		if sum != proof.Exact(constant) {
			return nil
		}
	}
	return members
}
