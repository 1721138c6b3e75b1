package portfolio

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero"
)

func historyOf(rows ...[]float64) History {
	return History{Returns: mat.NewDense(len(rows), len(rows[0]), slices.Concat(rows...))}
}

// A cap of a half on two assets leaves one portfolio, so all can be worked by hand.
func TestBacktestAccounting(t *testing.T) {
	h := historyOf([]float64{0.01, 0.02}, []float64{0.03, -0.01}, []float64{0.2, 0}, []float64{0, -0.4}, []float64{0.1, 0.3})
	h.Index, h.PeriodsPerYear = []float64{0, 0, 0.1, -0.1, 0}, 3
	s := must(Backtest(t.Context(), h, Mandate{MaxWeight: 0.5, TradeCost: 0.01, RiskFree: 0.02}, Schedule{Window: 2, Every: 2}, ellzero.Options{}))

	// Buying costs 1%. The halves grow to 0.6 and 0.5, then 0.6 and 0.3, which are
	// weights of 2/3 and 1/3. Going back to halves trades 1/3 and costs 1/300.
	value := []float64{1, 0.99 * 1.1, 0.99 * 0.9, 0.99 * 0.9 * (299.0 / 300) * 1.2}
	r := []float64{0.089, 9.0/11 - 1, 0.196}
	mean := floats.Sum(r) / 3
	volatility := math.Sqrt((floats.Dot(r, r) - 3*mean*mean) / 2 * 3)
	for _, p := range []Performance{s.Portfolio, s.EqualWeights} {
		got := slices.Concat(p.Value, []float64{p.Return, p.Volatility, p.Sharpe, p.MaxDrawdown, p.Turnover, p.Cost, p.TrackingError})
		want := slices.Concat(value, []float64{
			value[3] - 1, volatility, (3*mean - 0.02) / volatility, 2.0 / 11, 1.0 / 6, 0.01 + 1.0/300, math.Hypot(math.Hypot(-0.011, r[1]+0.1), 0.196),
		})
		if !floats.EqualApprox(got, want, 1e-9) {
			t.Errorf("got  %v\nwant %v", got, want)
		}
	}
	if second := s.Rebalancings[1]; second.Period != 4 || second.Trades != 2 || !near(second.Turnover, 1.0/6) || !near(second.Cost, 1.0/300) {
		t.Errorf("the second rebalancing is %+v", second)
	}
	if !floats.EqualApprox(s.Index.Value, []float64{1, 1.1, 0.99, 0.99}, 1e-12) {
		t.Errorf("the index is %v", s.Index.Value)
	}

	// A turnover limit spares the first purchase, but forbids the way back to halves.
	limited := Mandate{MaxWeight: 0.5, MaxTurnover: new(0.1)}
	s = must(Backtest(t.Context(), h, limited, Schedule{Window: 2, Every: 2}, ellzero.Options{}))
	if first, second := s.Rebalancings[0], s.Rebalancings[1]; first.Kept || !second.Kept || !slices.Contains(second.Conflict, "max-turnover") ||
		!near(second.Holdings[0].Weight, 2.0/3) || !near(s.Portfolio.Value[3], 0.6*1.1+0.3*1.3) {
		t.Errorf("%+v, value %v", s.Rebalancings, s.Portfolio.Value)
	}
	limited.Current = map[string]float64{"1": 1}
	if s = must(Backtest(t.Context(), h, limited, Schedule{Window: 2, Every: 2}, ellzero.Options{})); !s.Rebalancings[0].Kept || !near(s.Portfolio.Value[3], 1.2*1.1) {
		t.Errorf("from current weights: %+v, value %v", s.Rebalancings, s.Portfolio.Value)
	}
}

func TestListingAndDelisting(t *testing.T) {
	none := math.NaN()
	h := historyOf(
		[]float64{0.01, 0.02, none}, []float64{0.03, -0.01, none},
		[]float64{0.2, 0, 0.01}, []float64{none, 0.6, 0.02},
		[]float64{none, 0.1, 0.3})
	// The first asset stands at 0.6 while the second reaches 0.8. Its proceeds of
	// 3/7 may be reinvested, so a turnover limit of 10% lets halves be restored.
	s := must(Backtest(t.Context(), h, Mandate{MaxWeight: 0.5, MaxTurnover: new(0.1)}, Schedule{Window: 2, Every: 2}, ellzero.Options{}))
	if d := s.Delistings; len(d) != 1 || d[0].Name != "1" || d[0].Period != 3 || !near(d[0].Weight, 3.0/7) {
		t.Errorf("delistings %+v", d)
	}
	for _, p := range []Performance{s.Portfolio, s.EqualWeights} {
		if !floats.EqualApprox(p.Value, []float64{1, 1.1, 1.4, 1.4 * 1.2}, 1e-9) || s.Warnings != nil {
			t.Errorf("value %v, warnings %q", p.Value, s.Warnings)
		}
	}
	// Until the third asset has a full window, its group cannot be held.
	grouped := Mandate{Assets: map[string]Asset{"3": {Groups: []string{"new"}}}, Groups: map[string]Group{"new": {MinWeight: new(1.0)}}}
	s = must(Backtest(t.Context(), h, grouped, Schedule{Window: 2, Every: 2}, ellzero.Options{}))
	if !slices.Equal(s.Rebalancings[0].Conflict, []string{"new"}) || !floats.EqualApprox(s.Portfolio.Value, []float64{1, 1, 1, 1.3}, 1e-9) {
		t.Errorf("%+v, value %v", s.Rebalancings, s.Portfolio.Value)
	}
}

