package experiments

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/account"
	"github.com/ellzero/ellzero/internal/testing/accounts"
	"github.com/ellzero/ellzero/portfolio"
)

// A firm keeps made-up accounts that follow one benchmark, under one factor model.
type firm struct {
	assets    []accounts.Asset
	names     []string
	market    *portfolio.Market
	benchmark map[string]float64
	prices    map[string]float64
}

var (
	tradingDay = time.Date(2024, time.June, 14, 0, 0, 0, 0, time.UTC)
	taxRates   = account.TaxRates{Short: 0.408, Long: 0.238}
)

func newFirm(b *testing.B, seed uint64, assets, factors int) *firm {
	b.Helper()
	f := &firm{benchmark: map[string]float64{}, prices: map[string]float64{},
		assets: accounts.Direct(seed, accounts.Shape{Assets: assets, Factors: factors}, accounts.Rules{}).Assets}
	loadings, specific := mat.NewDense(assets, factors, nil), make([]float64, assets)
	for j, a := range f.assets {
		name := fmt.Sprint("S", j+1)
		f.names, f.benchmark[name], f.prices[name], specific[j] = append(f.names, name), a.Benchmark, a.Price, a.Specific
		loadings.SetRow(j, a.Loadings)
	}
	market, err := portfolio.FromFactors(portfolio.FactorModel{Names: f.names, Loadings: loadings, Specific: specific})
	if err != nil {
		b.Fatal(err)
	}
	f.market = market
	return f
}

// client returns about a million in 250 of the larger assets, each bought in 6 lots over four years, and 1% in cash.
func (f *firm) client(seed uint64) account.Account {
	const value, held, lots, growth, volatility = 1e6, 250, 6, 0.09, 0.3
	rng, sizes := rand.New(rand.NewPCG(seed, 1)), map[string]float64{}
	for _, name := range f.names {
		sizes[name] = f.benchmark[name] * math.Exp(0.4*rng.NormFloat64())
	}
	largest := slices.SortedFunc(slices.Values(f.names), func(a, b string) int { return cmp.Compare(sizes[b], sizes[a]) })[:held]
	total := 0.0
	for _, name := range largest {
		total += sizes[name]
	}
	a := account.Account{Cash: value / 100, Prices: f.prices, Date: tradingDay}
	for _, name := range largest {
		for range lots {
			days, price := 1+rng.IntN(4*365), f.prices[name]
			years := float64(days) / 365
			basis := math.Round(100*price*math.Exp(volatility*math.Sqrt(years)*rng.NormFloat64()-growth*years)) / 100
			shares := max(1, math.Round(value*sizes[name]/total/lots*(0.5+rng.Float64())/price))
			a.Lots = append(a.Lots, account.Lot{Asset: name, Shares: shares, Basis: &basis, Acquired: tradingDay.AddDate(0, 0, -days)})
		}
	}
	return a
}
