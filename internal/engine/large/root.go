package large

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/engine/proof"
	"github.com/ellzero/ellzero/internal/numeric/lp"
)

// root solves the relaxation of the whole problem, raises the bound by its
// multipliers and prices the limits anew. It returns nil if it finds no point of it.
func (s *solver) root() *relaxation {
	r := s.indicated(s.choices.Cells, s.prices)
	solved := s.solve(r, relaxedTolerance)
	if r.x == nil {
		return nil
	}
	r.engine = nil // only its answer is kept
	s.prove(r)
	if !solved {
		return nil
	}
	s.reprice(r)
	return r
}

// prove hands the checker the multipliers of the stated rows and limits. Those of the
// indicators are not needed, for the checker takes each variable's best cell itself.
func (s *solver) prove(r *relaxation) {
	dual := proof.Dual{Budget: proof.Budget{Stop: s.run.Cancelled}}
	y, prices := r.y[:len(s.program.Rows)], r.prices(len(s.prices))
	if r.status == lp.Infeasible {
		s.run.RaiseBound(dual.RefuteCells(s.program, s.choices, y, prices))
	} else {
		dual.Set(s.program, r.x[:len(s.program.Cost)], y)
		if dual.Hope() > dual.Bound().Value()+s.run.Gap*math.Abs(dual.Hope())/2 {
			dual.MaxWork = dual.Work + max(s.work, method.LeastEndGame)
			dual.Correct()
		}
		s.ascend(&dual, prices)
		s.run.RaiseBound(dual.OverCells(s.choices, prices))
	}
	s.spend(dual.Work, 0)
}

// ascend moves each limit's price in turn to where the bound over the cells is
// greatest: the gain from counting of the first variable that the limit leaves out.
func (s *solver) ascend(dual *proof.Dual, prices []float64) {
	for l, count := range s.choices.Counts {
		var gains []float64
		for _, j := range s.members[l] {
			in, out := math.Inf(1), math.Inf(1)
			for _, c := range s.choices.Cells[j] {
				value := dual.InCell(s.choices, j, &c) + c.Cost
				for _, other := range c.Counts {
					value += prices[other]
				}
				if slices.Contains(c.Counts, l) {
					in = min(in, value-prices[l])
				} else {
					out = min(out, value)
				}
			}
			gains = append(gains, out-in)
		}
		slices.Sort(gains)
		price, n := 0.0, len(gains)
		if count.Max < n && gains[n-1-count.Max] > 0 {
			price = gains[n-1-count.Max]
		} else if count.Min > 0 && count.Min <= n {
			price = min(gains[n-count.Min], 0)
		}
		if math.Abs(price) < math.Inf(1) {
			prices[l] = price
		}
	}
}

// reprice gives each limit in turn the least price at which the shares of r's point fit
// under its maximum. That minimises the perspective over the indicators, with x held.
func (s *solver) reprice(r *relaxation) {
	counted := make([][]*toggle, len(s.prices))
	for k := range r.toggles {
		for _, l := range r.toggles[k].always {
			counted[l] = append(counted[l], &r.toggles[k])
		}
	}
	scale := r.scale()
	for l, toggles := range counted {
		room := float64(s.choices.Counts[l].Max - s.forced[l])
		fits := func(price float64) bool {
			s.prices[l] = price
			total := 0.0
			for _, t := range toggles {
				total += s.share(t, r.x[t.j], scale)
			}
			s.spend(shareWork*int64(len(toggles)), 0)
			return total <= room*(1+decided)
		}
		if fits(0) {
			continue
		}
		low, high := -priceRange, priceRange // exponents of two
		for range bisections {
			if middle := (low + high) / 2; fits(math.Exp2(middle)) {
				high = middle
			} else {
				low = middle
			}
		}
		s.prices[l] = math.Exp2(high)
	}
}

// scale returns the greatest distance of a toggle from its center.
func (r *relaxation) scale() float64 {
	scale := math.SmallestNonzeroFloat64
	for k := range r.toggles {
		t := &r.toggles[k]
		scale = max(scale, math.Abs(r.x[t.j]-t.center()))
	}
	return scale
}

// share returns how far the value v has t on, from 0 to 1. scale stands in for a size that has no end.
func (s *solver) share(t *toggle, v, scale float64) float64 {
	away := math.Abs(v - t.center())
	if away <= dust*min(scale, t.far) {
		return 0
	}
	size := t.size(t.charge(s.prices), s.curvature[t.j])
	if size >= maxLink {
		size = scale
	}
	return min(away/size, 1)
}
