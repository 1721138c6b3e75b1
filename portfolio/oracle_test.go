package portfolio

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/ellzero/ellzero/internal/testing/brute"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// An oracle judges portfolios from a history and the words of a mandate,
// sharing no code with the rules.
type oracle struct {
	History
	m Mandate
	// only, unless nil, lists the rules that count, as a conflict names them.
	only []string
}

func (o *oracle) binds(rule string) bool { return o.only == nil || slices.Contains(o.only, rule) }

func (o *oracle) means() (mean []float64) {
	for j := range o.Names {
		mean = append(mean, stat.Mean(mat.Col(nil, j, o.Returns), nil))
	}
	return mean
}

func (o *oracle) held() (weights []float64) {
	for _, name := range o.Names {
		weights = append(weights, o.m.Current[name])
	}
	return weights
}

// allows reports whether asset j may have the weight w.
func (o *oracle) allows(j int, w float64) bool {
	least, most := o.sizes(j)
	change := math.Abs(w - o.m.Current[o.Names[j]])
	return (w == 0 || (w > 0 || o.m.AllowShort) && least <= math.Abs(w) && math.Abs(w) <= most) &&
		(change == 0 || !o.binds("min-trade") || change >= o.m.MinTrade-1e-12)
}

func (o *oracle) sizes(j int) (least, most float64) {
	own := o.m.Assets[o.Names[j]]
	least, most = 0, 50 // more than any of these problems can use
	if o.binds("min-weight") {
		least = *cmp.Or(own.MinWeight, &o.m.MinWeight)
	}
	if o.binds("max-weight") {
		most = *cmp.Or(own.MaxWeight, new(cmp.Or(o.m.MaxWeight, 1)))
	}
	return least, most
}

// A tally is a sum over the assets that must lie in a range.
type tally struct {
	rule   string
	lo, hi float64
	term   func(j int, w float64) float64
}

func one(is bool) float64 {
	if is {
		return 1
	}
	return 0
}

// tallies returns the rules that count things, and those that add up weights,
// of which the budget is first.
func (o *oracle) tallies() (counts, sums []tally) {
	m, mean, held, inf := o.m, o.means(), o.held(), math.Inf(1)
	add := func(to *[]tally, rule string, lo, hi float64, term func(int, float64) float64) {
		if o.binds(rule) {
			*to = append(*to, tally{rule, lo, hi, term})
		}
	}
	sums = []tally{{"budget", 1, 1, func(_ int, w float64) float64 { return w }}}
	holds := func(_ int, w float64) float64 { return one(w != 0) }
	earns := func(j int, w float64) float64 { return mean[j] * w }
	add(&counts, "max-assets", 0, float64(cmp.Or(m.MaxAssets, len(mean))), holds)
	if o.binds("min-weight") {
		add(&counts, "min-assets", float64(m.MinAssets), inf, holds)
	}
	if m.MaxTrades != nil {
		add(&counts, "max-trades", 0, float64(*m.MaxTrades), func(j int, w float64) float64 { return one(w != held[j]) })
	}
	if m.MaxShort != nil {
		add(&sums, "max-short", -inf, *m.MaxShort, func(_ int, w float64) float64 { return max(-w, 0) })
	}
	if m.MinReturn != nil {
		add(&sums, "min-return", *m.MinReturn, inf, earns)
	}
	if m.MinExcessReturn != nil {
		add(&sums, "min-excess-return", *m.MinExcessReturn+stat.Mean(o.Index, nil), inf, earns)
	}
	if m.MaxTurnover != nil {
		add(&sums, "max-turnover", -inf, *m.MaxTurnover, func(j int, w float64) float64 { return math.Abs(w-held[j]) / 2 })
	}
	for name, g := range m.Groups {
		in := func(j int) float64 { return one(slices.Contains(m.Assets[o.Names[j]].Groups, name)) }
		weighs := func(j int, w float64) float64 { return in(j) * w }
		if g.MinWeight != nil {
			add(&sums, "group "+name+" min-weight", *g.MinWeight, inf, weighs)
		}
		if g.MaxWeight != nil {
			add(&sums, "group "+name+" max-weight", -inf, *g.MaxWeight, weighs)
		}
		if g.MaxAssets != nil {
			add(&counts, "group "+name+" max-assets", 0, float64(*g.MaxAssets), func(j int, w float64) float64 { return in(j) * one(w != 0) })
		}
	}
	return counts, sums
}

func brokenTally(tallies []tally, x []float64) string {
	for _, t := range tallies {
		sum := 0.0
		for j, w := range x {
			sum += t.term(j, w)
		}
		if sum < t.lo-1e-8 || sum > t.hi+1e-8 {
			return t.rule
		}
	}
	return ""
}

// broken names a rule that x breaks, or returns "".
func (o *oracle) broken(x []float64) string {
	for j, w := range x {
		if !o.allows(j, w) {
			return "the size of " + o.Names[j]
		}
	}
	counts, sums := o.tallies()
	return brokenTally(append(counts, sums...), x)
}

