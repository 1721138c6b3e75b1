// Package palm holds the methods [ALPA] and [Penalty]. Both copy x to y and
// minimise, for a sequence of penalties ρ,
//
//	Ψ(x, y) = f(x) + g(x) + h(y) + ηᵀ(x − y) + ρ/2·‖x − y‖²
//	          + Σ ρ/2·dist²(G(x) + μ/ρ, C) − ‖μ‖²/2ρ
//
// by proximal alternating linearized minimization (Bolte, Sabach and Teboulle,
// "Proximal alternating linearized minimization for nonconvex and nonsmooth
// problems"). Here g is the part of the problem with a proximal map, h holds the
// limit, the domains and the costs, and G(x) ∈ C is the rest. Penalty PALM keeps
// η = 0 and has no G.
package palm
