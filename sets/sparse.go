package sets

import (
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/ellzero/ellzero/internal/numeric/check"
	"github.com/ellzero/ellzero/internal/numeric/order"
)

// Sparse is the set of vectors with at most K nonzeros among the entries in
// Index and every entry in its domain. As a Proximal it is that set's
// indicator plus the cost of each nonzero, so K = len(x) gives the λ‖x‖₀ prox.
//
// Both maps take linear time. Of entries that gain equally, the first is kept.
type Sparse struct {
	K       int
	Index   []int     // the entries that count towards K; nil means all
	Domains []Domain  // one per entry of x; nil leaves all free
	Costs   []float64 // one per entry of x; nil means none
}

// Project implements Set.
func (s Sparse) Project(dst, x []float64) { s.Prox(dst, x, 0) }

// Value implements Proximal.
func (s Sparse) Value(x []float64) float64 {
	cost, count := 0.0, 0
	for j, v := range x {
		if s.Domains != nil && !s.Domains[j].Contains(v) {
			return math.Inf(1)
		}
		if v != 0 && s.Costs != nil {
			cost += s.Costs[j]
		}
	}
	for i := range s.counted(len(x)) {
		if x[s.entry(i)] != 0 {
			count++
		}
	}
	if count > s.K {
		return math.Inf(1)
	}
	return cost
}

// Prox implements Proximal. Each entry moves to its nearest point v; against
// zero that gains ½x² − ½(x − v)² − step·cost, and the K best gains are kept.
// One pass suffices: an entry must beat the K-th best gain met so far.
func (s Sparse) Prox(dst, x []float64, step float64) {
	list := shortlists.Get().(*shortlist)
	defer shortlists.Put(list)
	list.entries, list.gains = list.entries[:0], list.gains[:0]
	if s.Index != nil {
		s.proxUncounted(dst, x, step, list)
	}
	cut := 0.0
	for i := range s.counted(len(x)) {
		j := s.entry(i)
		w := x[j]
		if w*w/2 <= cut && (s.Domains == nil || s.Domains[j].Contains(0)) {
			dst[j] = 0 // no gain exceeds ½w²
			continue
		}
		v, gain := s.candidate(j, w, step)
		if gain <= cut {
			dst[j] = 0
			continue
		}
		dst[j] = v
		if gain > cut { // not so for a NaN, which is passed on
			list.entries, list.gains = append(list.entries, j), append(list.gains, gain)
		}
		if len(list.gains)/2 > s.K {
			cut = list.keepBest(dst, s.K)
		}
	}
	if len(list.gains) > s.K {
		list.keepBest(dst, s.K)
	}
}

// proxUncounted moves the entries outside Index, which need only a positive gain.
func (s *Sparse) proxUncounted(dst, x []float64, step float64, list *shortlist) {
	list.counted = slices.Grow(list.counted[:0], len(x))[:len(x)]
	clear(list.counted)
	for _, j := range s.Index {
		list.counted[j] = true
	}
	for j, w := range x {
		if list.counted[j] {
			continue
		}
		v, gain := s.candidate(j, w, step)
		if gain <= 0 {
			v = 0
		}
		dst[j] = v
	}
}

// candidate returns the point of entry j's domain nearest to w and its gain,
// which is infinite if the entry cannot be zero.
func (s *Sparse) candidate(j int, w, step float64) (v, gain float64) {
	v = w
	if s.Domains != nil {
		v = s.Domains[j].Nearest(w)
		if v != 0 && !s.Domains[j].Contains(0) {
			return v, math.Inf(1)
		}
	}
	gain = v * (w - v/2)
	if s.Costs != nil {
		gain -= step * s.Costs[j]
	}
	return v, gain
}

// A shortlist holds, during one Prox, the entries that may be among the best.
type shortlist struct {
	entries       []int
	gains, ranked []float64
	counted       []bool
}

var shortlists = sync.Pool{New: func() any { return new(shortlist) }}

// keepBest drops all but the k best entries, zeroes those in dst, and returns
// the least gain kept.
func (l *shortlist) keepBest(dst []float64, k int) float64 {
	cut, ties := math.Inf(1), 0
	if k > 0 {
		l.ranked = append(l.ranked[:0], l.gains...)
		cut = order.KthLargest(l.ranked, k)
		for _, gain := range l.ranked[:k] {
			if gain == cut {
				ties++
			}
		}
	}
	kept := 0
	for i, gain := range l.gains {
		if gain == cut {
			ties--
		}
		if gain < cut || gain == cut && ties < 0 {
			dst[l.entries[i]] = 0
			continue
		}
		l.entries[kept], l.gains[kept] = l.entries[i], gain
		kept++
	}
	l.entries, l.gains = l.entries[:kept], l.gains[:kept]
	return cut
}

func (s *Sparse) counted(dim int) int {
	if s.Index == nil {
		return dim
	}
	return len(s.Index)
}

func (s *Sparse) entry(i int) int {
	if s.Index == nil {
		return i
	}
	return s.Index[i]
}

// Check implements Checker.
func (s Sparse) Check(dim int) error {
	if s.K < 0 {
		return fmt.Errorf("the limit K is %d: give 0 or more", s.K)
	}
	if err := check.First(
		check.Index("Index", s.Index, dim),
		check.Length("Domains", s.Domains, dim),
		check.NonNegative("Costs", s.Costs, dim),
	); err != nil || s.Domains == nil {
		return err
	}
	for j, d := range s.Domains {
		if err := d.Validate(); err != nil {
			return fmt.Errorf("in Domains[%d]: %w", j, err)
		}
	}
	forced := 0
	for i := range s.counted(dim) {
		if !s.Domains[s.entry(i)].Contains(0) {
			forced++
		}
	}
	if forced > s.K {
		return fmt.Errorf("the set is empty: %d entries cannot be zero and K is %d", forced, s.K)
	}
	return nil
}
