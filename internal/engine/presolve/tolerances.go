package presolve

// outward is the part of a quotient by which it is moved so as to cut nothing off,
// unless it is exact. It covers the division and the decimals of both its terms,
// for 0.3/0.1 is below 3. The verifier allows far more.
const outward = 0x1p-51

// maxSwitches is the most switches of one variable, all of whose settings are listed.
const maxSwitches = 6

// hugeRatio is how far a binary's coefficient must stand above those of its row's
// other variables to be taken out. From about there, the round-off in a relaxed
// binary lets more through than a solver's tolerance.
const hugeRatio = 1e5

// maxReach is the largest bound that a slack is given. A larger one tightens no
// relaxation, and a proof would be charged its round-off over all that range.
const maxReach = 1e7

// maxHuge is the most such coefficients in a row; each doubles the rows that replace it.
const maxHuge = 3

// maxCenters bounds the entries in the centers of the limits that replace rows, for each has one per variable.
const maxCenters = 1 << 22

// lastDigits is the part of the terms of xᵀQx that writing Q in binary can explain.
const lastDigits = 1e-14

// maxPasses bounds the passes over the rows, for a chain of them may give up one variable in each.
const maxPasses = 16

// excused is how far, in a variable's own size or in 1, the verifier may let it
// pass a row's bound, with a margin. No value so near is cut off.
const excused = 1e-8

// maxWhole is the size below which whole numbers, and sums of two, are exact.
const maxWhole = 0x1p52

// minExact is the size of a dividend below which the remainder may underflow.
const minExact = 0x1p-900

// worthACopy is the part of the variables that must be fixed before Q or F is copied without them.
const worthACopy = 0.25
