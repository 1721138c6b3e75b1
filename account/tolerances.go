package account

const (
	// roundOff, times the size of the weights involved, is what stating money as
	// weights may change: some fifty units in the last place. Each limit is widened
	// by it, so that the problem admits all orders that the account does in decimals.
	roundOff = 1e-14
	// weightSnap is how far the weight of a fractional position may lie from one
	// that a rule fixes, which no decimal number of shares may give exactly.
	weightSnap = 1e-13
	// finestLot is the least part of the value that a lot may be worth. It keeps
	// neighbouring numbers of lots a hundred times roundOff apart.
	finestLot = 1e-12
	// rowMargin is the part of the value by which a second solve stays within a limit
	// on money. It is twice what the verifier can allow the row of cash.
	rowMargin = 4e-9
	// An order for a fraction of a share is dust if it is worth less than dustMoney,
	// a cent, and less than dustShare of the value, in case money is in larger units.
	dustMoney = 0.01
	dustShare = 1e-4
	// speckUnits is how many units of a share a sale may leave, as dust, and be taken
	// to sell out. So where a rule needs that speck, a finer unit keeps it.
	speckUnits = 1e3
	// objectiveRoundOff is the part of the objective that rounding shares may cost
	// without mattering to any gap, and objectiveFloor the same where it is near zero.
	objectiveRoundOff = 1e-9
	objectiveFloor    = 1e-16
	// roundingLoss is the part of the objective that is given up for fewer decimals.
	roundingLoss = 1e-5
	// limitReached is the part of the value within which a limit is said to bind.
	limitReached = 1e-7
	// digitRoundOff is the part of the last quoted digit by which a figure may
	// exceed a round one and not be rounded up.
	digitRoundOff = 1e-4
)
