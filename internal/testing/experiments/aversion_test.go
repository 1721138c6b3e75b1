package experiments

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/account"
	"github.com/ellzero/ellzero/internal/input/market"
	"github.com/ellzero/ellzero/internal/testing/dataset"
	"github.com/ellzero/ellzero/portfolio"
)

const (
	tradingDays = 252
	trialYears  = 4
	// A market is estimated from the lookBack days before each rebalancing.
	lookBack = 2 * tradingDays
	// yearlyDeposit is a part of the account's first value.
	yearlyDeposit = 0.05
)

// A saver is a kind of account.
type saver struct {
	value, fee, tradeCost float64
	tax                   *account.TaxRates
}

var savers = []saver{
	{1e4, 0, 0, nil}, {1e4, 5, 0.001, &taxRates}, {1e4, 5, 0.001, nil}, {2.5e5, 0, 0, &taxRates},
	{2.5e5, 5, 0.0005, nil}, {2.5e5, 5, 0.0005, &taxRates}, {1e7, 0, 0.002, nil}, {1e7, 5, 0.002, &taxRates},
}

// A world is the days through which an account lives. It opens on day lookBack.
type world struct {
	names   []string
	returns *mat.Dense
	prices  map[string]float64 // on the day of opening
	target  []float64          // the returns to follow, or nil
	mandate portfolio.Mandate
	known   *portfolio.Market // nil if it must be estimated
}

const worldDays = lookBack + (trialYears+1)*tradingDays

// history returns the part-th of len(savers) stretches of a real history, with prices of 20 to 200 at the opening.
func history(data *market.Data, part int) *world {
	days, n := data.Returns.Dims()
	first := part * (days - worldDays) / (len(savers) - 1)
	w := &world{names: data.Names, returns: mat.DenseCopyOf(data.Returns.Slice(first, first+worldDays, 0, n)),
		target: data.Index[first : first+worldDays], prices: map[string]float64{}, mandate: portfolio.Mandate{Track: true}}
	for j, name := range w.names {
		w.prices[name] = 20 * math.Pow(10, float64(j)/float64(n))
	}
	return w
}

// simulated returns days drawn from a firm's factor model, in which prices rise by 7% a year.
func simulated(f *firm, seed uint64) *world {
	rng, factors := rand.New(rand.NewPCG(seed, 2)), make([]float64, len(f.assets[0].Loadings))
	w := &world{names: f.names, returns: mat.NewDense(worldDays, len(f.names), nil), prices: f.prices, known: f.market}
	for day := range worldDays {
		for i := range factors {
			factors[i] = rng.NormFloat64()
		}
		for j, a := range f.assets {
			shock := floats.Dot(a.Loadings, factors) + math.Sqrt(a.Specific)*rng.NormFloat64()
			w.returns.Set(day, j, 0.07/tradingDays+shock/math.Sqrt(tradingDays))
		}
	}
	return w.following(func(name string) float64 { return f.benchmark[name] })
}

// following gives the world a benchmark of constant weights.
func (w *world) following(weight func(name string) float64) *world {
	w.target, w.mandate = make([]float64, worldDays), portfolio.Mandate{Benchmark: map[string]float64{}}
	for j, name := range w.names {
		w.mandate.Benchmark[name] = weight(name)
		floats.AddScaled(w.target, weight(name), mat.Col(nil, j, w.returns))
	}
	return w
}

func (w *world) alone() *world {
	w.target, w.mandate = nil, portfolio.Mandate{}
	return w
}

func (w *world) byCVaR() *world {
	w.mandate.Risk = portfolio.RiskCVaR
	return w
}

// A life is an account on some day of its world.
type life struct {
	*world
	saver
	account.Account
	day int
}

// orders rebalances the account, and does not carry the orders out.
func (l *life) orders(b *testing.B, aversion float64) *account.Result {
	b.Helper()
	m, mandate := l.known, l.mandate
	if m == nil {
		h := portfolio.History{Names: l.names, PeriodsPerYear: tradingDays, Returns: l.returns.Slice(l.day-lookBack, l.day, 0, len(l.names))}
		if mandate.Track {
			h.Index = l.target[l.day-lookBack : l.day]
		}
		var err error
		if m, err = portfolio.FromHistory(h); err != nil {
			b.Fatal(err)
		}
	}
	mandate.RiskAversion, mandate.TradeCost = aversion, l.tradeCost
	l.Date = tradingDay.AddDate(0, 0, l.day*366/tradingDays) // a year on, a lot is long-term
	r, err := account.Rebalance(b.Context(), m, mandate, l.Account, account.Rules{Fee: l.fee, Tax: l.tax},
		ellzero.Options{Threads: 1, Effort: 0.002, Gap: 1e-3})
	if err != nil || r.X == nil {
		b.Fatalf("no orders for %+v on day %d: %v", l.saver, l.day, err)
	}
	return r
}

func (l *life) carryOut(r *account.Result) {
	l.Cash, l.Lots = r.Cash, slices.Clone(l.Lots)
	for _, o := range r.Orders {
		if o.Shares > 0 {
			l.Lots = append(l.Lots, account.Lot{Asset: o.Asset, Shares: o.Shares, Basis: &o.Price, Acquired: l.Date})
			continue
		}
		left := -o.Shares
		for i := range l.Lots {
			lot := &l.Lots[i]
			if lot.Asset != o.Asset {
				continue
			}
			sold := min(left, lot.Shares)
			if l.tax != nil {
				sold = soldOn(o.Lots, lot.Acquired)
			}
			lot.Shares, left = lot.Shares-sold, left-sold
		}
	}
}

