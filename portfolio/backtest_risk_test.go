package portfolio

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/ellzero/ellzero"
)

// Halves in two assets are the only portfolio, so each figure is a plain sum.
func TestPromisedAndRealisedRisk(t *testing.T) {
	const window, periods = 8, 18
	rng := rand.New(rand.NewPCG(9, 10))
	returns, index := mat.NewDense(periods, 2, nil), make([]float64, periods)
	for s := range periods {
		index[s] = 0.02 * rng.NormFloat64()
		returns.SetRow(s, []float64{0.03 * rng.NormFloat64(), 0.03 * rng.NormFloat64()})
	}
	volatility := func(r []float64) float64 { return stat.StdDev(r, nil) * math.Sqrt(12) }
	tracking := func(r []float64) float64 { return math.Sqrt(12 * floats.Dot(r, r) / float64(len(r))) }
	worstHalf := func(r []float64) float64 { return -stat.Mean(slices.Sorted(slices.Values(r))[:len(r)/2], nil) }
	for _, c := range []struct {
		Mandate
		want  Measure
		risk  func([]float64) float64
		power float64
	}{
		{Mandate{}, MeasureVolatility, volatility, 2},
		{Mandate{Track: true}, MeasureTrackingError, tracking, 2},
		{Mandate{Risk: RiskCVaR, Confidence: 0.5}, MeasureCVaR, worstHalf, 1},
		{Mandate{Risk: RiskCVaR, Confidence: 0.5, Track: true}, MeasureCVaR, worstHalf, 1},
		{Mandate{MaxReturn: true, MaxCVaR: new(1.0), Confidence: 0.5}, MeasureCVaR, worstHalf, 1},
	} {
		c.MaxWeight = 0.5
		outcomes := func(from, to int, drift bool) (r []float64) {
			a, b := 1.0, 1.0
			for s := from; s < to; s++ {
				v := (a*returns.At(s, 0) + b*returns.At(s, 1)) / (a + b)
				if c.Track {
					v -= index[s]
				}
				if drift {
					a, b = a*(1+returns.At(s, 0)), b*(1+returns.At(s, 1))
				}
				r = append(r, v)
			}
			return r
		}
		s := must(Backtest(t.Context(), History{Returns: returns, Index: index, PeriodsPerYear: 12}, c.Mandate, Schedule{Window: window, Every: 4}, ellzero.Options{}))
		var all []float64
		promises := 0.0
		for i, now := range []int{8, 12, 16} {
			held, promised := outcomes(now, min(now+4, periods), true), c.risk(outcomes(now-window, now, false))
			if r := s.Rebalancings[i]; r.Held != len(held) || !near(r.Promised, promised) || !near(r.Realised, c.risk(held)) {
				t.Errorf("%s: got %+v, want %g promised and %g realised", c.want, r, promised, c.risk(held))
			}
			all, promises = append(all, held...), promises+float64(len(held))*math.Pow(promised, c.power)
		}
		if promised := math.Pow(promises/10, 1/c.power); s.Measure != c.want || !near(s.Promised, promised) || !near(s.Realised, c.risk(all)) {
			t.Errorf("%s of %g and %g, want %s of %g and %g", s.Measure, s.Promised, s.Realised, c.want, promised, c.risk(all))
		}
		if first, second := s.Rebalancings[0], s.Rebalancings[1]; first.Turnover != 0 || first.Trades != 2 || second.Turnover == 0 {
			t.Errorf("the first purchase is %+v, and the next trade %+v", first, second)
		}
	}
	s := must(Backtest(t.Context(), History{Returns: returns}, Mandate{Risk: RiskCVaR, Confidence: 0.9}, Schedule{Window: window, Every: 4}, ellzero.Options{}))
	if !math.IsNaN(s.Rebalancings[0].Realised) || math.IsNaN(s.Realised) {
		t.Errorf("a tenth of 4 periods gives %g, and of 10 periods %g", s.Rebalancings[0].Realised, s.Realised)
	}
}

func TestBacktestByTheCalendar(t *testing.T) {
	h := History{Returns: mat.NewDense(25, 1, nil)}
	var fridays []time.Time
	for week := range 25 {
		fridays = append(fridays, time.Date(2023, 11, 3+7*week, 0, 0, 0, 0, time.UTC))
	}
	for calendar, want := range map[Calendar]string{
		Monthly: "11-10 11-24 12-29 01-26 02-23 03-29", Quarterly: "11-10 12-29 03-29", Yearly: "11-10 12-29",
	} {
		var got []string
		for _, r := range must(Backtest(t.Context(), h, Mandate{}, Schedule{Window: 2, Calendar: calendar, Dates: fridays}, ellzero.Options{})).Rebalancings {
			got = append(got, fridays[r.Period-1].Format("01-02"))
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%s: got %s, want %s", calendar, got, want)
		}
	}
	for want, s := range map[string]Schedule{
		"no dates": {Calendar: Monthly},
		`"weekly"`: {Calendar: "weekly", Dates: fridays},
		"both":     {Calendar: Yearly, Dates: fridays, Every: 3},
		"Dates":    {Calendar: Yearly, Dates: fridays[1:]},
		"in order": {Calendar: Yearly, Dates: slices.Concat(fridays[1:], fridays[:1])},
	} {
		s.Window = 2
		if _, err := Backtest(t.Context(), h, Mandate{}, s, ellzero.Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %s, got %v", want, err)
		}
	}
}
