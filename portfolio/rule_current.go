package portfolio

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/solve/refuse"
	"github.com/ellzero/ellzero/internal/solve/wording"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// currentRule owns Current, from which the rules on trades measure.
type currentRule struct{}

func (currentRule) check(t *terms) error {
	return t.checkByName("current", t.Current, "weight", "add its data, give it a maximum weight of 0 to sell it or a trade of none to keep it, or remove it to count it as cash")
}

func (currentRule) constraints(*terms) []*constraint { return nil }

// A report shows the current weights in its table of trades.
func (currentRule) describe(Mandate, *summary) {}

func (currentRule) restate(m *Mandate, on *date) {
	if on.firstPurchase {
		return
	}
	m.Current = make(map[string]float64, len(on.eligible))
	for j, name := range on.eligible {
		m.Current[name] = on.weights[j]
	}
}

// currentWeights returns the weight of each asset before trading, or nil if they are not given.
func (t *terms) currentWeights() []float64 {
	if t.current == nil && t.Current != nil {
		t.current = t.inOrder(t.Current)
	}
	return t.current
}

// ErrNoCurrent is the Err of an [ellzero.SettingError] about a rule on trades
// in a mandate whose Current is nil.
var ErrNoCurrent = errors.New("needs the current weights: give them, as zeros for a first purchase")

func (t *terms) checkTrading(setting string, v float64, given bool) error {
	if given && t.Current == nil {
		return &ellzero.SettingError{Setting: setting, Err: ErrNoCurrent}
	}
	return refuse.Negative(setting, v)
}

// cashWarning points out current weights that neither have the net asked for nor are all cash.
func (t *terms) cashWarning() []string {
	if t.extension != nil { // an account knows its cash
		return nil
	}
	sum, net := floats.Sum(t.currentWeights()), t.netRange().interval()
	if nearest := min(max(sum, net.Lo), net.Hi); math.Abs(sum) > model.Tolerance && math.Abs(sum-nearest) > model.Tolerance {
		return []string{fmt.Sprintf("the current weights sum to %.10g%%, so the trades must also bring the total to %s", 100*sum, wording.Percent(nearest))}
	}
	return nil
}

// traded returns price times the sum of the sizes of the changes, as a function of the weights.
func (t *terms) traded(price float64) sets.L1 {
	return sets.L1{Weights: t.forEach(price), Center: t.currentWeights()}
}

func (t *terms) turnover(x []float64) float64 {
	if t.Current == nil {
		return 0
	}
	return floats.Distance(x, t.currentWeights(), 1) / 2
}
