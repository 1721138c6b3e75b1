package presolve

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/cell"
	"github.com/ellzero/ellzero/internal/engine/implied"
	"github.com/ellzero/ellzero/internal/engine/miqp"
	"github.com/ellzero/ellzero/internal/engine/proof"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// A tightener moves what rows say into domains, and drops the rows that then say nothing.
// It never empties a domain: a clash stays in its row, for the checker to prove.
type tightener struct {
	model.Problem // with domains of its own, once narrowed
	hulls         []sets.Interval
	dropped       []bool
	narrowed      int // how often a domain was
}

// tighten returns p with narrower domains and fewer rows, or p itself.
func tighten(p *model.Problem) *model.Problem {
	t := &tightener{Problem: *p, hulls: make([]sets.Interval, p.Dim), dropped: make([]bool, len(p.Rows))}
	for j := range t.hulls {
		t.hulls[j] = p.Domain(j).Hull()
	}
	t.dropUnreachable()
	for range maxPasses {
		before := t.narrowed
		for i := range p.Rows {
			t.dropped[i] = t.dropped[i] || t.absorb(&p.Rows[i])
		}
		if t.narrowed == before {
			break
		}
	}
	if t.narrowed == 0 && !slices.Contains(t.dropped, true) {
		return p
	}
	t.Rows = nil
	for i, row := range p.Rows {
		if !t.dropped[i] {
			t.Rows = append(t.Rows, row)
		}
	}
	return &t.Problem
}

// dropUnreachable takes away the whole numbers and whole intervals that the rows
// rule out. Other implied bounds are not kept: beside their rows they only make vertices degenerate.
func (t *tightener) dropUnreachable() {
	gapped := func(d sets.Domain) bool { return len(d) > 1 }
	if !slices.Contains(t.Integer, true) && !slices.ContainsFunc(t.Domains, gapped) {
		return
	}
	lo, hi := implied.Bounds(&t.Problem, nil)
	for j := range t.Dim {
		beyond := func(in sets.Interval) bool { return in.Hi < lo[j]-nearby(lo[j]) || in.Lo > hi[j]+nearby(hi[j]) }
		switch d := t.Domain(j); {
		case t.IsInteger(j):
			if lo[j] < -maxReach {
				lo[j] = math.Inf(-1)
			}
			if hi[j] > maxReach {
				hi[j] = math.Inf(1)
			}
			if lo[j] > t.hulls[j].Lo || hi[j] < t.hulls[j].Hi {
				t.confine(j, lo[j], hi[j])
			}
		case slices.ContainsFunc(d, beyond):
			t.set(j, slices.DeleteFunc(slices.Clone(d), beyond))
		}
	}
}

// nearby returns the distance from v within which the verifier may excuse a value.
func nearby(v float64) float64 { return excused * max(1, math.Abs(v)) }

// confine cuts the domain of variable j to [lo, hi], unless nothing would be left.
func (t *tightener) confine(j int, lo, hi float64) bool {
	d := within(t.Domain(j), t.IsInteger(j), lo, hi)
	for k, in := range d {
		d[k] = sets.Interval{Lo: unsigned(in.Lo), Hi: unsigned(in.Hi)}
	}
	return t.set(j, d)
}

// within returns the parts of d from lo to hi. There may be none.
func within(d sets.Domain, integer bool, lo, hi float64) []sets.Interval {
	if integer {
		return miqp.WholeIntervals(d, lo, hi)
	}
	var parts []sets.Interval
	for _, in := range cell.Merged(d) {
		if in.Lo, in.Hi = max(in.Lo, lo), min(in.Hi, hi); in.Lo <= in.Hi {
			parts = append(parts, in)
		}
	}
	return parts
}

func (t *tightener) set(j int, d sets.Domain) bool {
	if len(d) == 0 {
		return false
	}
	if t.narrowed == 0 {
		t.Domains = padded(t.Domains, t.Dim)
	}
	t.Domains[j], t.hulls[j] = d, d.Hull()
	t.narrowed++
	return true
}

// A tally is a sum of products. While they are whole it is exact, and the verifier excuses none of it.
type tally struct {
	sum, size float64
	rounded   bool
}

