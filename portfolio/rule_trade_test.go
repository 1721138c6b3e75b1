package portfolio

import (
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/ellzero/ellzero"
)

func TestRebalancing(t *testing.T) {
	market, held := uncorrelated(0, 0, 0, 0), map[string]float64{"A": 0.7, "B": 0.15, "C": 0.1, "D": 0.05}
	for name, c := range map[string]struct {
		mandate Mandate
		want    []float64
		trades  int
	}{
		"two trades":       {Mandate{Current: held, MaxTrades: new(2)}, []float64{0.375, 0.15, 0.1, 0.375}, 2},
		"no trade":         {Mandate{Current: held, MaxTrades: new(0)}, []float64{0.7, 0.15, 0.1, 0.05}, 0},
		"no turnover":      {Mandate{Current: held, MaxTurnover: new(0.0)}, []float64{0.7, 0.15, 0.1, 0.05}, 0},
		"turnover":         {Mandate{Current: held, MaxTurnover: new(0.1)}, []float64{0.6, 0.15, 0.125, 0.125}, 3},
		"cost":             {Mandate{Current: held, TradeCost: 0.31}, []float64{0.685, 0.15, 0.1, 0.065}, 2},
		"prohibitive cost": {Mandate{Current: held, TradeCost: 1}, []float64{0.7, 0.15, 0.1, 0.05}, 0},
		"forced sale":      {Mandate{Current: held, TradeCost: 1, MaxWeight: 0.68}, []float64{0.68, 0.15, 0.1, 0.07}, 2},
		"large trades":     {Mandate{Current: held, MinTrade: 0.4}, []float64{0.3, 0.15, 0.1, 0.45}, 2},
		"cash":             {Mandate{Current: map[string]float64{"A": 0.4, "B": 0.3, "C": 0.1}, MaxTrades: new(1)}, []float64{0.4, 0.3, 0.1, 0.2}, 1},
		"first purchase":   {Mandate{Current: map[string]float64{}, MaxTurnover: new(0.5)}, []float64{0.25, 0.25, 0.25, 0.25}, 4},
		"least trade to least size": { // 0.35 − 0.1 < 0.25 in floating point
			Mandate{Current: map[string]float64{"A": 0.35, "B": 0.15, "C": 0.25, "D": 0.25}, MinWeight: 0.25, MinTrade: 0.1},
			[]float64{0.25, 0.25, 0.25, 0.25}, 2,
		},
	} {
		r := must(Optimize(t.Context(), market, c.mandate, ellzero.Options{Gap: 1e-9}))
		if r.X == nil || !floats.EqualApprox(r.X, c.want, 1e-9) || len(r.Trades) != c.trades {
			t.Errorf("%s: %s with weights %v and trades %v, want %v", name, r.Status, r.X, r.Trades, c.want)
		}
		if warned := strings.Contains(strings.Join(r.Warnings, ""), "sum to 80%"); warned != (name == "cash") {
			t.Errorf("%s: warnings %q", name, r.Warnings)
		}
	}
}

// inGroups takes pairs of an asset and a group.
func inGroups(pairs ...string) map[string]Asset {
	assets := map[string]Asset{}
	for pair := range slices.Chunk(pairs, 2) {
		assets[pair[0]] = Asset{Groups: append(assets[pair[0]].Groups, pair[1])}
	}
	return assets
}

func TestGroupTotals(t *testing.T) {
	m := Mandate{Assets: inGroups("A", "Tech", "A", "Tech", "B", "Tech", "B", "Europe", "C", "Europe"), Groups: map[string]Group{"Tech": {MaxWeight: new(0.2)}}}
	got := must(Optimize(t.Context(), uncorrelated(0, 0, 0, 0), m, ellzero.Options{})).Groups
	same := func(a, b GroupTotal) bool {
		return a.Name == b.Name && a.Assets == b.Assets && near(a.Weight, b.Weight)
	}
	if want := []GroupTotal{{Name: "Europe", Weight: 0.5, Assets: 2}, {Name: "Tech", Weight: 0.2, Assets: 2}}; !slices.EqualFunc(got, want, same) {
		t.Errorf("totals %v, want %v", got, want)
	}
}

func TestConflictsInWords(t *testing.T) {
	held, floor := map[string]float64{"A": 0.7, "B": 0.1, "C": 0.1, "D": 0.1}, Group{MinWeight: new(0.1), MaxWeight: new(0.9)}
	sectors := inGroups("A", "Tech", "B", "Tech", "C", "Energy", "D", "Banks")
	for _, c := range []struct {
		mandate          Mandate
		conflict, advice string
	}{
		{Mandate{Current: held, MaxAssets: 1, MaxTurnover: new(0.15)}, "max-assets, max-turnover", "need a turnover of at least 30%."},
		{Mandate{Current: held, MaxAssets: 2, MaxTrades: new(1)}, "max-assets, max-trades", "need at least 3 trades."},
		{Mandate{Current: map[string]float64{"A": 0.9}, MaxTrades: new(0)}, "max-trades", "need at least 1 trade."},
		{Mandate{Current: held, MinTrade: 0.2, Assets: map[string]Asset{"B": {MaxWeight: new(0.0)}}}, "max-weight, min-trade", ""},
		{Mandate{MinAssets: 4, MinWeight: 0.3}, "min-assets, min-weight", ""},
		{
			Mandate{AllowShort: true, MaxWeight: 5, MaxShort: new(0.1), MinReturn: new(0.125)},
			"max-short, min-return", "need short positions of at least 25%.",
		},
		{
			Mandate{MaxAssets: 2, Assets: sectors, Groups: map[string]Group{"Tech": floor, "Energy": floor, "Banks": floor}},
			"max-assets, group Banks min-weight, group Energy min-weight, group Tech min-weight", "allow at most 0% in Tech.",
		},
		{
			Mandate{MaxWeight: 0.3, Assets: sectors, Groups: map[string]Group{"Tech": {MaxWeight: new(0.2)}, "Banks": floor}},
			"max-weight, group Tech max-weight", "need at least 40% in Tech.",
		},
		{
			Mandate{MaxWeight: 0.3, Assets: sectors, Groups: map[string]Group{"Tech": {MaxAssets: new(1)}}},
			"max-weight, group Tech max-assets", "need at least 2 holdings in Tech.",
		},
	} {
		r := must(Optimize(t.Context(), uncorrelated(0.1, 0.05, 0, 0), c.mandate, ellzero.Options{}))
		if strings.Join(r.Conflict, ", ") != c.conflict || len(r.Demands) != len(r.Conflict) || !strings.Contains(strings.Join(r.Advice, " "), c.advice) {
			t.Errorf("conflict %q and advice %q, want %q and %q", r.Conflict, r.Advice, c.conflict, c.advice)
		}
	}
}
