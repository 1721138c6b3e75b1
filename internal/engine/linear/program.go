package linear

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/model"
)

var inf = math.Inf(1)

// A program is a problem's linear relaxation, with what it leaves out. Its
// columns are the variables, then their indicators and absolute values. It is not
// changed after compile.
type program struct {
	source   *model.Problem
	constant float64
	cost     []float64
	lo, hi   []float64
	rows     []model.Row
	// Every feasible point, with its own indicators and absolute values, is between least and most.
	least, most []float64

	domains        []domain // one per column
	discrete       []int    // the columns that are whole, have gaps or have indicators
	indicators     []indicator
	indicatorsAt   [][]int // per column, the indicators of which it is either end
	rowsOf         [][]int // per discrete column, its rows
	variableBounds []variableBound
	countRows      []int   // the rows that add up indicators
	granularity    float64 // if not zero, every objective is constant plus a multiple of it
}

// An indicator is a column z that is 0 if x is at center and 1 if not.
// Unless the center is isolated in its domain, z may also be 1 when x is there,
// which never pays.
type indicator struct {
	x, z     int
	center   float64
	isolated bool
	span     float64 // how far x can be from the center, or 1 if that has no limit
}

// index sets ties, discrete and rowsOf.
func (p *program) index(stop func() bool) {
	p.indicatorsAt, p.rowsOf = make([][]int, len(p.cost)), make([][]int, len(p.cost))
	for i, ind := range p.indicators {
		p.indicatorsAt[ind.x], p.indicatorsAt[ind.z] = append(p.indicatorsAt[ind.x], i), append(p.indicatorsAt[ind.z], i)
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

func (p *program) isDiscrete(j int) bool { return p.indicatorsAt[j] != nil || !p.domains[j].convex() }

// findGranularity returns the greatest common divisor of the costs, if only whole
// columns have any. Floating-point remainders are exact, so it always exists.
func (p *program) findGranularity() float64 {
	granularity := 0.0
	for j, cost := range p.cost {
		if cost != 0 && !p.domains[j].whole {
			return 0
		}
		for cost = math.Abs(cost); cost != 0; {
			granularity, cost = cost, math.Mod(granularity, cost)
		}
	}
	return granularity
}

// empty reports whether some column can take no value.
func (p *program) empty() bool {
	return slices.ContainsFunc(p.domains, func(d domain) bool { return len(d.parts) == 0 })
}
