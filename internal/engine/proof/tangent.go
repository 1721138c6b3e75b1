package proof

import (
	"math"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/qp"
)

// A Tangent is a lower bound on a [QP] by weak duality, cheap enough for every
// node of a tree. With R = H − diag(d + spare) semidefinite,
//
//	½vᵀRv ≥ (Rx)ᵀv − ½xᵀRx   for every x and v.
//
// Once the rows and limits are priced, what remains is a constant and one function
// of each variable, whose least values over the allowed cells are added.
//
// It works in plain vector arithmetic, in O(n) time for each row and each nonzero
// of x. Its errors are bounded beforehand: as |R[i,j]| ≤ sᵢsⱼ, the terms of (Rx)ⱼ
// add up to at most sⱼ·Σ sᵢ|xᵢ|. A Tangent serves one goroutine and allocates
// only in a correction.
type Tangent struct {
	q      *QP
	r      qp.Hessian
	proved *Curvature

	x, y, ySize, weights []float64
	rows                 [][]float64
	gamma                float64
	// The objective is above level + smoothᵀv + ½Σ total·v², but for an error of
	// drift·root[j] and a rounding in smooth[j].
	smooth []float64
	level  Ball
	drift  float64

	// The Lagrangian is above constant + counted + each variable's part.
	constant, counted Ball
	slopeLo, slopeHi  []float64
	curvature         []float64
	kinks             []qp.Kink
	price             []float64 // the limits' multipliers, less the round-off of adding them
	costShare         float64

	least []float64
	sum   Ball
	size  float64 // of the constant's terms
}

// NewTangent returns a checker for q. r, which is nil if zero, gives the computed
// rows of H − diag(d), for the d of every curvature that the checker is given.
func NewTangent(q *QP, r qp.Hessian) *Tangent {
	n, m := len(q.Linear), len(q.Lo)
	return &Tangent{q: q, r: r, x: make([]float64, n), y: make([]float64, m), ySize: make([]float64, m),
		smooth: make([]float64, n), slopeLo: make([]float64, n), slopeHi: make([]float64, n),
		least: make([]float64, n), price: make([]float64, len(q.Most))}
}

// Set takes the tangent at x, with multipliers y of the rows and lambda of the
// limits, which are positive where the upper side binds. No cell is allowed yet.
func (t *Tangent) Set(c *Curvature, x, y, lambda []float64) {
	q := t.q
	t.proved, t.curvature, t.kinks = c, c.total, q.Kinks
	t.touch(x)
	t.constant, t.size = t.level, math.Abs(t.level.Mid)
	for row := range t.y {
		multiplier, side := q.usable(row, y[row])
		t.y[row], t.ySize[row] = multiplier, math.Abs(multiplier)
		t.constant, t.size = t.constant.Add(Exact(-multiplier).Times(side)), t.size+math.Abs(multiplier*side)
	}
	mid, size := t.slopeLo, t.slopeHi
	copy(mid, t.smooth)
	copy(size, q.linearSize)
	if len(t.y) > 0 {
		kernel.AddMulVecT(mid, q.A, t.y)
		kernel.AddMulVecT(size, q.sizes, t.ySize)
	}
	gamma, drift := t.gamma, t.drift
	for j, root := range q.root {
		rad := gamma*size[j] + drift*root
		t.slopeLo[j], t.slopeHi[j] = mid[j]-rad, mid[j]+rad
	}
	t.priceLimits(lambda)
	t.forbidAll()
}

// touch sets smooth, level and their errors.
func (t *Tangent) touch(x []float64) {
	q, spare := t.q, t.proved.spare
	t.rows, t.weights = t.rows[:0], t.weights[:0]
	clear(t.smooth)
	clear(t.x)
	spread := 0.0
	for j, v := range x {
		if !(math.Abs(v) >= faint) || !t.proved.Covers(j) {
			continue
		}
		t.x[j] = v
		if t.r != nil && !q.Flat(j) {
			t.rows, t.weights = append(t.rows, t.r.Row(j)), append(t.weights, v)
			t.smooth[j], spread = -spare[j]*v, spread+q.root[j]*math.Abs(v)
		}
	}
	kernel.Combine(t.smooth, t.rows, t.weights)
	t.gamma = Gamma(len(t.rows) + len(t.y) + len(q.Kinks) + 4)
	relative := q.accuracy + t.gamma
	t.drift = relative * (spread + q.target)
	t.level = Ball{q.Constant, q.accuracy * q.target * q.target / 2}
	if q.target != 0 {
		t.level.Rad += widen * math.Abs(q.Constant)
	}
	t.level = t.level.Add(Ball{-kernel.Dot(t.x, t.smooth) / 2, (relative + t.gamma) * spread * spread / 2})
	kernel.Axpy(1, q.Linear, t.smooth)
}

