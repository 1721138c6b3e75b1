package implied

const (
	// rowTolerance is the part of the size of a row's terms that is given away,
	// beyond the round-off in their sum, so that no feasible point is lost.
	rowTolerance = 1e-12
	// A bound within noiseMargins such margins of zero is not taken: it is zero
	// but for round-off, and would pass for the variable's scale.
	noiseMargins = 1e3
	// A range must shrink to the part worthAPass of itself to earn another pass,
	// for rows that feed each other can gain a little for ever.
	worthAPass = 0.9
)
