package integration

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/ellzero/ellzero/internal/testing/brute"
	"github.com/ellzero/ellzero/portfolio"
)

// A desk is a mandate with the raw figures of its market, from which it states
// every rule by its definition in the manual, sharing no code with the rules.
type desk struct {
	portfolio.Mandate
	market *portfolio.Market

	names    []string
	mean     []float64
	cov      [][]float64
	returns  [][]float64 // nil without a history
	index    []float64
	periods  float64 // per year
	loadings map[string][]float64

	// only, unless nil, lists the rules that count, as a conflict names them.
	only []string
}

// anyWeight is more than a portfolio of these desks can use.
const anyWeight = 200

var endless = math.Inf(1)

func (d *desk) binds(rule string) bool { return d.only == nil || slices.Contains(d.only, rule) }

func (d *desk) inOrder(byName map[string]float64) (v []float64) {
	for _, name := range d.names {
		v = append(v, byName[name])
	}
	return v
}

func (d *desk) sizes(j int) (least, most float64) {
	own := d.Assets[d.names[j]]
	least, most = 0, anyWeight
	if d.binds("min-weight") {
		least = *cmp.Or(own.MinWeight, &d.MinWeight)
	}
	if d.binds("max-weight") {
		most = *cmp.Or(own.MaxWeight, new(cmp.Or(d.MaxWeight, 1)))
	}
	return least, most
}

func (d *desk) allows(j int, w float64) bool {
	const roundOff = 1e-12
	name := d.names[j]
	own, change := d.Assets[name], w-d.Current[name]
	least, most := d.sizes(j)
	switch {
	case w != 0 && (math.Abs(w) < least || math.Abs(w) > most),
		w < 0 && !d.AllowShort && own.Side != portfolio.SideShort && own.Side != portfolio.SideBoth,
		d.binds("side") && (w < 0 && own.Side == portfolio.SideLong || w > 0 && own.Side == portfolio.SideShort),
		d.binds("buy-only") && d.BuyOnly && change < 0,
		d.binds("trade") && change < 0 && (own.Trade == portfolio.TradeBuy || own.Trade == portfolio.TradeNone),
		d.binds("trade") && change > 0 && (own.Trade == portfolio.TradeSell || own.Trade == portfolio.TradeNone),
		d.binds("min-trade") && change != 0 && math.Abs(change) < d.MinTrade-roundOff,
		d.binds("max-active") && d.MaxActive != nil && math.Abs(w-d.Benchmark[name]) > *d.MaxActive+roundOff:
		return false
	}
	return true
}

func (d *desk) marks(j int) []float64 {
	least, most := d.sizes(j)
	held, neutral := d.Current[d.names[j]], d.Benchmark[d.names[j]]
	marks := []float64{0, least, -least, most, -most, held, held - d.MinTrade, held + d.MinTrade}
	if d.MaxActive != nil {
		marks = append(marks, neutral-*d.MaxActive, neutral+*d.MaxActive)
	}
	if c := d.Concentration; c != nil {
		marks = append(marks, c.Above, -c.Above)
	}
	return marks
}

func one(is bool) float64 {
	if is {
		return 1
	}
	return 0
}

func (d *desk) sums() (all []brute.Sum) {
	add := func(rule string, r portfolio.Range, over float64, term func(int, float64) float64) {
		if d.binds(rule) && r != (portfolio.Range{}) {
			all = append(all, brute.Sum{Name: rule, Lo: over + *cmp.Or(r.Min, new(-endless)), Hi: over + *cmp.Or(r.Max, &endless), Term: term})
		}
	}
	atMost := func(v *float64) portfolio.Range { return portfolio.Range{Max: v} }
	count := func(v *int) portfolio.Range {
		if v == nil {
			return portfolio.Range{}
		}
		return atMost(new(float64(*v)))
	}
	weighs := func(values []float64) func(int, float64) float64 {
		return func(j int, w float64) float64 { return values[j] * w }
	}
	held, benchmark := d.inOrder(d.Current), d.inOrder(d.Benchmark)
	itself, holds := func(_ int, w float64) float64 { return w }, func(_ int, w float64) float64 { return one(w != 0) }

	if d.Net == (portfolio.Range{}) {
		all = append(all, brute.Sum{Name: "budget", Lo: 1, Hi: 1, Term: itself})
	}
	add("net", d.Net, 0, itself)
	add("gross", d.Gross, 0, func(_ int, w float64) float64 { return math.Abs(w) })
	add("max-short", atMost(d.MaxShort), 0, func(_ int, w float64) float64 { return max(-w, 0) })
	if d.MaxAssets > 0 {
		add("max-assets", count(&d.MaxAssets), 0, holds)
	}
	if d.MinAssets > 0 && d.binds("min-weight") {
		add("min-assets", portfolio.Range{Min: new(float64(d.MinAssets))}, 0, holds)
	}
	add("max-trades", count(d.MaxTrades), 0, func(j int, w float64) float64 { return one(w != held[j]) })
	add("max-turnover", atMost(d.MaxTurnover), 0, func(j int, w float64) float64 { return math.Abs(w-held[j]) / 2 })
	add("min-return", portfolio.Range{Min: d.MinReturn}, 0, weighs(d.mean))
	if d.Benchmark != nil {
		add("min-excess-return", portfolio.Range{Min: d.MinExcessReturn}, floats.Dot(d.mean, benchmark), weighs(d.mean))
	}
	if c := d.Concentration; c != nil {
		add("concentration", atMost(&c.Total), 0, func(_ int, w float64) float64 { return math.Abs(w) * one(math.Abs(w) > c.Above) })
	}
	for name, e := range d.Exposures {
		values := d.loadings[name]
		if e.Values != nil {
			values = d.inOrder(e.Values)
		}
		add(name, e.Total, 0, weighs(values))
		add(name, e.Active, floats.Dot(values, benchmark), weighs(values))
	}
	for name, g := range d.Groups {
		var in []float64
		for _, asset := range d.names {
			in = append(in, one(slices.Contains(d.Assets[asset].Groups, name)))
		}
		rule := "group " + name + " "
		add(rule+"min-weight", portfolio.Range{Min: g.MinWeight}, 0, weighs(in))
		add(rule+"max-weight", atMost(g.MaxWeight), 0, weighs(in))
		add(rule+"min-active", portfolio.Range{Min: g.Active.Min}, floats.Dot(in, benchmark), weighs(in))
		add(rule+"max-active", atMost(g.Active.Max), floats.Dot(in, benchmark), weighs(in))
		add(rule+"max-assets", count(g.MaxAssets), 0, func(j int, w float64) float64 { return in[j] * one(w != 0) })
	}
	return all
}