func (t *Tangent) priceLimits(lambda []float64) {
	g := Gamma(len(lambda) + 2)
	t.counted, t.costShare = Ball{}, 1-g
	if t.q.H == nil {
		t.costShare = 0
	}
	for l, multiplier := range lambda {
		side := t.q.Most[l]
		if multiplier <= 0 {
			side = t.q.Fewest[l]
		}
		t.price[l] = multiplier - g*math.Abs(multiplier)
		t.counted, t.size = t.counted.Add(Exact(-multiplier).Times(side)), t.size+math.Abs(multiplier*side)
	}
}

func (t *Tangent) forbidAll() {
	for j := range t.least {
		t.least[j] = math.Inf(1)
	}
	t.sum = Ball{Rad: math.Inf(1)}
}

// Allow lets variable j be in a cell, and returns a number that its part is not below there.
func (t *Tangent) Allow(j int, c *Cell) float64 {
	part := t.part(j, c)
	if !(part >= t.least[j]) {
		t.least[j] = part
	}
	return part
}

func (t *Tangent) part(j int, c *Cell) float64 {
	part := 0.0
	if c.Lo != 0 || c.Hi != 0 || len(t.kinks) > 0 {
		lo, hi := t.q.clip(j, c.Lo, c.Hi)
		if len(t.kinks) > 0 {
			part = t.leastWithKinks(j, lo, hi)
		} else {
			part = Least(t.slopeLo[j], t.slopeHi[j], t.curvature[j], lo, hi)
		}
		part -= float64(len(c.Counts)+4) * unit * math.Abs(part)
	}
	part += t.costShare * c.Cost
	for _, l := range c.Counts {
		part += t.price[l]
	}
	return part
}

// leastWithKinks takes the least over the pieces between the kinks, on each of which they are affine.
func (t *Tangent) leastWithKinks(j int, lo, hi float64) float64 {
	for least := math.Inf(1); ; {
		end := hi
		var slope, offset, slopeSize, offsetSize float64
		for i := range t.kinks {
			w, center := kinkWeight(&t.kinks[i], j, t.y), t.kinks[i].Center[j]
			slopeSize, offsetSize = slopeSize+w, offsetSize+w*math.Abs(center)
			if lo < center && w != 0 {
				end, w = min(end, center), -w
			}
			slope, offset = slope+w, offset-w*center
		}
		rad := t.gamma * slopeSize
		piece := Least(t.slopeLo[j]+slope-rad, t.slopeHi[j]+slope+rad, t.curvature[j], lo, end)
		least = min(least, piece+offset-t.gamma*(math.Abs(piece)+offsetSize))
		if end == hi {
			return least
		}
		lo = end
	}
}

// Bound returns the bound on the points that have each variable in an allowed cell.
func (t *Tangent) Bound() Bound {
	sum, size, terms := 0.0, 0.0, 0
	for _, part := range t.least {
		if part != 0 {
			sum, size, terms = sum+part, size+math.Abs(part), terms+1
		}
	}
	t.sum = t.constant.Add(t.counted).Add(Ball{sum, Gamma(terms) * size})
	return below(t.sum)
}

// Within returns the last Bound with variable j confined to one of its allowed cells.
func (t *Tangent) Within(j int, c *Cell) Bound {
	return below(t.sum.Add(Exact(-t.least[j])).Add(Exact(t.part(j, c))))
}

// A Farkas is a [Tangent] of a zero objective, on which a positive bound proves that there is no point.
type Farkas struct {
	t    *Tangent
	none *Curvature
}

// NewFarkas returns a checker for the rules of q.
func NewFarkas(q *QP) Farkas {
	zeros := q.rules.Linear
	return Farkas{NewTangent(q.rules, nil), &Curvature{zeros, zeros, zeros}}
}

// Set takes the multipliers of the rows and of the limits. No cell is allowed yet.
func (f Farkas) Set(y, lambda []float64) { f.t.Set(f.none, nil, y, lambda) }

// Bound returns +Inf if no point in the allowed cells meets the rules, and otherwise no bound.
func (f Farkas) Bound() Bound {
	size := f.t.size
	for _, part := range f.t.least {
		size += math.Abs(part)
	}
	if f.t.Bound().Value() > clash*size {
		return Vacuous()
	}
	return Bound{}
}

// Allow is [Tangent.Allow].
func (f Farkas) Allow(j int, c *Cell) float64 { return f.t.Allow(j, c) }

// Correct is [Tangent.CorrectRows].
func (f Farkas) Correct(b *Budget, lo, hi []float64) bool { return f.t.CorrectRows(b, lo, hi) }
