package dnn

import "math"

// primal sets z to the projection of the point on the entrywise constraints. The count
// ties the first column to the diagonal; its price is found by Newton's method within a bracket.
func (s *Solver) primal(z triangle) {
	for i, t := range s.point.data {
		z.data[i] = (t + math.Abs(t)) / 2
	}
	z.data[0] = 1 / (s.scale[0] * s.scale[0])
	limit := float64(s.problem.K)
	low, high := leastPrice/2, 1/leastPrice
	for range mostNewtonSteps {
		count, slope := s.shares(z)
		s.Work += entryWork * int64(z.n)
		if math.Abs(count-limit) <= countTolerance*limit || count < limit && s.price == leastPrice {
			break
		}
		if count > limit {
			low = s.price
		} else {
			high = s.price
		}
		if high <= low*(1+countTolerance) {
			break
		}
		next := max(s.price-(count-limit)/slope, s.price/16, leastPrice)
		if !(low < next && next < high) {
			next = math.Sqrt(low * high)
		}
		s.price = max(next, leastPrice)
	}
}

// shares sets the first column and the diagonal of z for the current price. It
// returns the sum of the counted indicators, and its derivative in the price.
func (s *Solver) shares(z triangle) (count, slope float64) {
	p, indicator := &s.problem, s.scale[0]*s.scale[0] // an entry's z times this is the indicator
	for j, scale := range s.scale[1:] {
		from, to := s.point.row(j+1), z.row(j+1)
		upper := math.Inf(1)
		if p.Upper != nil {
			upper = max(p.Upper[j], 0)
		}
		size := s.scale[0] / scale
		e := entry{from[0], from[j+1], upper / (s.scale[0] * scale), upper * size}
		counted := p.Counted == nil || p.Counted[j]
		lambda := leastPrice
		if counted {
			lambda = s.price
		}
		r := e.solve(lambda)
		to[0], to[j+1] = r.x, r.s
		if counted {
			count += r.z * indicator
			slope += r.rate * indicator
		}
	}
	return count, slope
}
