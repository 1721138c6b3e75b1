package mend

import "github.com/ellzero/ellzero/model"

// No claim rests on these, for the verifier has the last word.
const (
	// reach is the most by which a row may be missed, as a part of the scale at
	// which solvers work. A point that is further off is wrong rather than rounded.
	reach = model.Tolerance
	// aim is the part of its continuous terms within which a row is left alone.
	aim = model.Tolerance / 4
	// cancellation is the part of an entry that a step must leave, or else it leaves zero.
	cancellation = 1e-12
	// maxSweeps bounds the passes over the rows for each level of dust.
	maxSweeps = 6
)

// dustLevels are the parts of the largest entry up to which entries are taken for
// zero, in the order tried. The last serves points whose tiny entries are meant.
var dustLevels = [...]float64{1e-15, 1e-12, 1e-9, 0}
