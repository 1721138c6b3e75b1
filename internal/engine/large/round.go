package large

import (
	"cmp"
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/cell"
)

// shares returns, per variable, how far r has it on. That is 1 for one that cannot be off.
func (s *solver) shares(r *relaxation) []float64 {
	shares, scale := slices.Repeat([]float64{1}, s.run.Problem.Dim), r.scale()
	for k := range r.toggles {
		t := &r.toggles[k]
		shares[t.j] = s.share(t, r.x[t.j], scale)
	}
	return shares
}

// A rule says which variables a rounding would have on.
type rule func(shares []float64) []bool

// above turns on the shares above a threshold.
func above(threshold float64) rule {
	return func(shares []float64) []bool {
		on := make([]bool, len(shares))
		for j, share := range shares {
			on[j] = share > threshold
		}
		return on
	}
}

// summedUp turns a variable on whenever the shares along the graph's order have added
// up to one more (Sager, Bock and Diehl, "The integer approximation error in mixed-integer
// optimal control"). Where a relaxation spreads thinly over neighbours, as over the
// periods of a plan, this keeps its spacing, which rounding by size does not.
func (s *solver) summedUp(carry float64) rule {
	return func(shares []float64) []bool {
		on := make([]bool, len(shares))
		for _, j := range s.graph.order {
			carry += shares[j]
			if on[j] = shares[j] == 1 || carry >= 1 && shares[j] > 0; on[j] {
				carry--
			}
		}
		return on
	}
}

// round returns one cell for each variable, near r's point and by the rule as far
// as the limits allow, or nil if it cannot meet them. An integer's cell is a point.
func (s *solver) round(open pattern, r *relaxation, by rule) pattern {
	shares := s.shares(r)
	wanted, chosen := by(shares), slices.Clone(open)
	counts := make([]int, len(s.choices.Counts))
	var toggles []toggle
	for j, cells := range open {
		if len(cells) > 1 {
			t := s.toggleOf(j, cells)
			if t.off != nil {
				toggles, chosen[j] = append(toggles, t), []cell.Plain{*t.off}
			} else {
				chosen[j] = []cell.Plain{t.nearest(r.x[j])}
			}
		}
		tally(counts, &chosen[j][0], 1)
	}
	slices.SortStableFunc(toggles, func(a, b toggle) int { return cmp.Compare(shares[b.j], shares[a.j]) })
	for _, needed := range [...]bool{false, true} {
		for k := range toggles {
			t := &toggles[k]
			from, to := &chosen[t.j][0], t.nearest(r.x[t.j])
			if worse, better := s.effect(counts, from, &to); !worse && (wanted[t.j] || needed && better) {
				tally(counts, from, -1)
				tally(counts, &to, 1)
				*from = to
			}
		}
	}
	for l, c := range s.choices.Counts {
		if counts[l] < c.Min || counts[l] > c.Max {
			return nil
		}
	}
	for j, integer := range s.run.Problem.Integer {
		if integer {
			chosen[j] = []cell.Plain{wholePoint(chosen[j][0], r.x[j])}
		}
	}
	s.spend(setUpWork*int64(len(open)), 0)
	return chosen
}

// wholePoint returns the whole number of c that is nearest to v, as a cell.
func wholePoint(c cell.Plain, v float64) cell.Plain {
	v = min(max(math.Round(v), c.Lo), c.Hi)
	if v == 0 {
		v = 0 // never −0
	}
	return between(c, v, v)
}

func tally(counts []int, c *cell.Plain, step int) {
	for _, l := range c.Counts {
		counts[l] += step
	}
}

// effect reports whether a move between cells takes a count out of its limits, and whether it takes one towards them.
func (s *solver) effect(counts []int, from, to *cell.Plain) (worse, better bool) {
	for _, l := range to.Counts {
		c := s.choices.Counts[l]
		if !slices.Contains(from.Counts, l) {
			worse, better = worse || counts[l] >= c.Max, better || counts[l] < c.Min
		}
	}
	for _, l := range from.Counts {
		c := s.choices.Counts[l]
		if !slices.Contains(to.Counts, l) {
			worse, better = worse || counts[l] <= c.Min, better || counts[l] > c.Max
		}
	}
	return worse, better
}

// patternOf returns the cells that the feasible point x lies in.
func (s *solver) patternOf(x []float64) pattern {
	chosen := make(pattern, len(x))
	for j, v := range x {
		all := toggle{on: s.choices.Cells[j]}
		c := all.nearest(v)
		if s.run.Problem.IsInteger(j) {
			c = wholePoint(c, v)
		}
		chosen[j] = []cell.Plain{c}
	}
	return chosen
}