// figures returns the variance of x, its mean squared difference from the index, its return and its costs.
func (o *oracle) figures(x []float64) (variance, tracking, mean, costs float64) {
	var series mat.VecDense
	series.MulVec(o.Returns, mat.NewVecDense(len(x), x))
	mean, variance = stat.MeanVariance(series.RawVector().Data, nil)
	distance := floats.Distance(series.RawVector().Data, o.Index, 2)
	for j, w := range x {
		costs += o.m.HoldingCost*one(w != 0) + o.m.TradeCost*math.Abs(w-o.m.Current[o.Names[j]])
	}
	return variance, distance * distance / float64(len(o.Index)), mean, costs
}

func (o *oracle) objective(x []float64) float64 {
	risk, tracking, mean, costs := o.figures(x)
	if o.m.MaxSharpe {
		return -(mean - o.m.RiskFree - costs) / math.Sqrt(risk)
	}
	if o.m.Track {
		risk = tracking
	}
	return risk/2 - o.m.RiskTolerance*mean + costs
}

// stretches cuts the weights open to asset j into points and intervals, within
// each of which every rule is linear.
func (o *oracle) stretches(j int) (open []sets.Interval) {
	least, most := o.sizes(j)
	held := o.m.Current[o.Names[j]]
	ends := slices.Compact(slices.Sorted(slices.Values([]float64{0, least, -least, most, -most, held, held - o.m.MinTrade, held + o.m.MinTrade})))
	inside := func(i int) bool { return i >= 0 && i+1 < len(ends) && o.allows(j, (ends[i]+ends[i+1])/2) }
	for i, w := range ends {
		if o.allows(j, w) && (w == 0 || w == held || !inside(i-1) && !inside(i)) {
			open = append(open, sets.Interval{Lo: w, Hi: w})
		}
		if inside(i) {
			open = append(open, sets.Interval{Lo: w, Hi: ends[i+1]})
		}
	}
	return open
}

// best returns the least objective, or +Inf if no portfolio meets the rules. It
// solves a convex problem for each choice of a stretch per asset.
func (o *oracle) best() float64 {
	n, least := len(o.Names), math.Inf(1)
	counts, sums := o.tallies()
	box, middle := make([]sets.Interval, n), make([]float64, n)
	var choose func(j int, lo, hi float64)
	choose = func(j int, lo, hi float64) {
		if j < n {
			for _, box[j] = range o.stretches(j) {
				middle[j] = (box[j].Lo + box[j].Hi) / 2
				choose(j+1, lo+box[j].Lo, hi+box[j].Hi)
			}
		} else if lo <= 1+1e-9 && hi >= 1-1e-9 && brokenTally(counts, middle) == "" {
			least = min(least, o.bestIn(box, sums))
		}
	}
	choose(0, 0, 0)
	return least
}

// linear returns the slopes and the constant of Σ term(j, x[j]) in the box.
func linear(box []sets.Interval, term func(int, float64) float64) (slopes []float64, constant float64) {
	slopes = make([]float64, len(box))
	for j, in := range box {
		a, b := in.Lo+(in.Hi-in.Lo)/4, in.Hi-(in.Hi-in.Lo)/4
		if a < b {
			slopes[j] = (term(j, b) - term(j, a)) / (b - a)
		}
		constant += term(j, a) - slopes[j]*a
	}
	return slopes, constant
}

func (o *oracle) bestIn(box []sets.Interval, sums []tally) float64 {
	n, mean, m := len(box), o.means(), o.m
	p := &model.Problem{Dim: n, Rows: []model.Row{{Coef: slices.Repeat([]float64{1}, n), Lo: 1, Hi: 1}}}
	for _, in := range box {
		p.Domains = append(p.Domains, sets.Domain{in})
	}
	for _, t := range sums[1:] {
		slopes, constant := linear(box, t.term)
		p.Rows = append(p.Rows, model.Row{Coef: slopes, Lo: t.lo - constant - 1e-13, Hi: t.hi - constant + 1e-13})
	}
	costs, fixed := linear(box, func(j int, w float64) float64 {
		return m.HoldingCost*one(w != 0) + m.TradeCost*math.Abs(w-m.Current[o.Names[j]])
	})
	risk := mat.NewSymDense(n, nil)
	stat.CovarianceMatrix(risk, o.Returns, nil)
	q := &model.Quadratic{Q: risk}
	p.Objective = q
	if m.MaxSharpe {
		return -highestRatio(p, q, floats.SubTo(mean, mean, costs), m.RiskFree+fixed)
	}
	if m.Track {
		var f mat.Dense
		root := 1 / math.Sqrt(float64(len(o.Index)))
		f.Scale(root, o.Returns)
		*q = model.Quadratic{F: &f, Target: floats.ScaleTo(make([]float64, len(o.Index)), root, o.Index)}
	}
	q.Linear, q.Constant = floats.AddScaledTo(costs, costs, -m.RiskTolerance, mean), fixed
	return brute.Solve(p).Value
}

