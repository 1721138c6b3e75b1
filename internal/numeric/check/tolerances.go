package check

// sumTolerance is how far rounded weights may sum from 1: a hundredth, and a
// little more so that 0.99 and 1.01 pass whatever their round-off.
const sumTolerance = 0.01 + 1e-9
