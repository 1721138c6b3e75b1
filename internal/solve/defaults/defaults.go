// Package defaults holds the values that package account assumes and the front
// ends quote. They are not public, so that experience may change them.
package defaults

const (
	// AccountRiskAversion stands for an account's zero risk aversion. A cost that is paid
	// once is weighed against a year's risk, so the 1 of a portfolio would seldom trade.
	AccountRiskAversion = 25
	// CashRange is how far above the least cash the most lies, as a share of the value.
	CashRange = 0.02
)
