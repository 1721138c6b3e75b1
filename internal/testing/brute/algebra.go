package brute

import "math"

// A system holds n linear equations as rows, with the right side in column n.
type system [][]float64

// solve leaves the solution in place of the right side, by Gaussian
// elimination with partial pivoting, or reports that the system is singular.
func (s system) solve() bool {
	n := len(s)
	for c := range n {
		pivot := c
		for r := c + 1; r < n; r++ {
			if math.Abs(s[r][c]) > math.Abs(s[pivot][c]) {
				pivot = r
			}
		}
		if s[c], s[pivot] = s[pivot], s[c]; s[c][c] == 0 {
			return false
		}
		for _, row := range s[c+1:] {
			factor := row[c] / s[c][c]
			for k := c + 1; k <= n; k++ {
				before := row[k]
				if row[k] -= factor * s[c][k]; math.Abs(row[k]) < roundOff*math.Abs(before) {
					row[k] = 0
				}
			}
		}
	}
	for r := n - 1; r >= 0; r-- {
		for k := r + 1; k < n; k++ {
			s[r][n] -= s[r][k] * s[k][n]
		}
		s[r][n] /= s[r][r]
	}
	return true
}

func dot(a, b []float64) float64 {
	sum := 0.0
	for i, v := range a {
		sum += v * b[i]
	}
	return sum
}

// largest returns the largest size of a finite entry of v.
func largest(v []float64) float64 {
	size := 0.0
	for _, x := range v {
		if !math.IsInf(x, 0) {
			size = max(size, math.Abs(x))
		}
	}
	return size
}

// entry returns v[j], where a nil v is all zeros.
func entry(v []float64, j int) float64 {
	if v == nil {
		return 0
	}
	return v[j]
}

func table[T any](rows, cols int) [][]T {
	t := make([][]T, rows)
	for i := range t {
		t[i] = make([]T, cols)
	}
	return t
}
