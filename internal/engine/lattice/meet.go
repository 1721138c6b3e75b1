package lattice

import (
	"cmp"
	"math"
	"slices"
	"sort"
)

// A half is up to two links, with their soft cost and what they add to the key of meet.
type half struct {
	links     [2]int
	size      int
	key, cost float64
}

// meet lists descents of up to four links that end within the narrow rules: those
// whose range is far less than a step, such as equations, or cash to the cent.
//
// That is a subset sum, and few chains hit it by chance. So the pairs of links are sorted
// by one random combination of those rules, and each is matched with the cheapest
// that makes up the rest (Horowitz and Sahni, "Computing partitions with applications to
// the knapsack problem"). It covers coreSize⁴/24 chains at the cost of coreSize²·log coreSize.
func (s *Search) meet(descents *shortlist) {
	weights, lo, hi := s.narrowKey()
	if weights == nil {
		return
	}
	halves := s.halves(weights)
	for _, first := range halves {
		from := sort.Search(len(halves), func(at int) bool { return first.key+halves[at].key >= lo })
		var best *half
		for at := from; at < min(from+maxPartners, len(halves)) && first.key+halves[at].key <= hi; at++ {
			h := &halves[at]
			if (best == nil || h.cost < best.cost) && !slices.ContainsFunc(h.links[:h.size], func(a int) bool {
				return s.beam.clashes(a, first.links[:first.size])
			}) {
				best = h
			}
		}
		if best == nil {
			continue
		}
		var c chain
		for _, a := range slices.Concat(first.links[:first.size], best.links[:best.size]) {
			c = c.with(a, 0)
		}
		cost, _, hard := s.suppose(c.links[:c.size])
		s.retract()
		if c.score = cost + hard; c.score < descents.worst && hard <= s.noise() {
			descents.add(c)
		}
	}
	s.work += sortWork * int64(len(halves))
}

// narrowKey returns a weight for each narrow rule, and the range in which the weighted
// sum of their changes must lie if all are to hold. weights is nil if none is narrow.
func (s *Search) narrowKey() (weights []float64, lo, hi float64) {
	for i := range s.rules {
		r := &s.rules[i]
		if r.isLimit || !(r.hi-r.lo < narrow*r.unit) {
			continue
		}
		if weights == nil {
			weights = make([]float64, len(s.rules))
		}
		weights[i] = (1 + s.rng.Float64()) / r.unit
		lo += weights[i] * (r.lo - r.tolerance - r.value)
		hi += weights[i] * (r.hi + r.tolerance - r.value)
	}
	return weights, lo - keyRoundOff, hi + keyRoundOff
}

// halves returns every set of up to two links, ascending by key.
func (s *Search) halves(weights []float64) []half {
	core := s.beam.core
	halves := make([]half, 1, 1+len(core)*(len(core)+1)/2)
	for a, l := range core {
		h := half{links: [2]int{a}, size: 1}
		for at, i := range l.rules {
			h.key += weights[i] * l.change[at]
		}
		halves = append(halves, h)
	}
	for a := range core {
		first := &halves[1+a]
		cost, soft, _ := s.suppose(first.links[:1])
		first.cost = cost + soft
		for b := range a {
			if core[a].j != core[b].j {
				cost, soft, _ := s.priceLink(b, first.links[:1])
				halves = append(halves, half{[2]int{a, b}, 2, first.key + halves[1+b].key, first.cost + cost + soft})
			}
		}
		s.retract()
	}
	halves = slices.DeleteFunc(halves, func(h half) bool { return math.IsNaN(h.key) })
	slices.SortFunc(halves, func(a, b half) int { return cmp.Compare(a.key, b.key) })
	return halves
}
