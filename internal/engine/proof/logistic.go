package proof

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/sets"
)

// A Logistic bounds Σ log(1 + exp(−m[i])) + ½Σ ridge[j]·x[j]², with margins
// m = Σ x[j]·columns[j], by Fenchel duality. For any α in [0, 1] a term of the loss
// is above entropy(α) − α·m, and above w·|m| − α·m with w = min(α, 1 − α). Take
// 1 − θ of the first and θ of the second. If ‖w∘m‖ ≥ σ‖x‖, then θσ‖x‖ outweighs
// slopes of length θσ on the variables that have no end, so nothing is assumed of
// their size. It serves one goroutine, and takes math.Log to be right to 4 units in the last place.
type Logistic struct {
	columns        [][]float64
	ridge, lengths []float64
	accuracy       float64
	team           kernel.Team
	known          singularFloor // the widest so far, which serves its subsets

	Work int64
}

// A singularFloor says that ‖w∘Σ x[j]·columns[j]‖ ≥ sigma·‖x‖, for a sum over index.
type singularFloor struct {
	index []int
	w     []float64
	sigma float64
}

// NewLogistic returns the checker for all columns that differ from those given by at most accuracy times their length.
func NewLogistic(columns [][]float64, ridge []float64, accuracy float64, team kernel.Team) *Logistic {
	return &Logistic{columns: columns, ridge: ridge, lengths: make([]float64, len(columns)), accuracy: accuracy, team: team}
}

// Floor returns the bound that needs no multipliers: the objective is never negative.
func (*Logistic) Floor() Bound { return Bound{0, true} }

// Bound returns a bound on the points whose x[index[k]] is in ranges[k] and that
// are otherwise zero. It costs a pass over those columns, and their Gram matrix
// unless an earlier one gives a bound of enough. There is none if, on the rows where
// alpha is neither 0 nor 1, the columns without ridge and bounds are dependent.
func (l *Logistic) Bound(index []int, ranges []sets.Interval, alpha []float64, enough float64) Bound {
	entropy, w := 0.0, make([]float64, len(alpha))
	for i, a := range alpha {
		if !(a >= 0 && a <= 1) {
			return Bound{}
		}
		if w[i] = min(a, 1-a); w[i] >= faint {
			entropy -= w[i]*math.Log(w[i]) + (1-w[i])*math.Log1p(-w[i])
		}
	}
	entropy *= 1 - Gamma(len(alpha)+16)

	// A loose variable has a slope that may lead to an open end. What is left of it is in excess.
	slopes, excess, size := make([]sets.Interval, len(index)), make([]float64, len(index)), length(alpha)
	var loose []int
	for k, j := range index {
		product := blockDot(l.columns[j], alpha)
		product = product.Add(Ball{Rad: (Gamma(dotBlock)+l.accuracy)*l.length(j)*size + tiny})
		lo, hi, flat := -product.Hi(), -product.Lo(), l.ridge[j] == 0
		f := form{nonNegative: flat && math.IsInf(ranges[k].Hi, 1), nonPositive: flat && math.IsInf(ranges[k].Lo, -1)}
		slopes[k] = sets.Interval{Lo: f.clip(lo), Hi: f.clip(hi)}
		if excess[k] = max(math.Abs(lo-f.clip(lo)), math.Abs(hi-f.clip(hi))); excess[k] != 0 {
			loose = append(loose, j)
		}
	}
	l.Work += int64(len(alpha) * (logWork + 2*len(index)))
	at := func(sigma float64) Bound {
		theta := length(excess) / sigma * (1 + widen)
		if !(theta >= 0 && theta <= 1) {
			return Bound{}
		}
		sum := Exact(entropy).Add(Exact(entropy).Times(-theta))
		for k, j := range index {
			var reach float64 // what a variable that is not loose may take from θ‖w∘m‖
			if excess[k] == 0 {
				reach = theta * l.length(j)
			}
			lo, hi := Ball{slopes[k].Lo, reach}.Lo(), Ball{slopes[k].Hi, reach}.Hi()
			sum = sum.Add(Exact(Least(lo, hi, l.ridge[j], ranges[k].Lo, ranges[k].Hi)))
		}
		return below(sum)
	}
	if loose == nil {
		return at(math.Inf(1))
	}
	bound := at(l.known.on(loose, w))
	if bound.Value() >= enough {
		return bound
	}
	own := singularFloor{loose, w, l.leastSingular(loose, w)}
	if own.sigma > 0 && len(loose) >= len(l.known.index) {
		l.known = own
	}
	return Max(bound, at(own.sigma))
}

// on returns the sigma that follows for other weights and some of the columns, or 0.
func (s *singularFloor) on(index []int, w []float64) float64 {
	if slices.ContainsFunc(index, func(j int) bool { return !slices.Contains(s.index, j) }) {
		return 0
	}
	ratio := 1.0
	for i, was := range s.w {
		if w[i] < ratio*was {
			ratio = w[i] / was
		}
	}
	return ratio * s.sigma * (1 - widen)
}

// leastSingular returns the sigma of a singularFloor, or 0.
func (l *Logistic) leastSingular(index []int, w []float64) float64 {
	gram, accuracy := Gram(len(index), len(w), l.team, func(dst []float64, k, first int) {
		for i, v := range l.columns[index[k]][first:][:len(dst)] {
			dst[i] = v * w[first+i]
		}
	})
	unknown := 0.0
	for _, j := range index {
		unknown += l.accuracy * l.length(j)
	}
	k := len(index)
	l.Work += int64(len(w)*k*(8+k/2) + k*k*k)
	return max(math.Sqrt(LeastEigenvalue(gram, accuracy+4*unit, l.team))*(1-widen)-unknown, 0)
}

func (l *Logistic) length(j int) float64 {
	if l.lengths[j] == 0 {
		l.lengths[j] = length(l.columns[j]) * (1 + l.accuracy + widen)
	}
	return l.lengths[j]
}

// logWork is the cost of two logarithms, in multiplications.
const logWork = 200
