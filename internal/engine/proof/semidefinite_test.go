package proof

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/lp"
)

// gramRows returns the rows of Σ (line·x)² + ridge·‖x‖².
func gramRows(n int, lines []lp.Row, ridge float64) []lp.Row {
	rows := make([]lp.Row, n)
	for j := range rows {
		rows[j] = lp.Row{Index: []int{j}, Value: []float64{ridge}}
	}
	for _, line := range lines {
		for k, i := range line.Index {
			for l, j := range line.Index {
				row := &rows[i]
				if !slices.Contains(row.Index, j) {
					row.Index, row.Value = append(row.Index, j), append(row.Value, 0)
				}
				row.Value[slices.Index(row.Index, j)] += float64(line.Value[k] * line.Value[l])
			}
		}
	}
	return rows
}

const chainLength = 20000

// shifts returns every shift of a stencil along chainLength variables.
func shifts(stencil ...float64) (lines []lp.Row) {
	for first := 0; first+len(stencil) <= chainLength; first++ {
		line := lp.Row{Value: stencil}
		for k := range stencil {
			line.Index = append(line.Index, first+k)
		}
		lines = append(lines, line)
	}
	return lines
}

// holdsInFractions decides whether Q − diag(spare) is semidefinite.
func holdsInFractions(q *Semidefinite) bool {
	m := make([][]big.Rat, len(q.rows))
	for i, row := range q.rows {
		m[i] = make([]big.Rat, len(m))
		for k, j := range row.Index {
			m[i][j].SetFloat64(row.Value[k])
		}
		m[i][i].Sub(&m[i][i], rat(q.spare[i]))
	}
	for p := range m {
		if m[p][p].Sign() < 0 {
			return false
		}
		for i := p + 1; i < len(m); i++ {
			if m[p][i].Sign() == 0 {
				continue
			}
			if m[p][p].Sign() == 0 {
				return false
			}
			ratio := new(big.Rat).Quo(&m[p][i], &m[p][p])
			for j := i; j < len(m); j++ {
				m[i][j].Sub(&m[i][j], new(big.Rat).Mul(ratio, &m[p][j]))
			}
		}
	}
	return true
}

func TestSpareDiagonalsHoldInFractions(t *testing.T) {
	rng := rand.New(rand.NewPCG(11, 12))
	signs := map[int]int{}
	for trial := range 600 {
		n := 2 + rng.IntN(11)
		lines := make([]lp.Row, 1+rng.IntN(n+2))
		for i := range lines {
			lines[i].Index = rng.Perm(n)[:1+rng.IntN(min(n, 5))]
			for range lines[i].Index {
				lines[i].Value = append(lines[i].Value, []float64{rng.NormFloat64(), float64(rng.IntN(5) - 2), 0.1}[trial%3])
			}
		}
		ridge := float64(rng.IntN(3)-1) * math.Ldexp(1, -rng.IntN(30)-30*rng.IntN(2))
		rows := gramRows(n, lines, ridge)
		if trial%5 == 0 {
			for i, row := range rows {
				for k, j := range row.Index {
					row.Value[k] = math.Ldexp(row.Value[k], 200*(i%3+j%3-2))
				}
			}
		}
		q := NewSemidefinite(rows, kernel.Team{})
		switch {
		case q == nil && ridge >= 0:
			t.Fatalf("trial %d: a sum of squares was refused", trial)
		case q != nil && !holdsInFractions(q):
			t.Fatalf("trial %d: the matrix cannot spare %v", trial, q.spare)
		case q != nil:
			signs[rat(slices.Min(q.spare)).Sign()]++
		}
	}
	if min(signs[-1], signs[0], signs[1]) < 20 {
		t.Errorf("too few of some sign: %v", signs)
	}
}

func TestLargeSparseBlocks(t *testing.T) {
	const n = chainLength
	dented := gramRows(n, shifts(1, -2, 1), 0)
	dented[n/2].Value[0] = math.Nextafter(dented[n/2].Value[0], 0)
	for name, c := range map[string]struct {
		rows   []lp.Row
		lo, hi float64 // of the least spare entry
	}{
		"dominant":            {gramRows(n, shifts(1, -1), 0.5), 0.5, 0.5},
		"singular, dominant":  {gramRows(n, shifts(1, -1), 0), 0, 0},
		"definite":            {gramRows(n, shifts(1, -2, 1), 0.5), 0.01, 0.5},
		"singular":            {gramRows(n, shifts(1, -2, 1), 0), 0, 0},
		"indefinite by a bit": {dented, -1e-12, -tiny},
	} {
		q := NewSemidefinite(c.rows, kernel.Team{})
		if q == nil {
			t.Errorf("%s: refused", name)
		} else if least := slices.Min(q.spare); !(c.lo <= least && least <= c.hi) {
			t.Errorf("%s: spares %g", name, least)
		}
	}
	if NewSemidefinite(gramRows(n, shifts(1, -2, 1), -1e-6), kernel.Team{}) != nil {
		t.Error("an indefinite matrix passed")
	}
}
