package regress

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/ellzero/ellzero/internal/solve/refuse"
)

// A complete factor is one whose columns are dummies, of which every row has exactly one.
type completeFactor struct {
	levels []int     // the columns of those that occur
	shares []float64 // of the rows
}

// applyFactors makes each factor's columns one term, free of bounds, and forced if any of them is.
func (s *Spec) applyFactors(rules []rule, position map[string]int) error {
	for j := range rules {
		rules[j].term = j
	}
	taken := map[string]bool{}
	for _, names := range s.Factors {
		if err := known("factors", names, position); err != nil {
			return err
		}
		forced := slices.ContainsFunc(names, func(name string) bool { return rules[position[name]].forced })
		for _, name := range names {
			if _, bounded := s.ColumnBounds[name]; bounded {
				return refuse.Setting("bounds", "name %q, a level of a whole factor, whose coefficient means nothing alone: leave it unbounded", name)
			}
			if taken[name] {
				return refuse.Setting("factors", "name %q twice: put each column in one factor at most", name)
			}
			r := &rules[position[name]]
			taken[name], r.term, r.Interval, r.forced = true, position[names[0]], wholeLine, forced && !r.excluded
		}
	}
	return nil
}

// places returns how many of the K places the named columns take.
func (s *Spec) places(names []string) int {
	term := map[string]string{}
	for _, factor := range s.Factors {
		for _, name := range factor {
			term[name] = factor[0]
		}
	}
	taken := map[string]bool{}
	for _, name := range names {
		taken[cmp.Or(term[name], name)] = true
	}
	return len(taken)
}

// findComplete lists the complete factors. Where the intercept can stand for a
// level and no ridge tells the two apart, the commonest level needs no variable.
func (d *design) findComplete(position map[string]int) {
	for _, names := range d.spec.Factors {
		var columns []int
		for _, name := range names {
			if j := position[name]; !d.columns[j].excluded {
				columns = append(columns, j)
			}
		}
		if f, ok := d.complete(columns); ok {
			d.factors = append(d.factors, f)
			d.columns[f.levels[floats.MaxIdx(f.shares)]].implied = d.spec.Ridge == 0 && !d.spec.NoIntercept
		}
	}
}

func (d *design) complete(columns []int) (f completeFactor, ok bool) {
	counts := make([]float64, len(columns))
	for i := range d.rows {
		sum := 0.0
		for k, j := range columns {
			v := d.given.At(i, j)
			if v != 0 && v != 1 {
				return f, false
			}
			sum, counts[k] = sum+v, counts[k]+v
		}
		if sum != 1 {
			return f, false
		}
	}
	for k, count := range counts {
		if count > 0 {
			f.levels, f.shares = append(f.levels, columns[k]), append(f.shares, count/float64(d.rows))
		}
	}
	return f, true
}

// redundant returns the complete factors in a model whose levels could all move by
// a constant, which the intercept would take up. Without an intercept the first
// such factor takes its place, and is returned as the carrier.
func (d *design) redundant(coefficients []float64) (factors []completeFactor, carrier completeFactor) {
	for _, f := range d.factors {
		if slices.ContainsFunc(f.levels, func(j int) bool { return coefficients[j] != 0 }) {
			factors = append(factors, f)
		}
	}
	if d.spec.NoIntercept && factors != nil {
		return factors[1:], factors[0]
	}
	return factors, carrier
}

// centreFactors picks, among coefficients that fit alike, those whose mean over the
// rows is zero in each redundant factor. So they do not depend on the order of the levels.
func (d *design) centreFactors(coefficients []float64) {
	if d.spec.Ridge > 0 { // it has picked already
		return
	}
	factors, carrier := d.redundant(coefficients)
	for _, f := range factors {
		mean := 0.0
		for k, j := range f.levels {
			mean += f.shares[k] * coefficients[j]
		}
		for _, j := range f.levels {
			coefficients[j] -= mean
		}
		for _, j := range carrier.levels {
			coefficients[j] += mean
		}
	}
}

// labels returns the term of each variable.
func (d *design) labels() []int {
	labels := make([]int, len(d.rules))
	for j, r := range d.rules {
		labels[j] = r.term
	}
	return labels
}

// width returns a number that the nonzero variables of k terms do not exceed.
func (d *design) width(k int) int {
	var extra []int
	for _, names := range d.spec.Factors {
		extra = append(extra, max(len(names)-1, 0))
	}
	slices.Sort(extra)
	width := min(k, len(d.rules))
	for _, more := range extra[len(extra)-min(k, len(extra)):] {
		width += more
	}
	return min(width, len(d.rules))
}

// bridges reports whether r says only that the levels of the first complete factor and those of another have the same sum.
func (d *design) bridges(r relation) bool {
	var columns []int
	for _, j := range r.members {
		columns = append(columns, d.used[j])
	}
	slices.Sort(columns)
	return len(d.factors) > 1 && slices.ContainsFunc(d.factors[1:], func(f completeFactor) bool {
		return slices.Equal(columns, slices.Sorted(slices.Values(slices.Concat(d.factors[0].levels, f.levels))))
	})
}
