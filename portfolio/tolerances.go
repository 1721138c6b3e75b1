package portfolio

// Weights and the figures made from them.
const (
	// weightRoundOff is a difference between weights that only round-off makes:
	// a few hundred units in the last place of 1, and far below any real trade.
	weightRoundOff = 1e-13
	// figureRoundOff is the relative difference between two returns, risks or
	// ratios that is put down to round-off, as each is a sum over many assets.
	figureRoundOff = 1e-9
	// digitRoundOff is the part of the last quoted digit by which a figure may
	// exceed a round one and not be rounded up: 0.1 + 0.2 is quoted as 30%.
	digitRoundOff = 1e-9
	// adviceGap is the gap of the solves behind advice, which quotes four digits.
	adviceGap = 1e-6
	// limitReached is the relative distance within which a limit is said to bind:
	// well above what the verifier allows a row, and below any digit of a report.
	limitReached = 1e-7
	// capReached is the same for a cap on risk, which a portfolio that is optimal
	// to the usual gap may stop short of.
	capReached = 1e-4
	// worthTrading is the part of the objective that free trades must save for a
	// warning to say that costs have stopped them, and the gap of the solve that asks.
	// objectiveFloor is round-off where the objective is near zero.
	worthTrading   = 1e-3
	objectiveFloor = 1e-16
	// tokenTurnover is a rebalancing too small to show that costs let a backtest trade.
	// Prices alone move the weights by more in a day.
	tokenTurnover = 1e-3
)

// Covariances.
const (
	// centerRoundOff is the part of its mean that is left of a return of zero
	// which was centered and restored.
	centerRoundOff = 0x1p-49
	// specificRoundOff is the share of a variance that round-off alone may leave
	// when the factors explain all of it.
	specificRoundOff = 1e-12
	// The least eigenvalue of an n×n correlation matrix may lie below zero by n
	// times eigenvalueRoundOff, the error of a Cholesky factorisation, which is
	// ignored; or by √n times printedRoundOff, the effect of entries printed to
	// six digits, which is repaired.
	eigenvalueRoundOff = 1e-14
	printedRoundOff    = 1e-6
)

// The Sharpe ratio.
const (
	// varianceRoundOff, times the largest variance of an asset, is what
	// cancellation may leave of the variance of a riskless portfolio.
	varianceRoundOff = 1e-14
	// excessRoundOff, times the size of the returns, is the same for an excess return of zero.
	excessRoundOff = 1e-12
	// arbitrageExcess, times the size of the returns, is an excess that a
	// portfolio cannot owe to the risk it may hide in round-off. It is a hundred
	// times √varianceRoundOff.
	arbitrageExcess = 1e-5
	// nearlyRiskless is the share of the best portfolio's variance below which
	// a range of volatility from zero is not expected to close.
	nearlyRiskless = 1e-6
	// cutGap is the gap of each solve that makes a cut. Its objective is the margin
	// by which the target is missed or beaten, which need be known only roughly.
	cutGap = 0.25
	// targetShare is the part of the caller's gap that the cuts aim to prove, so
	// that round-off in the bound cannot leave the gap open.
	targetShare = 0.99
	// polishGap is the gap of the convex solves that polish a ratio, and the
	// relative residual at which their root is found. It is far below a usual gap.
	polishGap = 1e-9
	// rewardCollapse is the factor by which a secant step must shrink the reward
	// to be taken as pointing at a root of zero, where no solve can go.
	rewardCollapse = 1e3
)
