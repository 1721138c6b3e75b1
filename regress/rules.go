package regress

import (
	"maps"
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/numeric/check"
	"github.com/ellzero/ellzero/internal/solve/refuse"
	"github.com/ellzero/ellzero/sets"
)

// A rule is what a spec says of one column.
type rule struct {
	forced, excluded bool
	term             int // the same for the columns of a factor
	sets.Interval        // of the coefficient, if the column is in the model
}

var wholeLine = sets.Interval{Lo: math.Inf(-1), Hi: math.Inf(1)}

// nearest returns the point of the interval nearest to v.
func (r rule) nearest(v float64) float64 { return min(max(v, r.Lo), r.Hi) }

// allows reports whether the coefficient may be v.
func (r rule) allows(v float64) bool { return r.nearest(v) == v || v == 0 && !r.forced }

// nearestZero returns the coefficient nearest to zero that is allowed.
func (r rule) nearestZero() float64 {
	if r.forced {
		return r.nearest(0)
	}
	return 0
}

func (r rule) domain() sets.Domain {
	if r.forced || r.nearest(0) == 0 {
		return sets.Domain{r.Interval}
	}
	return sets.ZeroOr(r.Interval)
}

// rules checks all of the spec but K, and returns a rule for each column.
func (s *Spec) rules(position map[string]int) ([]rule, error) {
	switch {
	case s.Loss != LeastSquares && s.Loss != Logistic:
		return nil, refuse.Setting("loss", "is %q: give %s or %s", s.Loss, LeastSquares, Logistic)
	case s.Ridge < 0 || !check.IsFinite(s.Ridge):
		return nil, refuse.Setting("ridge", "is %v: give a positive number, or 0 for none", s.Ridge)
	}
	common := s.Bounds.over(wholeLine)
	if (sets.Domain{common}).Validate() != nil {
		return nil, refuse.Setting("bounds", "run from %g to %g: give a minimum that is at most the maximum", common.Lo, common.Hi)
	}
	bounded := slices.Sorted(maps.Keys(s.ColumnBounds))
	if err := check.First(known("include", s.Include, position), known("exclude", s.Exclude, position), known("bounds", bounded, position)); err != nil {
		return nil, err
	}
	rules := slices.Repeat([]rule{{Interval: common}}, len(position))
	for _, name := range bounded {
		own := s.ColumnBounds[name].over(common)
		if (sets.Domain{own}).Validate() != nil {
			return nil, refuse.Setting("bounds", "of %q run from %g to %g: give a minimum that is at most the maximum", name, own.Lo, own.Hi)
		}
		rules[position[name]].Interval = own
	}
	for _, name := range s.Exclude {
		rules[position[name]].excluded = true
	}
	for _, name := range s.Include {
		if rules[position[name]].excluded {
			return nil, refuse.Setting("include", "names %q, which is also excluded: remove it from one of the two", name)
		}
		rules[position[name]].forced = true
	}
	return rules, s.applyFactors(rules, position)
}

func known(setting string, names []string, position map[string]int) error {
	for _, name := range names {
		if _, ok := position[name]; !ok {
			return refuse.Setting(setting, "names %q, which is not among the predictors: check its spelling", name)
		}
	}
	return nil
}

// over returns the bounds, with the ends of fallback for those that are nil.
func (b Bounds) over(fallback sets.Interval) sets.Interval {
	if b.Min != nil {
		fallback.Lo = *b.Min
	}
	if b.Max != nil {
		fallback.Hi = *b.Max
	}
	return fallback
}

// forcedCount returns the number of places that forced columns take.
func (s *Spec) forcedCount() int { return s.places(s.Include) }

func (s *Spec) checkSize(k int) error {
	switch forced := s.forcedCount(); {
	case k < 0:
		return refuse.Setting("k", "is %d: give 0 or more", k)
	case k < forced:
		return refuse.Setting("k", "is %d, but forced columns count towards it: give %d or more", k, forced)
	}
	return nil
}
