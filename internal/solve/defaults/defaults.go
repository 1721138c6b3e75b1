// Package defaults holds the values that the applications assume and the front
// ends quote. They are not public, so that experience may change them.
package defaults

const (
	// Confidence is the share of periods that a CVaR leaves out.
	Confidence = 0.95
	// CashRange is how far above the least cash the most lies, as a share of the value.
	CashRange = 0.02
)

// An account weighs a cost that is paid once against a year's risk. These come from the trials in docs/benchmarks.md.
const (
	// AccountRiskAversion is for the risk against an index or a benchmark.
	AccountRiskAversion = 25
	// AccountTotalRiskAversion is for the account's own risk, which is many times as large.
	AccountTotalRiskAversion = 3
)