// halfVariance returns half the variance of the weights less those given.
func (d *desk) halfVariance(about []float64) brute.Convex {
	form, active := brute.Form(d.cov, nil, 0), make([]float64, len(about))
	return func(x, grad []float64) float64 { return form(floats.SubTo(active, x, about), grad) }
}

// halfRisk is half the square of the tracking error, or else of the volatility.
func (d *desk) halfRisk() brute.Convex {
	if !d.Track {
		return d.halfVariance(d.inOrder(d.Benchmark))
	}
	return func(x, grad []float64) (value float64) {
		clear(grad)
		weight := d.periods / float64(len(d.returns))
		for t, row := range d.returns {
			miss := floats.Dot(row, x) - d.index[t]
			value += weight * miss * miss / 2
			floats.AddScaled(grad, weight*miss, row)
		}
		return value
	}
}

func (d *desk) cvar() brute.Convex {
	var loss [][]float64
	var shift []float64
	for t, row := range d.returns {
		loss = append(loss, floats.ScaleTo(make([]float64, len(row)), -1, row))
		shift = append(shift, floats.Dot(row, d.inOrder(d.Benchmark))+one(d.Track)*d.index[t])
	}
	return brute.Tail(loss, shift, cmp.Or(d.Confidence, 0.95))
}

// statement returns the mandate, or with only some of its rules the question whether they can hold.
func (d *desk) statement() *brute.Statement {
	risk, aversion, reward, held := d.halfRisk(), cmp.Or(d.RiskAversion, 1), d.RiskTolerance, d.inOrder(d.Current)
	if d.Risk == portfolio.RiskCVaR {
		risk = d.cvar()
	}
	if d.MaxReturn {
		aversion, reward = 0, 1
	}
	s := &brute.Statement{Allows: d.allows, Sums: d.sums()}
	s.Risk = func(x, grad []float64) float64 {
		value := risk(x, grad)
		floats.Scale(aversion, grad)
		return aversion * value
	}
	s.Cost = func(j int, w float64) float64 {
		return -reward*d.mean[j]*w + d.HoldingCost*one(w != 0) + d.TradeCost*math.Abs(w-held[j])
	}
	for j := range d.names {
		s.Marks = append(s.Marks, d.marks(j))
	}
	if v := d.MaxVolatility; v != nil && d.binds("max-volatility") {
		s.Ceilings = append(s.Ceilings, brute.Ceiling{Name: "max-volatility", Of: d.halfVariance(d.inOrder(nil)), Max: *v * *v / 2})
	}
	if v := d.MaxTrackingError; v != nil && d.binds("max-tracking-error") {
		s.Ceilings = append(s.Ceilings, brute.Ceiling{Name: "max-tracking-error", Of: d.halfRisk(), Max: *v * *v / 2})
	}
	if v := d.MaxCVaR; v != nil && d.binds("max-cvar") {
		s.Ceilings = append(s.Ceilings, brute.Ceiling{Name: "max-cvar", Of: d.cvar(), Max: *v})
	}
	return s
}

// canMeet reports whether some portfolio meets the named rules.
func (d *desk) canMeet(rules []string) bool {
	part := *d
	part.only = append([]string{}, rules...)
	s := part.statement()
	s.Risk, s.Cost = func(_, grad []float64) float64 { clear(grad); return 0 }, func(int, float64) float64 { return 0 }
	return s.Solve().Feasible()
}

// capsEndlessWeights reports whether the named rules cap a singular variance but
// let weights grow without end. The manual promises no minimal conflict there.
func (d *desk) capsEndlessWeights(rules []string) bool {
	has := func(names ...string) bool {
		return slices.ContainsFunc(names, func(name string) bool { return slices.Contains(rules, name) })
	}
	shorts := d.AllowShort
	for _, a := range d.Assets {
		shorts = shorts || a.Side == portfolio.SideShort || a.Side == portfolio.SideBoth
	}
	capped := has("max-volatility", "max-tracking-error") && d.returns != nil && len(d.returns) <= len(d.names)
	bounded := has("max-weight", "max-active", "concentration") || has("gross") && d.Gross.Max != nil ||
		(!shorts || has("max-short")) && (d.Net == portfolio.Range{} || has("net") && d.Net.Max != nil)
	return capped && !bounded
}
