package account

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/solve/extension"
	"github.com/ellzero/ellzero/internal/solve/wording"
	"github.com/ellzero/ellzero/model"
)

// The names of an account's rules in Result.Conflict.
const (
	ruleMinCash   = "min-cash"
	ruleMaxCash   = "max-cash"
	ruleLot       = "lot"
	ruleMinOrder  = "min-order"
	ruleMaxGain   = "max-gain"
	ruleWashSales = "wash-sales"
)

// rules returns those that are in force, for a conflict to blame. impose states them.
func (b *book) rules() []extension.Rule {
	rules := []extension.Rule{b.minCashRule()}
	if b.maxCash() < 1 {
		rules = append(rules, b.maxCashRule())
	}
	if b.MaxGain != nil {
		rules = append(rules, b.maxGainRule())
	}
	if slices.ContainsFunc(b.positions, func(p position) bool { return p.noBuy || p.noSell }) {
		rules = append(rules, liftable(ruleWashSales, "avoid wash sales", "if wash sales are allowed"))
	}
	if b.MinOrder > 0 {
		rules = append(rules, liftable(ruleMinOrder, "trade at least "+money(b.MinOrder)+" in each order that does not sell out", "with smaller orders"))
	}
	if !b.Fractional {
		demand := "trade whole shares"
		if slices.ContainsFunc(b.positions, func(p position) bool { return p.lot.float() != 1 }) {
			demand = "trade whole lots"
		}
		rules = append(rules, liftable(ruleLot, demand, "with fractional shares"))
	}
	return rules
}

// liftable returns a rule whose advice is that the others can be met without it.
func liftable(name, demand, without string) extension.Rule {
	return extension.Rule{Name: name, Demand: demand, Advice: func(others extension.Subsolver) string {
		if others(nil).X == nil {
			return ""
		}
		return "The other rules can be met " + without + "."
	}}
}

func (b *book) minCashRule() extension.Rule {
	rule := extension.Rule{Name: ruleMinCash, Demand: "pay for its orders and any withdrawal without overdrawing", Binds: b.leaves(b.MinCash)}
	if b.MinCash > 0 {
		rule.Demand = "keep at least " + wording.Percent(b.MinCash) + " in cash after costs"
	}
	rule.Advice = func(others extension.Subsolver) string {
		best := others(b.minimiseCash(-1))
		if best.Objective > 0 {
			return advise(best, "overdraw by at least %s", "can be met with %s more in cash", money(centsUp(best.Objective*b.worth)))
		}
		return advise(best, "leave at most %s in cash", "can be met with %s in cash", wording.Percent(0-basisPointsUp(best.Objective)))
	}
	return rule
}

func (b *book) maxCashRule() extension.Rule {
	advice := func(others extension.Subsolver) string {
		best := others(b.minimiseCash(1))
		return advise(best, "leave at least %s in cash", "can be met with %s in cash", wording.Percent(basisPointsUp(best.Objective)))
	}
	return extension.Rule{Name: ruleMaxCash, Demand: "leave at most " + wording.Percent(b.maxCash()) + " in cash", Advice: advice, Binds: b.leaves(b.maxCash())}
}

func (b *book) maxGainRule() extension.Rule {
	advice := func(others extension.Subsolver) string {
		best := others(func(p *model.Problem) { p.Terms = b.gains })
		return advise(best, "need a net gain of at least %s", "can be met with a net gain of %s", money(centsUp(best.Objective*b.worth)))
	}
	binds := func(x []float64) bool {
		gain := model.Row{Terms: b.gains}
		return gain.Value(x) >= *b.MaxGain/b.worth-limitReached
	}
	return extension.Rule{Name: ruleMaxGain, Demand: "realise a net gain of at most " + money(*b.MaxGain), Advice: advice, Binds: binds}
}

// leaves returns a test of whether weights leave the given share of the value in cash.
func (b *book) leaves(cash float64) func(x []float64) bool {
	spending := b.spending()
	return func(x []float64) bool { return math.Abs(1-spending.Value(x)-cash) <= limitReached }
}

// minimiseCash gives a problem the objective sign·cash, as a share of the value.
func (b *book) minimiseCash(sign float64) func(*model.Problem) {
	return func(p *model.Problem) {
		p.Objective = &model.Quadratic{Linear: slices.Repeat([]float64{-sign}, p.Dim), Constant: sign}
		for _, cost := range b.costs {
			j := cost.Variable
			p.Terms = append(p.Terms, orderCost(j, b.positions[j].step.Origin, -sign*b.Fee/b.worth, -sign*b.mandate.TradeCost))
		}
	}
}

// advise puts a figure into the finding for a proved optimum or for a mere example. Without either it returns "".
func advise(best *ellzero.Result, proved, found, figure string) string {
	switch best.Status {
	case ellzero.Optimal:
		return fmt.Sprintf("The other rules "+proved+".", figure)
	case ellzero.Feasible:
		return fmt.Sprintf("The other rules "+found+".", figure)
	}
	return ""
}

// centsUp and basisPointsUp round up, so that a figure quoted as attainable is.
func centsUp(v float64) float64       { return 0 + math.Ceil(v*100-digitRoundOff)/100 }
func basisPointsUp(v float64) float64 { return centsUp(100*v) / 100 }

func money(v float64) string { return wording.Grouped(strconv.FormatFloat(v, 'f', 2, 64)) }
