package account_test

import (
	"math"
	"math/rand/v2"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/account"
	"github.com/ellzero/ellzero/portfolio"
)

// direct returns a direct-indexing account of about a million, with six tax lots in each of a quarter of n assets.
func direct(t testing.TB, n, factors int) (*portfolio.Market, *trial) {
	rng, loadings := rand.New(rand.NewPCG(5, 5)), mat.NewDense(n, factors, nil)
	c, model := &trial{}, portfolio.FactorModel{Loadings: loadings}
	c.Prices, c.Benchmark, c.Date, c.Cash = map[string]float64{}, map[string]float64{}, today, 10000
	for j := range n {
		name, price := "S"+strconv.Itoa(j), math.Round(40000/math.Pow(12, rng.Float64()))/100
		model.Names, model.Specific = append(model.Names, name), append(model.Specific, 0.02+0.1*rng.Float64())
		loadings.Set(j, 0, 0.16+0.04*rng.NormFloat64())
		for f := 1; f < factors; f++ {
			loadings.Set(j, f, 0.06*rng.NormFloat64()/math.Sqrt(float64(f)))
		}
		c.Prices[name], c.Benchmark[name] = price, 0.4/float64(n)
		if j%4 != 0 {
			continue
		}
		c.Benchmark[name] *= 7
		for range 6 {
			shares, basis := math.Ceil(4e6/6/float64(n)/price*(0.5+rng.Float64())), math.Round(100*price*math.Exp(0.3*rng.NormFloat64()-0.15))/100
			c.Account.Lots = append(c.Account.Lots, account.Lot{Asset: name, Shares: shares, Basis: &basis, Acquired: ago(1 + rng.IntN(1460))})
		}
	}
	c.RiskAversion, c.TradeCost, c.Fee, c.MinOrder, c.Tax = 100, 0.0005, 1, 200, &account.TaxRates{Short: 0.408, Long: 0.238}
	market, err := portfolio.FromFactors(model)
	if err != nil {
		t.Fatal(err)
	}
	return market, c
}

// With many orders, their roundings add up, and must still not overdraw.
func TestManyFractionalOrdersSettle(t *testing.T) {
	for name, change := range map[string]func(*trial){
		"usual":         func(*trial) {},
		"free":          func(c *trial) { c.Fee, c.MinOrder, c.TradeCost, c.Tax = 0, 0, 0, nil },
		"free and few":  func(c *trial) { c.Fee, c.MinOrder, c.TradeCost, c.Tax, c.MaxAssets = 0, 0, 0, nil, 60 },
		"no cash":       func(c *trial) { c.MaxCash = new(0.0) },
		"free, no cash": func(c *trial) { c.Fee, c.MinOrder, c.TradeCost, c.Tax, c.MaxCash = 0, 0, 0, nil, new(0.0) },
		"capped gain":   func(c *trial) { c.Withdraw, c.MaxGain, c.RiskAversion = 400000, new(-20000.0), 2000 },
		"turnover":      func(c *trial) { c.MaxTurnover = new(0.1) },
	} {
		market, c := direct(t, 120, 5)
		change(c)
		c.Fractional = true
		r, err := account.Rebalance(t.Context(), market, c.Mandate, c.Account, c.Rules, ellzero.Options{Threads: 1, Effort: 0.05})
		if err != nil || r.X == nil {
			t.Fatalf("%s: got %+v and %v", name, r, err)
		}
		if cash, least := c.exactCash(r.Orders); cash.Cmp(least) < 0 || len(r.Orders) < 20 || !(r.Gap < 0.05) {
			t.Errorf("%s: %d orders leave %s, with a gap of %v", name, len(r.Orders), cash.FloatString(18), r.Gap)
		}
	}
}

func BenchmarkProblem(b *testing.B) {
	market, c := direct(b, 1000, 50)
	for b.Loop() {
		if _, err := account.Problem(market, c.Mandate, c.Account, c.Rules); err != nil {
			b.Fatal(err)
		}
	}
}

func BenchmarkRebalance(b *testing.B) {
	for _, shares := range []string{"whole", "fractional"} {
		b.Run(shares, func(b *testing.B) {
			market, c := direct(b, 1000, 50)
			c.Fractional = shares == "fractional"
			for b.Loop() {
				r, err := account.Rebalance(b.Context(), market, c.Mandate, c.Account, c.Rules, ellzero.Options{Threads: 1, Gap: 1e-3})
				if err != nil {
					b.Fatal(err)
				}
				b.ReportMetric(r.Gap, "gap")
			}
		})
	}
}
