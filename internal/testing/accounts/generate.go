package accounts

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
)

// A Shape is the size of a made-up account.
type Shape struct {
	Assets, Factors int
	Value           float64 // of the holdings
	Held, Lots      int     // positions, and tax lots in each
	Drift           float64 // by how much prices have risen in a year
}

// Direct returns a direct-indexing account. It holds the larger members of its
// benchmark, bought over four years; one asset in 25 must not be bought.
func Direct(seed uint64, shape Shape, rules Rules) *Account {
	rng := rand.New(rand.NewPCG(seed, 0))
	a := &Account{Assets: make([]Asset, shape.Assets), Target: make([]float64, shape.Factors), Rules: rules}
	total := 0.0
	for j := range a.Assets {
		asset := &a.Assets[j]
		asset.Price = cents(400 / math.Pow(12, rng.Float64()))
		volatility := 0.15 + 0.25*rng.Float64()
		asset.Specific, asset.Benchmark = volatility*volatility, math.Exp(1.2*rng.NormFloat64())
		asset.Loadings = []float64{0.16 * (1 + 0.25*rng.NormFloat64())}
		for f := 1; f < shape.Factors; f++ {
			asset.Loadings = append(asset.Loadings, 0.06/math.Sqrt(float64(f))*rng.NormFloat64())
		}
		asset.NoBuy = j%25 == 24
		total += asset.Benchmark
	}
	sizes, order := make([]float64, shape.Assets), make([]int, shape.Assets)
	for j := range a.Assets {
		asset := &a.Assets[j]
		asset.Benchmark /= total
		for f, loading := range asset.Loadings {
			a.Target[f] += asset.Benchmark * loading
		}
		sizes[j], order[j] = asset.Benchmark*math.Exp(0.4*rng.NormFloat64()), j
	}
	slices.SortFunc(order, func(i, j int) int { return cmp.Compare(sizes[j], sizes[i]) })
	total = 0
	for _, j := range order[:shape.Held] {
		total += sizes[j]
	}
	for _, j := range order[:shape.Held] {
		a.buy(rng, &a.Assets[j], shape.Value*sizes[j]/total, shape)
	}
	return a
}

// buy gives an asset tax lots of about the given worth, in the order of least tax.
func (a *Account) buy(rng *rand.Rand, asset *Asset, worth float64, shape Shape) {
	for range shape.Lots {
		years, rate := 4*rng.Float64(), 0.238
		if years <= 1 {
			rate = 0.408
		}
		gain := asset.Price - cents(asset.Price*math.Exp(0.3*math.Sqrt(years)*rng.NormFloat64()-shape.Drift*years))
		lots := math.Round(worth / float64(shape.Lots) * (0.5 + rng.Float64()) / asset.Price / a.Lot)
		asset.Lots = append(asset.Lots, Lot{Shares: a.Lot * max(1, lots), Gain: gain, Tax: rate * gain})
	}
	slices.SortStableFunc(asset.Lots, func(l, m Lot) int { return cmp.Compare(l.Tax, m.Tax) })
}

func cents(v float64) float64 { return math.Round(100*v) / 100 }

// A Case is a named account.
type Case struct {
	Name string
	*Account
}

// Large returns accounts of the size that a firm runs overnight.
func Large(seed uint64) []Case {
	million := Shape{Assets: 1000, Factors: 50, Value: 1e6, Held: 250, Lots: 6, Drift: 0.09}
	usual := Rules{RiskAversion: 100, Lot: 1, Fee: 1, TradeCost: 0.0005, MinOrder: 200, MaxCash: 0.02}
	deposit, withdrawal, fewer, narrow, risen := usual, usual, usual, usual, million
	deposit.Cash = 10_000
	withdrawal.RiskAversion, withdrawal.Withdraw, withdrawal.MaxGain, risen.Drift = 500, 300_000, 40_000, 0.3
	fewer.MaxAssets = 150
	narrow.MaxCash = 1e-8 // a cent
	return []Case{
		{"deposit", Direct(seed, million, deposit)},
		{"withdrawal-under-gain-cap", Direct(seed, risen, withdrawal)},
		{"150-holdings", Direct(seed, million, fewer)},
		{"cash-to-the-cent", Direct(seed, million, narrow)},
		{"lots-of-100", Direct(seed, Shape{Assets: 500, Factors: 20, Value: 1e7, Held: 120, Lots: 3, Drift: 0.09},
			Rules{RiskAversion: 100, Cash: 500_000, Lot: 100, Fee: 10, TradeCost: 0.001, MaxCash: 0.02})},
	}
}
