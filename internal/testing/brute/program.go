package brute

import "slices"

// A program is to minimise ½yᵀHy + cᵀy subject to Gy ≥ b and y ≥ 0, for a semidefinite H.
type program struct {
	h, g [][]dyadic
	c, b []dyadic
}

// A Kind says how a problem ends.
type Kind string

// The kinds.
const (
	Solvable   Kind = "solvable"
	Infeasible Kind = "infeasible"
	Unbounded  Kind = "unbounded"
)

// solve returns the kind and, if there is one, the minimiser y/scale. It panics
// unless the KKT conditions, a Farkas vector or a ray prove the answer.
func (p program) solve() (kind Kind, y []dyadic, scale dyadic) {
	n, size := len(p.c), len(p.c)+len(p.b)
	mq := table[dyadic](size, size+1)
	for j, row := range p.h {
		copy(mq[j], row)
		mq[j][size] = p.c[j]
	}
	for i, row := range p.g {
		for j, a := range row {
			mq[n+i][j], mq[j][n+i] = a, a.neg()
		}
		mq[n+i][size] = p.b[i].neg()
	}
	z, scale := lemke(mq)
	certify(!slices.ContainsFunc(z, func(v dyadic) bool { return v.sign() < 0 }), "signs")
	y, multipliers := z[:n], z[n:]
	switch {
	case scale.sign() > 0:
		for i, row := range mq {
			w := inner(z, row).plus(row[size].times(scale)).sign()
			certify(w >= 0 && w*z[i].sign() == 0, "KKT conditions")
		}
		return Solvable, y, scale
	case inner(p.b, multipliers).sign() > 0:
		for _, row := range mq[:n] {
			certify(inner(multipliers, row[n:]).sign() >= 0, "Farkas vector")
		}
		return Infeasible, nil, scale
	}
	certify(inner(p.c, y).sign() < 0, "slope")
	for i, row := range mq {
		change := inner(y, row).sign()
		certify(change == 0 || i >= n && change > 0, "ray")
	}
	p.h, p.c = nil, make([]dyadic, n)
	if kind, _, _ = p.solve(); kind == Solvable {
		kind = Unbounded
	}
	return kind, nil, scale
}

func certify(holds bool, what string) {
	if !holds {
		panic("brute: the exact oracle failed its check of the " + what)
	}
}