func TestReturnAcrossAGapIsInNoWindow(t *testing.T) {
	none := math.NaN()
	h := historyOf([]float64{0.01, 0.02, none}, []float64{0.03, none, none},
		[]float64{0.02, 0.5, 0.01}, []float64{-0.01, 0.01, 0.02}, []float64{0.01, 0.03, 0}, []float64{0, 0, 0})
	for longGap, want := range [][]int{{1, 1, 3, 3}, {1, 1, 2, 3}, {1, 1, 3, 3}} {
		var got []int
		for _, r := range must(Backtest(t.Context(), h, Mandate{}, Schedule{Window: 2, Every: 1, LongGap: longGap}, ellzero.Options{})).Rebalancings {
			got = append(got, r.Eligible)
		}
		if !slices.Equal(got, want) {
			t.Errorf("long gap %d: eligible %v, want %v", longGap, got, want)
		}
	}
}

// Both assets fall throughout the second window, and rise in the others.
func TestBacktestOutlastsAWindowWithoutExcessReturn(t *testing.T) {
	up, higher := []float64{0.1, 0.1}, []float64{0.2, 0.2}
	h := historyOf(up, higher, []float64{-0.1, -0.1}, []float64{-0.2, -0.2}, up, higher, up)
	mandate, schedule := Mandate{MaxSharpe: true, MaxWeight: 0.5}, Schedule{Window: 2, Every: 2}
	s, err := Backtest(t.Context(), h, mandate, schedule, ellzero.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if r := s.Rebalancings; len(r) != 3 || r[0].Kept || !r[1].Kept || r[2].Kept || !near(s.Portfolio.Value[5], 0.9*0.8*1.1*1.2*1.1) {
		t.Errorf("%+v, value %v", r, s.Portfolio.Value)
	}
	if !strings.Contains(strings.Join(s.Warnings, "\n"), "earns more") {
		t.Errorf("warnings %q", s.Warnings)
	}
	mandate.RiskFree = 0.5
	if _, err := Backtest(t.Context(), h, mandate, schedule, ellzero.Options{}); err == nil {
		t.Error("a risk-free return that no window beats was accepted")
	}
}

func TestRuinEndsABacktest(t *testing.T) {
	h := historyOf([]float64{0.01, 0.02}, []float64{0.03, -0.01}, []float64{0, 2}, []float64{0.1, 0.1})
	m := Mandate{AllowShort: true, MaxWeight: 2, Current: map[string]float64{"1": 2, "2": -1}, MaxTrades: new(0)}
	s := must(Backtest(t.Context(), h, m, Schedule{Window: 2, Every: 1}, ellzero.Options{}))
	if p := s.Portfolio; !slices.Equal(p.Value, []float64{1, 0}) || p.Return != -1 || p.MaxDrawdown != 1 || len(s.Warnings) != 1 {
		t.Errorf("%+v, warnings %q", p, s.Warnings)
	}
}

// scramble redraws the history from a row on, with gaps.
func scramble(rng *rand.Rand, h History, from int) History {
	returns := mat.DenseCopyOf(h.Returns)
	periods, n := returns.Dims()
	h.Returns, h.Index = returns, slices.Clone(h.Index)
	for t := from; t < periods; t++ {
		h.Index[t] = 0.02 * rng.NormFloat64()
		for j := range n {
			returns.Set(t, j, h.Index[t]+0.03*rng.NormFloat64())
			if rng.IntN(40) == 0 {
				returns.Set(t, j, math.NaN())
			}
		}
	}
	return h
}

func TestBacktestNeverLooksAhead(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for _, c := range []struct {
		Mandate
		Schedule
		Covariance
	}{
		{Mandate{MaxAssets: 3}, Schedule{MeanReturn: true}, Sample},
		{Mandate{MaxAssets: 4, Track: true, MaxTurnover: new(0.2)}, Schedule{LogReturns: true}, Sample},
		{Mandate{MinWeight: 0.1, MaxTrades: new(4), TradeCost: 1e-5}, Schedule{}, LedoitWolf},
		{Mandate{MaxAssets: 3}, Schedule{}, Auto},
		{Mandate{MaxAssets: 3}, Schedule{}, Factors(2)},
	} {
		c.Window, c.Every = 10, 4
		h := scramble(rng, History{Returns: mat.NewDense(34, 12, nil), Index: make([]float64, 34), Covariance: c.Covariance}, 0)
		run := func(h History, threads int) []Rebalancing {
			choices := must(Backtest(t.Context(), h, c.Mandate, c.Schedule, ellzero.Options{Threads: threads})).Rebalancings
			for i := range choices {
				choices[i].Realised = 0 // it is what followed the choice
			}
			return choices
		}
		before := run(h, 1)
		for date, r := range before[:len(before)-1] {
			after := run(scramble(rng, h, r.Period), 4)
			if fmt.Sprint(after[:date+1]) != fmt.Sprint(before[:date+1]) {
				t.Errorf("%+v: later data changed a choice up to period %d", c, r.Period)
			}
			if fmt.Sprint(after[date+1:]) == fmt.Sprint(before[date+1:]) {
				t.Errorf("%+v: new data changed nothing after period %d", c, r.Period)
			}
		}
	}
}

func TestRebalancingSolvesItsWindow(t *testing.T) {
	returns := randomReturns(rand.New(rand.NewPCG(5, 6)), 30, 8)
	returns.Scale(0.01/mat.Norm(returns, math.Inf(1)), returns)
	s := must(Backtest(t.Context(), History{Returns: returns}, Mandate{MaxAssets: 3}, Schedule{Window: 12, Every: 7, MeanReturn: true}, ellzero.Options{}))
	for date, now := range []int{12, 19, 26} {
		m := must(FromHistory(History{Returns: returns.Slice(now-12, now, 0, 8)}))
		want := must(Optimize(t.Context(), m, Mandate{MaxAssets: 3, MinReturn: new(floats.Sum(m.mean) / 8)}, ellzero.Options{}))
		if got := s.Rebalancings[date]; got.Period != now || !near(got.Objective, want.Objective) {
			t.Errorf("period %d: objective %g, want %g", got.Period, got.Objective, want.Objective)
		}
	}
}

func TestBacktestCutShort(t *testing.T) {
	h := scramble(rand.New(rand.NewPCG(7, 8)), History{Returns: mat.NewDense(30, 6, nil), Index: make([]float64, 30)}, 0)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	schedule := Schedule{Window: 5, Every: 3, Progress: func(int, int) { cancel() }}
	for _, dates := range []int{1, 0} { // the second run starts cancelled
		s := must(Backtest(ctx, h, Mandate{}, schedule, ellzero.Options{}))
		if s.Stop != ellzero.StopInterrupted || len(s.Rebalancings) != dates || len(s.Portfolio.Value) != 1+3*dates || len(s.Index.Value) != 1+3*dates {
			t.Errorf("stop %q, %d rebalancings, values %v", s.Stop, len(s.Rebalancings), s.Portfolio.Value)
		}
	}
}

func TestBadBacktests(t *testing.T) {
	good := historyOf([]float64{0.1, math.NaN()}, []float64{0.2, 0}, []float64{0, 0.1})
	for want, change := range map[string]func(*History, *Mandate, *Schedule){
		"window is 3":   func(_ *History, _ *Mandate, s *Schedule) { s.Window = 3 },
		"every is 0":    func(_ *History, _ *Mandate, s *Schedule) { s.Every = 0 },
		"no Returns":    func(h *History, _ *Mandate, _ *Schedule) { h.Returns = nil },
		"Forecast":      func(h *History, _ *Mandate, _ *Schedule) { h.Forecast = []float64{1, 1} },
		"Index":         func(h *History, _ *Mandate, _ *Schedule) { h.Index = []float64{0} },
		"row 1":         func(h *History, _ *Mandate, _ *Schedule) { *h = historyOf([]float64{0}, []float64{-2}, []float64{0}) },
		`"guess"`:       func(h *History, _ *Mandate, _ *Schedule) { h.Covariance = "guess" },
		`"GONE"`:        func(_ *History, m *Mandate, _ *Schedule) { m.Current = map[string]float64{"GONE": 1} },
		"trade-cost is": func(_ *History, m *Mandate, _ *Schedule) { m.TradeCost = -1 },
	} {
		h, m, s := good, Mandate{}, Schedule{Window: 2, Every: 1}
		change(&h, &m, &s)
		if _, err := Backtest(t.Context(), h, m, s, ellzero.Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %s, got %v", want, err)
		}
	}
}

func BenchmarkBacktest(b *testing.B) {
	data := readORLibrary(b, "indtrack6.txt")
	h := History{Returns: data.Returns, Index: data.Index}
	for name, track := range map[string]bool{"track": true, "variance": false} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				s := must(Backtest(b.Context(), h, Mandate{MaxAssets: 20, Track: track}, Schedule{Window: 90, Every: 4}, ellzero.Options{}))
				if len(s.Rebalancings) != 50 || slices.ContainsFunc(s.Rebalancings, func(r Rebalancing) bool { return r.Kept }) {
					b.Fatal("not 50 portfolios")
				}
			}
		})
	}
}
