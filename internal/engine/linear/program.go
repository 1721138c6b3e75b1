package linear

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/model"
)

var inf = math.Inf(1)

// A program is a problem's linear relaxation, with what it leaves out. Its
// columns are the variables, then their switches and absolute values. It is not
// changed after compile.
type program struct {
	source   *model.Problem
	constant float64
	cost     []float64
	lo, hi   []float64
	rows     []model.Row

	domains   []domain // one per column
	discrete  []int    // the columns that are whole, have gaps or have switches
	switches  []toggle
	ties      [][]int // per column, the switches of which it is either end
	rowsOf    [][]int // per discrete column, its rows
	oneSided  []oneSided
	countRows []int   // the rows that add up switches
	grain     float64 // if not zero, every objective is constant plus a multiple of it
}

// A toggle is a switch: a column z that is 0 if x is at center and 1 if not.
// Unless the center is isolated in its domain, z may also be 1 when x is there,
// which never pays.
type toggle struct {
	x, z     int
	center   float64
	isolated bool
	span     float64 // how far x can be from the center, or 1 if that has no limit
}

// index sets ties, discrete and rowsOf.
func (p *program) index(stop func() bool) {
	p.ties, p.rowsOf = make([][]int, len(p.cost)), make([][]int, len(p.cost))
	for i, s := range p.switches {
		p.ties[s.x], p.ties[s.z] = append(p.ties[s.x], i), append(p.ties[s.z], i)
	}
	for j := range p.cost {
		if p.isDiscrete(j) {
			p.discrete = append(p.discrete, j)
		}
	}
	for i := 0; i < len(p.rows) && !stop(); i++ {
		row := &p.rows[i]
		for k, a := range row.Coef {
			if j := row.Variable(k); a != 0 && p.isDiscrete(j) {
				p.rowsOf[j] = append(p.rowsOf[j], i)
			}
		}
	}
}

func (p *program) isDiscrete(j int) bool { return p.ties[j] != nil || !p.domains[j].convex() }

// findGrain returns the greatest common divisor of the costs, if only whole
// columns have any. Floating-point remainders are exact, so it always exists.
func (p *program) findGrain() float64 {
	grain := 0.0
	for j, cost := range p.cost {
		if cost != 0 && !p.domains[j].whole {
			return 0
		}
		for cost = math.Abs(cost); cost != 0; {
			grain, cost = cost, math.Mod(grain, cost)
		}
	}
	return grain
}

// lift turns a bound on the relaxation's cost into one on the objective.
func (p *program) lift(bound float64) float64 {
	if grains := bound / p.grain; math.Abs(grains) < 1e9 {
		bound = max(bound, p.grain*math.Ceil(grains-1e-6))
	}
	return p.constant + bound
}

// negligible returns the absolute tolerance of an objective whose every term is
// zero, and which so has no size to be relative to. It is relative to a unit of
// the dearest column, or to its range as long as that leaves it tiny.
func (p *program) negligible() float64 {
	size := 0.0
	for j, cost := range p.cost {
		size = max(size, math.Abs(cost))
		for _, end := range [...]float64{p.lo[j], p.hi[j]} {
			if !math.IsInf(end, 0) {
				size = max(size, min(math.Abs(cost*end), 1))
			}
		}
	}
	return 1e-11 * size
}

// empty reports whether some column can take no value.
func (p *program) empty() bool {
	return slices.ContainsFunc(p.domains, func(d domain) bool { return len(d.parts) == 0 })
}
