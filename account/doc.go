// Package account turns what an account holds into orders, in shares and money.
//
// [Rebalance] takes the market and the mandate of package portfolio, an [Account]
// of tax lots and cash, and [Rules] for lots, fees, cash and tax. With V the value
// of the holdings and the cash, less any withdrawal, each weight is
// price·shares/V, and it minimises
//
//	aversion·risk − tolerance·return + holding cost·holdings + (fees + trade costs + tax)/V.
//
// Whole shares are part of the problem, not a rounding of its answer, so the
// bound and the status are true of the orders. Each number given is taken as the
// shortest decimal that stands for it, and the orders are replayed in exact
// arithmetic: they may spend every cent, and never overdraw.
//
// The rules on tax see one account only, and are no tax advice.
package account
