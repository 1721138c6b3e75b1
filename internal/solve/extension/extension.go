// Package extension lets package account add its rules to a mandate, so that one
// problem states both and one search for a conflict covers both. Package
// portfolio fills it in, and so need not export how it drafts a problem.
package extension

import (
	"context"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/model"
)

// An Extension takes the place of a mandate's budget: it decides what is left in cash.
type Extension struct {
	Rules []Rule
	// Impose adds, to a problem that has the mandate's rules, those of its own for
	// which imposed is true. It leaves a domain nil if no weight is open.
	Impose func(p *model.Problem, imposed func(name string) bool)
	// Finish has the last word, once the rows that depend on the domains are there.
	Finish func(p *model.Problem)
}

// A Rule is what a conflict can blame. Leaving one out must only ever admit more portfolios.
type Rule struct {
	Name   string
	Demand string // completes "a portfolio must …"
	// Advice, if set, says how near the other rules can come to this one, or returns "".
	Advice func(others Subsolver) string
	// Binds, if set, reports whether the weights have reached the limit.
	Binds func(x []float64) bool
}

// A Subsolver solves for a portfolio that meets a fixed set of rules, after
// amend, unless it is nil, has given the problem an objective or a further limit.
type Subsolver func(amend func(*model.Problem)) *ellzero.Result

// Terms are a valid mandate applied to a market. R is portfolio.Result.
type Terms[R any] interface {
	// Assets names the variables: the market's assets, and then the holdings that it lacks.
	Assets() []string
	// Extend must be called before the methods below.
	Extend(Extension)
	// Problem has every rule, and the mandate's objective.
	Problem() *model.Problem
	// Result works out the figures of a solve.
	Result(*ellzero.Result) *R
	// Before works out the figures of the current weights.
	Before() *R
	// Review adds the warnings of a surprising result. charged is the problem that
	// was solved, or nil if trading is free.
	Review(ctx context.Context, r *R, charged *model.Problem, o ellzero.Options)
	// Explain says why an infeasible result is so, within what is left of the time limit.
	Explain(ctx context.Context, r *R, o ellzero.Options)
}

// opener is kept without its type, which cannot be named here: package portfolio imports this one.
var opener any

// Register is how package portfolio, as it is initialised, provides [Open].
func Register[R, Market, Mandate any](open func(*Market, Mandate) (Terms[R], error)) { opener = open }

// Open checks a portfolio.Mandate against a portfolio.Market.
func Open[R, Market, Mandate any](market *Market, mandate Mandate) (Terms[R], error) {
	return opener.(func(*Market, Mandate) (Terms[R], error))(market, mandate)
}
