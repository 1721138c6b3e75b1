package portfolio

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ellzero/ellzero"
)

// agree checks a result against the oracle.
func agree(t *testing.T, seed int, o *oracle, r *Result, best float64) {
	t.Helper()
	if math.IsInf(best, 1) {
		if r.Status != ellzero.Infeasible {
			t.Errorf("seed %d: %s, want infeasible", seed, r.Status)
		}
		return
	}
	if r.Status != ellzero.Optimal {
		t.Errorf("seed %d: %s (%s) at %g with bound %g, want the optimum %g", seed, r.Status, r.Stop, r.Objective, r.Bound, best)
		return
	}
	if rule := o.broken(r.X); rule != "" {
		t.Errorf("seed %d: %v breaks %s", seed, r.X, rule)
	}
	slack := 1e-8*math.Abs(best) + 1e-11
	if value := o.objective(r.X); math.Abs(value-r.Objective) > slack || math.Abs(value-best) > 1e-6*math.Abs(best)+slack || r.Bound > best+slack {
		t.Errorf("seed %d: objective %g, truly %g, bound %g; the optimum is %g", seed, r.Objective, value, r.Bound, best)
	}
	variance, tracking, _, _ := o.figures(r.X)
	shares := 0.0
	for _, h := range r.Holdings {
		shares += h.RiskShare
	}
	if !near(r.Variance, variance) || !near(r.TrackingError, math.Sqrt(tracking)) || !near(shares, 1) {
		t.Errorf("seed %d: variance %g, tracking error %g, shares of risk %g", seed, r.Variance, r.TrackingError, shares)
	}
	for _, trade := range r.Trades {
		if math.Abs(trade.To-trade.From) < 1e-9 {
			t.Errorf("seed %d: %+v is round-off", seed, trade)
		}
	}
}

func TestMixedRulesAgainstBruteForce(t *testing.T) {
	feasible, conflicts := 0, 0
	for seed := range 200 {
		o := randomOracle(rand.New(rand.NewPCG(uint64(seed), 1)), 3+seed%5/2)
		r := must(Optimize(t.Context(), must(FromHistory(o.History)), o.m, ellzero.Options{Gap: 1e-6}))
		agree(t, seed, o, r, o.best())
		if r.Status != ellzero.Infeasible {
			feasible++
			continue
		}
		conflicts++
		o.only = r.Conflict
		if o.only == nil || !math.IsInf(o.best(), 1) {
			t.Errorf("seed %d: %q can hold together", seed, r.Conflict)
		}
		for i, name := range r.Conflict {
			o.only = slices.Delete(slices.Clone(r.Conflict), i, i+1)
			if math.IsInf(o.best(), 1) {
				t.Errorf("seed %d: %q does not need %s", seed, r.Conflict, name)
			}
		}
	}
	if feasible < 80 || conflicts < 40 {
		t.Errorf("only %d mandates were feasible and %d not", feasible, conflicts)
	}
}

func TestSharpeAgainstBruteForce(t *testing.T) {
	optima, refusals := 0, 0
	for seed := range 150 {
		o := randomOracle(rand.New(rand.NewPCG(uint64(seed), 2)), 3+seed%4/3)
		o.m.MaxSharpe, o.m.Track, o.m.RiskTolerance = true, false, 0
		r, err := Optimize(t.Context(), must(FromHistory(o.History)), o.m, ellzero.Options{Gap: 1e-6})
		best := o.best()
		if err != nil || best == 0 {
			bad, _ := errors.AsType[*ellzero.SettingError](err)
			refusals++
			if best != 0 || bad == nil || bad.Setting != "risk-free" {
				t.Errorf("seed %d: error %v with an optimum of %g", seed, err, best)
			}
			continue
		}
		agree(t, seed, o, r, best)
		if r.X != nil {
			optima++
			if !near(r.Sharpe, -r.Objective) {
				t.Errorf("seed %d: ratio %g and objective %g", seed, r.Sharpe, r.Objective)
			}
		}
	}
	if optima < 40 || refusals < 5 {
		t.Errorf("only %d optima and %d refusals", optima, refusals)
	}
}
