package report

import (
	"strconv"

	"github.com/ellzero/ellzero/internal/phrase"
)

// A JobAccount is what the summary of a batch says of an account that has a solution.
type JobAccount struct {
	Orders int `json:"orders"`
	accountFigures
}

// accountFigures have the names that they have in the job's result.
type accountFigures struct {
	Value    float64 `json:"value"`
	Cash     float64 `json:"cash"`
	Costs    float64 `json:"costs"`
	Tax      float64 `json:"tax"`
	Turnover float64 `json:"turnover"`
}

var accountHeadings = []string{"orders", "value", "cash", "costs", "tax", "turnover"}

// cells fills the accountHeadings, with blanks for a job that is no account.
func (a *JobAccount) cells() []string {
	if a == nil {
		return make([]string, len(accountHeadings))
	}
	return []string{
		strconv.Itoa(a.Orders), toCents(a.Value).plain(), toCents(a.Cash).plain(), toCents(a.Costs).plain(), toCents(a.Tax).plain(), numberCell(a.Turnover),
	}
}

// accountFacts totals the accounts, if there are any, and names the one to look at first.
func (b Batch) accountFacts(p *page) {
	var accounts, trading, orders int
	var costs, tax cents
	var busiest Job
	for _, j := range b.Jobs {
		a := j.Account
		if a == nil {
			continue
		}
		accounts, trading, orders = accounts+1, trading+min(a.Orders, 1), orders+a.Orders
		costs, tax = costs+toCents(a.Costs), tax+toCents(a.Tax)
		if busiest.Account == nil || a.Turnover > busiest.Account.Turnover {
			busiest = j
		}
	}
	if accounts == 0 {
		return
	}
	p.line("")
	p.fact("Accounts", "%d with orders, %d left as they are", trading, accounts-trading)
	if orders > 0 {
		p.fact("In all", "%s, %s in costs, %s in tax", phrase.Count(orders, "order"), costs, tax)
		p.fact("Turnover", "at most %s, in %s", percent(busiest.Account.Turnover), busiest.name())
	}
}