func (s *tally) add(a, v float64) {
	if v != 0 {
		s.sum, s.size = s.sum+a*v, s.size+math.Abs(a*v)
		s.rounded = s.rounded || !isWhole(a) || !isWhole(v) || s.size >= maxWhole
	}
}

func isWhole(v float64) bool { return v == math.Trunc(v) && math.Abs(v) < maxWhole }

// error bounds the round-off in a tally of n products.
func (s *tally) error(n int) float64 {
	if !s.rounded {
		return 0
	}
	return proof.Gamma(n) * s.size
}

// leaves reports whether the sum can be taken off the sides of r with no change in meaning.
func (s *tally) leaves(r *model.Row) bool {
	whole := func(side float64) bool { return math.IsInf(side, 0) || isWhole(side) }
	return s.size == 0 || !s.rounded && whole(r.Lo) && whole(r.Hi)
}

// absorb reports whether the domains hold all that r says, after narrowing them
// if r has one free variable or can be met only at their ends.
func (t *tightener) absorb(r *model.Row) bool {
	if r.Abs != nil {
		return false
	}
	var least, most, fixed tally
	free, last := 0, 0
	for k, a := range r.Coef {
		if a == 0 {
			continue
		}
		low, high := t.ends(r.Variable(k), a)
		least.add(a, low)
		most.add(a, high)
		if low == high {
			fixed.add(a, low)
		} else {
			free, last = free+1, k
		}
		if free > 1 && least.rounded && most.rounded && r.Lo == r.Hi {
			return false
		}
	}
	n := len(r.Coef)
	switch {
	case (math.IsInf(r.Lo, -1) || least.sum-least.error(n) >= r.Lo) && (math.IsInf(r.Hi, 1) || most.sum+most.error(n) <= r.Hi):
		return true
	case !least.rounded && least.sum == r.Hi:
		return t.force(r, 1)
	case !most.rounded && most.sum == r.Lo:
		return t.force(r, -1)
	case free == 1 && fixed.leaves(r):
		return t.bound(r.Variable(last), r.Coef[last], r.Lo-fixed.sum, r.Hi-fixed.sum)
	}
	return false
}

// ends returns where a·x[j] is least, and where it is greatest.
func (t *tightener) ends(j int, a float64) (low, high float64) {
	if a < 0 {
		return t.hulls[j].Hi, t.hulls[j].Lo
	}
	return t.hulls[j].Lo, t.hulls[j].Hi
}

// force fixes each variable of r where sign·r is least.
func (t *tightener) force(r *model.Row, sign float64) bool {
	for k, a := range r.Coef {
		j := r.Variable(k)
		if low, high := t.ends(j, sign*a); a != 0 && low != high && !t.confine(j, low, low) {
			return false
		}
	}
	return true
}

// bound states lo ≤ a·x[j] ≤ hi in the domain, rounded outward, unless round-off would decide something.
func (t *tightener) bound(j int, a, lo, hi float64) bool {
	if a < 0 {
		a, lo, hi = -a, -hi, -lo
	}
	from, to := -nextQuotient(-lo, a), nextQuotient(hi, a)
	if from != to && to-from <= nearby(to) && !math.IsInf(to, 0) || t.grazes(j, from) || t.grazes(j, to) {
		return false
	}
	return t.confine(j, from, to)
}

// nextQuotient returns a/b for b > 0, rounded up. It is never −Inf.
func nextQuotient(a, b float64) float64 {
	q := max(a/b, -math.MaxFloat64)
	if math.FMA(q, b, -a) < 0 || a != 0 && math.Abs(a) < minExact {
		return math.Nextafter(q, math.Inf(1))
	}
	return q
}

// grazes reports whether end is beside, but not at, a value where variable j changes in kind.
func (t *tightener) grazes(j int, end float64) bool {
	beside := func(v float64) bool { return v != end && math.Abs(v-end) <= nearby(end) }
	return !math.IsInf(end, 0) && (beside(0) || t.IsInteger(j) && beside(math.Round(end)) ||
		slices.ContainsFunc(t.Domain(j), func(in sets.Interval) bool { return beside(in.Lo) || beside(in.Hi) }) ||
		slices.ContainsFunc(t.Limits, func(l model.Limit) bool { return l.Center != nil && beside(l.Center[j]) }))
}
