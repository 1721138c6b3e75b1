package portfolio

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

const maxPolishSteps = 20

// polish maximises the ratio over the convex piece of the rules in which the
// best portfolio lies. There the optimum minimises ½·variance − r·excess for
// the one root r of r·excess − variance. That function is linear in r while the
// same bounds bind, so the secant method ends on the root itself. Each step
// is one convex QP.
func (s *sharpeSearch) polish(ctx context.Context) {
	piece := s.pieceAround(s.best.x)
	o := ellzero.Options{Seed: s.options.Seed, Threads: s.options.Threads, Effort: s.options.Effort, Gap: polishGap, SkipConflict: true}
	reward, below, above := s.best.variance/s.best.excess, 0.0, math.Inf(1)
	var lastX []float64
	var lastReward, lastMiss float64
	for step := 0; step < maxPolishSteps && ctx.Err() == nil && !s.spent() && s.result.Status != ellzero.Unbounded; step++ {
		r, err := s.solve(ctx, s.tradeOff(piece, reward, 0), o)
		if err != nil || r.X == nil {
			return
		}
		s.count(r.Counts)
		if _, err := s.feasible.Verify(r.X); err != nil {
			return
		}
		c := s.offer(r.X, 0)
		miss := reward*c.excess - c.variance
		if r.Status != ellzero.Optimal || math.Abs(miss) <= polishGap*c.variance || c.variance <= s.roundOff.variance && miss > 0 {
			return
		}
		if miss < 0 {
			below = reward
		} else {
			above = reward
		}
		next := c.variance / c.excess
		if lastX != nil {
			beyond := miss / (lastMiss - miss)
			next = reward + beyond*(reward-lastReward)
			if math.Abs(next) < reward/rewardCollapse {
				s.extrapolate(lastX, c.x, beyond)
			}
		}
		lastX, lastReward, lastMiss = c.x, reward, miss
		reward = within(next, below, above)
	}
}

// extrapolate offers a point on the line through two optima, which are linear
// in the reward as well. It reaches a root at zero, where there is no risk.
func (s *sharpeSearch) extrapolate(from, to []float64, beyond float64) {
	x := floats.SubTo(make([]float64, len(to)), to, from)
	floats.AddScaledTo(x, to, beyond, x)
	if _, err := s.feasible.Verify(x); err == nil {
		s.offer(x, 0)
	}
}

// within returns the positive guess if it lies between the ends, or else another number that does.
func within(guess, below, above float64) float64 {
	switch {
	case below < guess && guess < above && (math.IsInf(above, 1) || guess > above/rewardCollapse):
		return guess
	case math.IsInf(above, 1):
		return 4 * below
	case below == 0:
		return above / 100
	}
	return math.Sqrt(below * above)
}

// pieceAround returns a convex part of the rules that contains x. Each weight
// keeps to its interval, and stays put if to move would be counted or charged.
// A named method gets no help in choosing what to hold.
func (s *sharpeSearch) pieceAround(x []float64) *model.Problem {
	piece := *s.feasible
	keepZeros := s.HoldingCost > 0 || s.options.Method != "" && s.options.Method != "auto"
	piece.Limits, piece.Domains = nil, make([]sets.Domain, len(x))
	for j, w := range x {
		around := sets.Interval{Lo: w, Hi: w}
		for _, in := range s.feasible.Domains[j] {
			if in.Lo <= w && w <= in.Hi {
				around = sets.Interval{Lo: min(around.Lo, in.Lo), Hi: max(around.Hi, in.Hi)}
			}
		}
		atCenter := func(l model.Limit) bool {
			return (l.Center == nil && w == 0 || l.Center != nil && w == l.Center[j]) && (l.Index == nil || slices.Contains(l.Index, j))
		}
		if w == 0 && keepZeros || slices.ContainsFunc(s.feasible.Limits, atCenter) {
			around = sets.Interval{Lo: w, Hi: w}
		}
		piece.Domains[j] = sets.Domain{around}
	}
	piece.Rows = slices.Clone(piece.Rows)
	for i := range piece.Rows {
		straighten(&piece.Rows[i], piece.Domains, x)
	}
	return &piece
}

// straighten replaces each of the row's terms by its piece at x, and keeps the
// variable, whose domain is one interval, to that piece.
func straighten(row *model.Row, domains []sets.Domain, x []float64) {
	if row.Terms == nil {
		return
	}
	coef := make([]float64, len(x))
	for i, a := range row.Coef {
		coef[row.Variable(i)] += a
	}
	for _, term := range row.Terms {
		j := term.Variable
		at := model.Piece{Lo: x[j], Hi: x[j]}
		if i := slices.IndexFunc(term.Pieces, func(p model.Piece) bool { return p.Lo <= x[j] && x[j] <= p.Hi }); i >= 0 {
			at = term.Pieces[i]
		}
		domains[j] = clip(domains[j], sets.Interval{Lo: at.Lo, Hi: at.Hi})
		coef[j] += at.Slope
		row.Lo, row.Hi = row.Lo-at.Offset, row.Hi-at.Offset
	}
	row.Index, row.Coef, row.Terms = nil, coef, nil
}
