package integration

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/ellzero/ellzero/portfolio"
)

// dice draw the parts of a desk. Round ones draw limits in whole twentieths, as people write them, which makes ties.
type dice struct {
	*rand.Rand
	round bool
}

func (r dice) chance(p float64) bool { return r.Float64() < p }

func (r dice) between(lo, hi float64) float64 { return lo + (hi-lo)*r.Float64() }

func (r dice) maybe(p, lo, hi float64) *float64 {
	if !r.chance(p) {
		return nil
	}
	v := r.between(lo, hi)
	if r.round && hi-lo > 0.15 {
		v = math.Ceil(20*v) / 20
	}
	return &v
}

func (r dice) orZero(p, lo, hi float64) float64 { return *cmp.Or(r.maybe(p, lo, hi), new(0.0)) }

// span returns a range with each end at a chance of p, the least below middle and the most above.
func (r dice) span(p, lo, middle, hi float64) portfolio.Range {
	return portfolio.Range{Min: r.maybe(p, lo, middle), Max: r.maybe(p, middle, hi)}
}

func (r dice) matrix(rows, cols int, mean, deviation float64) *mat.Dense {
	m := mat.NewDense(rows, cols, nil)
	m.Apply(func(int, int, float64) float64 { return mean + deviation*r.NormFloat64() }, m)
	return m
}

// weights returns positions in most of the assets that add up to a total.
func (r dice) weights(names []string, least, total float64) map[string]float64 {
	parts, byName := make([]float64, len(names)), map[string]float64{}
	for j := range parts {
		parts[j] = r.orZero(0.75, least, 1)
	}
	parts[r.IntN(len(parts))] += 0.6
	for j, part := range parts {
		if part != 0 {
			byName[names[j]] = total * part / floats.Sum(parts)
		}
	}
	return byName
}

func rowsOf(m mat.Matrix) (rows [][]float64) {
	count, _ := m.Dims()
	for i := range count {
		rows = append(rows, mat.Row(nil, i, m))
	}
	return rows
}

// randomDesk draws a market of a few assets, and a mix of all the rules.
func randomDesk(t *testing.T, seed int) *desk {
	r := dice{rand.New(rand.NewPCG(uint64(seed), 17)), seed%3 == 0}
	d := &desk{}
	for j := range 3 + r.IntN(2) {
		d.names = append(d.names, fmt.Sprint("asset", j))
	}
	draw := d.drawHistory
	if r.chance(0.4) {
		draw = d.drawFactors
	}
	if err := draw(r); err != nil {
		t.Fatal(err)
	}
	d.drawAim(r)
	d.drawSizes(r)
	d.drawSums(r)
	if r.chance(0.4) {
		d.drawTrading(r)
	}
	return d
}

func (d *desk) drawHistory(r dice) (err error) {
	periods := 3 + r.IntN(12)
	d.periods, d.index = 12, r.matrix(1, periods, 0.006, 0.04).RawRowView(0)
	returns := r.matrix(periods, len(d.names), 0, 0.05)
	returns.Apply(func(t, _ int, v float64) float64 { return d.index[t] + v }, returns)
	var cov mat.SymDense
	stat.CovarianceMatrix(&cov, returns, nil)
	cov.ScaleSym(d.periods, &cov)
	d.returns, d.cov = rowsOf(returns), rowsOf(&cov)
	for _, series := range rowsOf(returns.T()) {
		d.mean = append(d.mean, d.periods*stat.Mean(series, nil))
	}
	d.market, err = portfolio.FromHistory(portfolio.History{Names: d.names, Returns: returns, Index: d.index, PeriodsPerYear: d.periods})
	return err
}

func (d *desk) drawFactors(r dice) (err error) {
	n := len(d.names)
	in := portfolio.FactorModel{Names: d.names, Factors: []string{"market", "value"}, Loadings: r.matrix(n, 2, 0.5, 0.5)}
	var factors mat.SymDense
	factors.SymOuterK(1, r.matrix(2, 3, 0, 0.08))
	var cov mat.Dense
	cov.Product(in.Loadings, &factors, in.Loadings.T())
	d.cov, d.mean = rowsOf(&cov), r.matrix(1, n, 0.07, 0.06).RawRowView(0)
	d.loadings = map[string][]float64{"value": mat.Col(nil, 1, in.Loadings)}
	for j := range n {
		in.Specific = append(in.Specific, r.orZero(0.9, 0.005, 0.06))
		d.cov[j][j] += in.Specific[j]
	}
	in.Covariance, in.Mean = &factors, d.mean
	d.market, err = portfolio.FromFactors(in)
	return err
}