// highestRatio returns the most of (gain·x − hurdle)/√(xᵀQx) over the convex
// problem p: 0 if that is not positive, −Inf if p is infeasible. As the weights
// sum to 1, y = x/(gain·x − hurdle) makes this the least yᵀQy over a polyhedron.
func highestRatio(p *model.Problem, q *model.Quadratic, gain []float64, hurdle float64) float64 {
	if !brute.Solve(p).Feasible() {
		return math.Inf(-1)
	}
	cone := &model.Problem{Dim: p.Dim, Objective: q}
	add := func(coef []float64, level, lo, hi float64) {
		coef = slices.Clone(coef)
		floats.AddConst(-level, coef)
		if !math.IsInf(level, 0) && (lo > 0 || floats.Norm(coef, 1) > 1e-9) {
			cone.Rows = append(cone.Rows, model.Row{Coef: coef, Lo: lo, Hi: hi})
		}
	}
	add(gain, hurdle, 1, 1)
	add(make([]float64, p.Dim), -1, 0, math.Inf(1))
	rows := slices.Clone(p.Rows)
	for j, d := range p.Domains {
		rows = append(rows, model.Row{Coef: make([]float64, p.Dim), Lo: d[0].Lo, Hi: d[0].Hi})
		rows[len(rows)-1].Coef[j] = 1
	}
	for _, r := range rows[1:] {
		if r.Lo == r.Hi {
			add(r.Coef, r.Lo, 0, 0)
		} else {
			add(r.Coef, r.Lo, 0, math.Inf(1))
			add(r.Coef, r.Hi, math.Inf(-1), 0)
		}
	}
	return 1 / math.Sqrt(2*brute.Solve(cone).Value)
}

// randomOracle draws a history of n assets and a mix of all the rules.
func randomOracle(rng *rand.Rand, n int) *oracle {
	const periods = 12
	chance := func(p float64) bool { return rng.Float64() < p }
	between := func(lo, hi float64) float64 { return lo + (hi-lo)*rng.Float64() }
	maybe := func(p, lo, hi float64) *float64 {
		if chance(p) {
			return new(between(lo, hi))
		}
		return nil
	}
	orZero := func(p, lo, hi float64) float64 { return *cmp.Or(maybe(p, lo, hi), new(0.0)) }
	returns, index := mat.NewDense(periods, n, nil), make([]float64, periods)
	for t := range index {
		index[t] = 0.02 + 0.05*rng.NormFloat64()
	}
	returns.Apply(func(t, _ int, _ float64) float64 { return index[t] + 0.08*rng.NormFloat64() }, returns)
	o := &oracle{History: History{Returns: returns, Index: index}}
	m := Mandate{
		MinWeight: orZero(0.5, 0.03, 0.25), MaxWeight: orZero(0.4, 0.35, 0.9), AllowShort: chance(0.3),
		MinReturn: maybe(0.2, 0, 0.04), MinExcessReturn: maybe(0.2, -0.01, 0.02), HoldingCost: orZero(0.2, 0, 0.001),
		Track: chance(0.3), RiskTolerance: orZero(0.4, 0, 0.3), RiskFree: orZero(0.5, 0, 0.02),
		Assets: map[string]Asset{}, Groups: map[string]Group{},
	}
	if chance(0.5) {
		m.MaxAssets = 2 + rng.IntN(n-1)
	}
	if m.MinWeight > 0 && chance(0.4) {
		m.MinAssets = 1 + rng.IntN(cmp.Or(m.MaxAssets, n))
	}
	if m.AllowShort {
		m.MaxShort = maybe(0.6, 0, 0.3)
	}
	for j := range n {
		o.Names = append(o.Names, fmt.Sprint("asset", j))
		asset := Asset{MinWeight: maybe(0.1, 0.01, 0.25), MaxWeight: maybe(0.1, 0.25, 0.6)}
		if chance(0.05) {
			asset.MaxWeight = new(0.0)
		}
		for _, name := range []string{"Tech", "Europe"} {
			if chance(0.4) {
				asset.Groups = append(asset.Groups, name)
				g := Group{MinWeight: maybe(0.3, 0, 0.4), MaxWeight: maybe(0.3, 0.4, 0.7)}
				if chance(0.3) {
					g.MaxAssets = new(rng.IntN(3))
				}
				m.Groups[name] = g
			}
		}
		m.Assets[o.Names[j]] = asset
	}
	if chance(0.7) {
		m.Current = map[string]float64{}
		parts := make([]float64, n)
		for j := range parts {
			parts[j] = orZero(0.75, -0.1, 1)
		}
		total := max(floats.Sum(parts), 0.3) * (1 + orZero(0.2, -0.05, 0.3))
		for j, name := range o.Names {
			m.Current[name] = parts[j] / total
		}
		m.MinTrade, m.MaxTurnover, m.TradeCost = orZero(0.4, 0.01, 0.2), maybe(0.4, 0.05, 0.6), orZero(0.4, 0, 0.005)
		if chance(0.4) {
			m.MaxTrades = new(rng.IntN(n + 1))
		}
	}
	o.m = m
	return o
}
