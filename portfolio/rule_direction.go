package portfolio

import (
	"cmp"
	"maps"
	"slices"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/phrase"
	"github.com/ellzero/ellzero/internal/solve/refuse"
	"github.com/ellzero/ellzero/sets"
)

// directionRule owns BuyOnly, SellOnly, and the Trade of each asset.
type directionRule struct{}

func (directionRule) check(t *terms) error {
	for _, name := range slices.Sorted(maps.Keys(t.Assets)) {
		switch way := t.Assets[name].Trade; {
		case way == "":
		case way != TradeBuy && way != TradeSell && way != TradeNone:
			return refuse.Setting("assets", "gives %q the trade %q: give %s, %s or %s", name, way, TradeBuy, TradeSell, TradeNone)
		case t.Current == nil:
			return &ellzero.SettingError{Setting: "assets", Err: ErrNoCurrent}
		}
	}
	if t.BuyOnly && t.SellOnly {
		return refuse.Setting("sell-only", "and buy-only together allow no trade: give one of them")
	}
	return cmp.Or(t.checkTrading("buy-only", 0, t.BuyOnly), t.checkTrading("sell-only", 0, t.SellOnly))
}

func (directionRule) constraints(t *terms) (made []*constraint) {
	if t.BuyOnly {
		made = append(made, t.directed("buy-only", "sell nothing", func(int) Direction { return TradeBuy }))
	}
	if t.SellOnly {
		made = append(made, t.directed("sell-only", "buy nothing", func(int) Direction { return TradeSell }))
	}
	if t.countAssets(hasDirection) > 0 {
		own := func(j int) Direction { return t.Assets[t.names[j]].Trade }
		made = append(made, t.directed("trade", "trade each asset only in the direction given for it", own))
	}
	return made
}

// directed returns the constraint that each weight moves only its own way.
func (t *terms) directed(setting, demand string, way func(j int) Direction) *constraint {
	current := t.currentWeights()
	window := func(j int) sets.Interval {
		in := anything
		if way(j) == TradeBuy || way(j) == TradeNone {
			in.Lo = current[j]
		}
		if way(j) == TradeSell || way(j) == TradeNone {
			in.Hi = current[j]
		}
		return in
	}
	binds := func(x []float64) bool {
		return t.anyAsset(func(j int) bool { return way(j) != "" && x[j] != 0 && x[j] == current[j] })
	}
	return newConstraint(setting, demand, func(d *draft) { d.confine(window) }).bindingIf(binds)
}

func (directionRule) describe(m Mandate, s *summary) {
	if m.BuyOnly {
		s.add(onTrades, "Sales", "none")
	}
	if m.SellOnly {
		s.add(onTrades, "Purchases", "none")
	}
	if own := m.countAssets(hasDirection); own > 0 {
		s.add(onTrades, "Trade directions", "for %s", phrase.Count(own, "asset"))
	}
}

func (directionRule) restate(m *Mandate, on *date) {
	if !on.firstPurchase {
		return
	}
	m.BuyOnly, m.SellOnly, m.Assets = false, false, maps.Clone(m.Assets)
	for name, asset := range m.Assets {
		asset.Trade = ""
		m.Assets[name] = asset
	}
}

func hasDirection(a Asset) bool { return a.Trade != "" }
