// Package proof checks claims as model.Problem.Verify checks points. A method
// hands over multipliers or a ray, which need not be accurate, and this package
// evaluates them on the problem as stated, with a bound on its own rounding
// error (Neumaier and Shcherbina, "Safe bounds in linear and mixed-integer
// linear programming"). Only it can make a [Bound].
//
// What is left of a variable's slope is charged over the variable's whole
// range. Where the range has no end, the multipliers are corrected in exact
// arithmetic until the charge is negligible over all the numbers that a float64
// can hold. If that fails there is no bound.
package proof
