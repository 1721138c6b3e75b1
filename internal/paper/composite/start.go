package composite

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// usualSize is the number of nonzeros in a start when nothing suggests another.
const usualSize = 20

// startSize returns the number of nonzeros in a start: K, or fewer if spreading
// x over k variables, which is worth curvature·length²/2k, does not pay k costs.
func (s *Problem) startSize(u Sizes) int {
	size := s.Hard.K
	if size == s.Canonical.Dim {
		size = min(size, usualSize)
	}
	if cost := s.CostCurvature(u.Length); cost > 0 {
		size = int(min(float64(size), 1+math.Sqrt(u.Curvature/cost)))
	}
	return size
}

// RandomStart draws a point of the hard set. The papers hold K assets equally,
// chosen among those whose return meets the target. For any rows, that is the
// mean of K points with one nonzero, each of which meets the rows alone. Where
// this has failed before, later draws choose among all variables, and any number.
func (s *Problem) RandomStart(rng *rand.Rand, u Sizes, draw int) []float64 {
	p := s.Canonical
	alone, able := s.singletons(rng, u.Length)
	size := s.startSize(u)
	if draw > 1 && draw%2 == 0 && s.Hard.K > 0 {
		size = 1 + rng.IntN(min(s.Hard.K, 10*usualSize))
	}
	choosy := draw == 0 && slices.Contains(able, true)
	var chosen []int
	for _, j := range s.permutation(rng) {
		switch {
		case choosy && !able[j]:
		case s.Hard.Index != nil && !s.counted[j]:
			chosen = append(chosen, j)
		case size > 0:
			chosen = append(chosen, j)
			size--
		}
	}
	s.poll(0)
	x := make([]float64, p.Dim)
	for _, j := range chosen {
		share := alone[j] / float64(len(chosen))
		if draw > 1 && rng.IntN(4) == 0 {
			share = -share
		}
		x[j] = nearestNonzero(p.Domain(j), share)
	}
	s.Hard.Project(x, x)
	return x
}

// permutation is rng.Perm of the variables, which can be abandoned.
func (s *Problem) permutation(rng *rand.Rand) []int {
	order := make([]int, s.Canonical.Dim)
	for j := range order {
		s.poll(j)
		order[j] = j
	}
	rng.Shuffle(len(order), func(i, j int) {
		s.poll(i)
		order[i], order[j] = order[j], order[i]
	})
	return order
}

// poll is called at each step j of a pass over the variables.
func (s *Problem) poll(j int) {
	if j%(1<<16) == 0 {
		s.team.Poll(1, s.Canonical.Dim)
	}
}

// singletons returns the value at which each variable alone meets the first
// equality, and the variables that then meet every row.
func (s *Problem) singletons(rng *rand.Rand, length float64) (alone []float64, able []bool) {
	p := s.Canonical
	alone, able = make([]float64, p.Dim), make([]bool, p.Dim)
	for j := range alone {
		s.poll(j)
		alone[j] = math.Copysign(length, rng.NormFloat64())
	}
	for _, row := range p.Rows {
		if row.Lo != row.Hi || row.Lo == 0 {
			continue
		}
		for i, a := range row.Coef {
			if a != 0 {
				alone[row.Variable(i)] = row.Lo / a
			}
		}
		break
	}
	missed, missedByZero := make([]int, p.Dim), 0 // the first is beyond the second
	for _, row := range p.Rows {
		misses := func(value float64) int {
			if max(row.Lo-value, value-row.Hi) > model.Tolerance*math.Abs(value) {
				return 1
			}
			return 0
		}
		missedByZero += misses(0)
		for i, a := range row.Coef {
			j := row.Variable(i)
			missed[j] += misses(a*alone[j]) - misses(0)
		}
	}
	for j := range able {
		s.poll(j)
		able[j] = missedByZero+missed[j] == 0
	}
	return alone, able
}

// nearestNonzero returns the nonzero point of d nearest to v ≠ 0, or 0 if d has
// no other point. An interval that ends at zero is entered by |v|.
func nearestNonzero(d sets.Domain, v float64) float64 {
	if d.Contains(v) {
		return v
	}
	best := 0.0
	for _, in := range d {
		point := min(max(v, in.Lo), in.Hi)
		if point == 0 {
			point = min(max(-v, in.Lo), in.Hi)
		}
		if point != 0 && (best == 0 || math.Abs(point-v) < math.Abs(best-v)) {
			best = point
		}
	}
	return best
}
