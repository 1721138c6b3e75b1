package report

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/ellzero/ellzero/internal/input/phrase"
	"github.com/ellzero/ellzero/portfolio"
)

const estimatesCaveat = "Returns and risks are estimates from the data described above. They are not a forecast, and the best portfolio for the past need not be the best for the future."

// marketDocument starts a page on a result that rests on d.
func marketDocument(title string, d Data) *document {
	doc := &document{Title: title, Subtitle: d.Source + " · " + phrase.Count(d.Assets, "asset"), Caveat: estimatesCaveat}
	if d.First != "" {
		doc.Subtitle += " · " + d.First + " to " + d.Last
	}
	if d.Synthetic {
		doc.Notice = "These prices are made up by a sector factor model. They are not market data."
	}
	return doc
}

func (d *document) sharpe(v float64, m portfolio.Mandate, data Data) {
	unit := "risk-free rate " + stated(m.RiskFree)
	if data.PeriodsPerYear == 0 {
		unit = data.units() + ", " + unit
	}
	d.headline("Sharpe ratio", ratio(v), unit)
}

type facts []figure

func (f *facts) add(label, format string, args ...any) {
	*f = append(*f, figure{Label: label, Value: fmt.Sprintf(format, args...)})
}

func (d Data) facts() (f facts) {
	f.add("Source", "%s, %s", d.Source, phrase.Count(d.Assets, "asset"))
	if d.First != "" {
		f.add("Dates", "%s to %s", d.First, d.Last)
	}
	if d.Periods > 0 {
		f.add("Returns", "%d %s%s returns %s", d.Periods, frequencies[d.PeriodsPerYear], d.returns(), origins[d.Input])
		f.add("Covariance", "%s", d.Covariance)
	}
	if d.Index != "" {
		f.add("Index", "%s", d.Index)
	}
	if d.Means != "" {
		f.add("Expected returns", "from %s", d.Means)
	}
	if d.PeriodsPerYear > 0 {
		f.add("Units", "returns and risks are %s", perYear(d.PeriodsPerYear))
	} else {
		f.add("Units", "returns and risks are per period of the data, not per year")
	}
	return f
}

// mandateFacts puts every setting of a mandate in words.
func mandateFacts(m portfolio.Mandate, d Data) (f facts) {
	f.add("Aim", "%s", aim(m))
	switch {
	case !m.AllowShort:
		f.add("Positions", "fully invested, long only")
	case m.MaxShort == nil:
		f.add("Positions", "fully invested, shorts allowed")
	default:
		f.add("Positions", "fully invested, shorts of at most %s in all", stated(*m.MaxShort))
	}
	if text := between(nonzero(m.MinAssets), nonzero(m.MaxAssets), whole); text != "" {
		f.add("Holdings", "%s", text)
	}
	if text := between(nonzero(m.MinWeight), nonzero(m.MaxWeight), stated); text != "" {
		f.add("Position size", "%s, if held", text)
	}
	if n := ownSizes(m); n > 0 {
		f.add("Own size limits", "for %s", phrase.Count(n, "asset"))
	}
	if len(m.Groups) > 0 {
		f.add("Group limits", "for %s", phrase.Count(len(m.Groups), "group"))
	}
	if m.MinReturn != nil {
		f.add("Expected return", "at least %s %s", stated(*m.MinReturn), d.units())
	}
	if m.MinExcessReturn != nil {
		f.add("Over the index", "an expected return of at least %s %s", stated(*m.MinExcessReturn), d.units())
	}
	if m.MaxSharpe || m.RiskFree != 0 {
		f.add("Risk-free rate", "%s %s", stated(m.RiskFree), d.units())
	}
	return append(f, tradingFacts(m)...)
}

func tradingFacts(m portfolio.Mandate) (f facts) {
	if m.MaxTrades != nil {
		f.add("Trades", "at most %d", *m.MaxTrades)
	}
	if m.MinTrade > 0 {
		f.add("Trade size", "at least %s, if traded", stated(m.MinTrade))
	}
	if m.MaxTurnover != nil {
		f.add("Turnover", "at most %s, one way", stated(*m.MaxTurnover))
	}
	if m.TradeCost > 0 {
		f.add("Trading cost", "%s of what is bought or sold", stated(m.TradeCost))
	}
	return f
}

func aim(m portfolio.Mandate) string {
	if m.MaxSharpe {
		return "the highest Sharpe ratio, after any costs (the objective is its negative)"
	}
	terms := []string{"½ variance"}
	if m.Track {
		terms[0] = "½ squared tracking error"
	}
	if m.RiskTolerance > 0 {
		terms = append(terms, "− "+significant(m.RiskTolerance)+" × return")
	}
	if m.HoldingCost > 0 {
		terms = append(terms, "+ "+significant(m.HoldingCost)+" × holdings")
	}
	if m.TradeCost > 0 {
		terms = append(terms, "+ trading cost")
	}
	if len(terms) == 1 {
		return "the least " + riskName(m) + " (the objective is " + terms[0] + ")"
	}
	return "the least value of " + strings.Join(terms, " ")
}

func riskName(m portfolio.Mandate) string {
	if m.Track {
		return "tracking error"
	}
	return "volatility"
}

func ownSizes(m portfolio.Mandate) (n int) {
	for _, a := range m.Assets {
		if a.MinWeight != nil || a.MaxWeight != nil {
			n++
		}
	}
	return n
}

// between words a range of which either end may be missing.
func between[T comparable](lo, hi *T, format func(T) string) string {
	switch {
	case lo == nil && hi == nil:
		return ""
	case lo == nil:
		return "at most " + format(*hi)
	case hi == nil:
		return "at least " + format(*lo)
	case *lo == *hi:
		return "exactly " + format(*lo)
	}
	return format(*lo) + " to " + format(*hi)
}

// groupRules lists the limits of each group, for a page without their totals.
func groupRules(m portfolio.Mandate) block {
	if len(m.Groups) == 0 {
		return block{}
	}
	g := grid{Columns: []column{{"Group", nameColumn}, {"Weight", numberColumn}, {"Holdings", numberColumn}}}
	for _, name := range slices.Sorted(maps.Keys(m.Groups)) {
		limits := m.Groups[name]
		g.row(name, between(limits.MinWeight, limits.MaxWeight, stated), between(nil, limits.MaxAssets, whole))
	}
	return g.block()
}