func soldOn(sales []account.LotSale, acquired time.Time) float64 {
	if i := slices.IndexFunc(sales, func(s account.LotSale) bool { return s.Acquired.Equal(acquired) }); i >= 0 {
		return sales[i].Shares
	}
	return 0
}

func (l *life) worth() float64 {
	value := l.Cash
	for _, lot := range l.Lots {
		value += lot.Shares * l.Prices[lot.Asset]
	}
	return value
}

// wait lets days pass, and returns the yearly tracking error or volatility that they realise.
func (l *life) wait(days int) float64 {
	l.Prices = maps.Clone(l.Prices)
	active := make([]float64, days)
	for t := range active {
		before := l.worth()
		for j, name := range l.names {
			l.Prices[name] *= 1 + l.returns.At(l.day, j)
		}
		active[t] = l.worth()/before - 1
		if l.target != nil {
			active[t] -= l.target[l.day]
		}
		l.day++
	}
	return stat.StdDev(active, nil) * math.Sqrt(tradingDays)
}

// A record has the means of some years. All but the risk are parts of the account's value.
type record struct{ risk, sold, costs, tax, cash, churn float64 }

func sold(r *account.Result) (part float64) {
	for _, o := range r.Orders {
		part -= min(o.Shares, 0) * o.Price / r.Value
	}
	return part
}

// newLife returns an account that has just been invested as well as it can be.
func newLife(b *testing.B, w *world, s saver) life {
	b.Helper()
	l := life{world: w, saver: s, Account: account.Account{Cash: s.value, Prices: w.prices}, day: lookBack}
	l.carryOut(l.orders(b, 1000))
	return l
}

// live adds, with a weight, the years of an account that gets a deposit and is rebalanced
// once a year. Its churn is what it would sell if it were rebalanced a month after opening.
func (l life) live(b *testing.B, aversion float64, into *record, weight float64) {
	b.Helper()
	early := l
	early.wait(tradingDays / 12)
	into.churn += weight * sold(early.orders(b, aversion))
	l.wait(tradingDays)
	weight /= trialYears
	for range trialYears {
		l.Cash += yearlyDeposit * l.value
		r := l.orders(b, aversion)
		l.carryOut(r)
		into.sold += weight * sold(r)
		into.costs += weight * r.Costs / r.Value
		into.tax += weight * r.Tax / r.Value
		into.cash += weight * r.Cash / r.Value
		into.risk += weight * l.wait(tradingDays)
	}
}

// BenchmarkRiskAversion walks accounts forward under several risk aversions, and
// reports the risk that they realise beside what they pay. It is the same in every run.
func BenchmarkRiskAversion(b *testing.B) {
	data, err := market.Read([]string{dataset.Path(b, "prices/skfolio_sp500_dataset.csv.gz")},
		market.Options{Track: dataset.Path(b, "prices/skfolio_sp500_index.csv.gz")})
	if err != nil {
		b.Fatal(err)
	}
	type trial struct {
		name      string
		aversions []float64
		world     func(i int) *world
	}
	relative, absolute := []float64{3, 10, 25, 50, 100, 300}, []float64{0.3, 1, 3, 10, 25, 100}
	model := func(i int) *world { return simulated(newFirm(b, uint64(i), 100, 5), uint64(i)) }
	equal := func(string) float64 { return 1 / float64(len(data.Names)) }
	trials := chosen(b, []trial{
		{"20 stocks, tracking the S&P 500", relative, func(i int) *world { return history(data, i) }},
		{"20 stocks, tracking equal weights", relative, func(i int) *world { return history(data, i).following(equal) }},
		{"Factor model, tracking a benchmark", relative, model},
		{"20 stocks, least variance", absolute, func(i int) *world { return history(data, i).alone() }},
		{"20 stocks, least CVaR against equal weights", relative, func(i int) *world { return history(data, i).following(equal).byCVaR() }},
		{"Factor model, least variance", absolute, func(i int) *world { return model(i).alone() }},
	}, func(t trial) string { return t.name })
	for b.Loop() {
		for _, t := range trials {
			records := make([][2]record, len(t.aversions)) // without tax and with it
			for i, s := range savers {
				opened, taxed := newLife(b, t.world(i), s), 0
				if s.tax != nil {
					taxed = 1
				}
				for k, aversion := range t.aversions {
					opened.live(b, aversion, &records[k][taxed], 2/float64(len(savers)))
				}
			}
			fmt.Printf("\n%s, in %% a year:\n", t.name)
			printHeader("Aversion", "Untaxed: risk", "Sold", "Costs", "Cash", "Churn", "Taxed: risk", "Sold", "Costs", "Tax", "Cash", "Churn")
			for k, aversion := range t.aversions {
				u, x := records[k][0], records[k][1]
				fmt.Printf("| %g | %.2f | %.0f | %.2f | %.1f | %.1f | %.2f | %.0f | %.2f | %.2f | %.1f | %.1f |\n", aversion,
					100*u.risk, 100*u.sold, 100*u.costs, 100*u.cash, 100*u.churn, 100*x.risk, 100*x.sold, 100*x.costs, 100*x.tax, 100*x.cash, 100*x.churn)
			}
		}
	}
}