func (d *desk) drawAim(r dice) {
	history := d.returns != nil
	if r.chance(0.45) {
		d.Benchmark = r.weights(d.names, 0, 1)
		d.MaxActive, d.MinExcessReturn = r.maybe(0.35, 0.1, 0.5), r.maybe(0.15, -0.02, 0.02)
	} else {
		d.Track = history && r.chance(0.3)
	}
	d.MaxReturn = r.chance(0.3)
	if !d.MaxReturn {
		d.RiskAversion, d.RiskTolerance = r.orZero(0.3, 0.5, 20), r.orZero(0.5, 0, 0.6)
		if history && r.chance(0.35) {
			d.Risk = portfolio.RiskCVaR
		}
	}
	d.HoldingCost, d.MinReturn, d.MaxVolatility = r.orZero(0.2, 0, 0.005), r.maybe(0.1, 0, 0.1), r.maybe(0.3, 0.1, 0.24)
	if d.Track || d.Benchmark != nil {
		d.MaxTrackingError = r.maybe(0.35, 0.03, 0.15)
	}
	if history {
		d.MaxCVaR = r.maybe(0.25, 0.01, 0.1)
	}
	if d.MaxCVaR != nil || d.Risk == portfolio.RiskCVaR {
		d.Confidence = r.orZero(0.7, 0.5, 0.9)
	}
}

func (d *desk) drawSizes(r dice) {
	d.MinWeight, d.MaxWeight, d.AllowShort = r.orZero(0.4, 0.03, 0.25), r.orZero(0.3, 0.35, 0.9), r.chance(0.35)
	if r.chance(0.5) {
		d.MaxAssets = 2 + r.IntN(len(d.names)-1)
	}
	if d.MinWeight > 0 && r.chance(0.3) {
		d.MinAssets = 1 + r.IntN(cmp.Or(d.MaxAssets, len(d.names)))
	}
	d.Assets = map[string]portfolio.Asset{}
	shorts, sided := false, r.chance(0.25)
	for _, name := range d.names {
		a := portfolio.Asset{MinWeight: r.maybe(0.05, 0.01, 0.25), MaxWeight: r.maybe(0.1, 0.25, 0.6)}
		if sided {
			a.Side = []portfolio.Side{"", portfolio.SideLong, portfolio.SideShort, portfolio.SideBoth}[r.IntN(4)]
		}
		shorts = shorts || a.Side == portfolio.SideShort || a.Side == portfolio.SideBoth || a.Side == "" && d.AllowShort
		d.Assets[name] = a
	}
	if r.chance(0.3) {
		d.Net = portfolio.Range{Min: r.maybe(1, 0.3, 0.8), Max: r.maybe(0.8, 0.8, 1.2)}
		if shorts && r.chance(0.6) {
			d.Net = portfolio.Range{Min: new(0.0), Max: new(0.0)}
		}
	}
	if shorts {
		d.MaxShort = r.maybe(0.3, 0, 0.5)
	}
	if shorts || r.chance(0.1) {
		d.Gross = r.span(0.35, 0.6, 1.4, 2)
		if r.chance(0.3) {
			d.Gross.Max = d.Gross.Min
		}
	}
	if r.chance(0.25) {
		d.Concentration = &portfolio.Concentration{Above: r.orZero(1, 0.1, 0.35), Total: r.orZero(1, 0.35, 0.9)}
	}
}

func (d *desk) drawSums(r dice) {
	active := 0.4 * one(d.Benchmark != nil)
	// A conflict has one name for both ranges of an exposure, so each gets just one.
	exposure := func(values map[string]float64, total, over portfolio.Range) portfolio.Exposure {
		if over != (portfolio.Range{}) {
			return portfolio.Exposure{Values: values, Active: over}
		}
		return portfolio.Exposure{Values: values, Total: total}
	}
	d.Exposures = map[string]portfolio.Exposure{}
	if d.loadings != nil && r.chance(0.4) {
		d.Exposures["value"] = exposure(nil, r.span(0.4, 0, 0.5, 1), r.span(active, -0.2, 0.05, 0.25))
	}
	if r.chance(0.25) {
		scores := map[string]float64{}
		for _, name := range d.names {
			scores[name] = r.between(20, 90)
		}
		d.Exposures["score"] = exposure(scores, r.span(0.4, 30, 55, 80), r.span(active, -8, 2, 8))
	}
	if r.chance(0.3) {
		for _, j := range r.Perm(len(d.names))[:2] {
			a := d.Assets[d.names[j]]
			a.Groups = []string{"Tech"}
			d.Assets[d.names[j]] = a
		}
		total := r.span(0.3, 0, 0.45, 0.8)
		g := portfolio.Group{MinWeight: total.Min, MaxWeight: total.Max, Active: r.span(active, -0.2, 0, 0.2)}
		if r.chance(0.3) {
			g.MaxAssets = new(1)
		}
		d.Groups = map[string]portfolio.Group{"Tech": g}
	}
}

func (d *desk) drawTrading(r dice) {
	d.Current = r.weights(d.names, -0.1, 1-r.orZero(0.5, 0, 0.4))
	for name, w := range d.Current { // as a file has them, not an ulp beside a round limit
		d.Current[name] = math.Round(1e4*w) / 1e4
	}
	d.MinTrade, d.MaxTurnover, d.TradeCost = r.orZero(0.3, 0.01, 0.2), r.maybe(0.3, 0.1, 0.6), r.orZero(0.4, 0, 0.02)
	if r.chance(0.3) {
		d.MaxTrades = new(1 + r.IntN(len(d.names)))
	}
	d.BuyOnly = r.chance(0.15)
	for _, name := range d.names {
		if r.chance(0.2) {
			a := d.Assets[name]
			a.Trade = []portfolio.Direction{portfolio.TradeBuy, portfolio.TradeSell, portfolio.TradeNone}[r.IntN(3)]
			d.Assets[name] = a
		}
	}
}
