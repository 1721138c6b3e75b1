package proof

import (
	"math/big"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/sparse"
)

// An exact sparse elimination may do leastFractions operations on fractions of
// one word, and fractionsPerEntry more for each entry of the matrix.
const leastFractions, fractionsPerEntry = 100_000, 16

// eliminatesExactly reports whether elimination in fractions, in the given order,
// shows a to be semidefinite. It gives up if fill or long fractions make that dear,
// so it serves matrices of small whole numbers, such as sums of squared differences.
func eliminatesExactly(a sparse.Symmetric, order []int32, team kernel.Team) bool {
	step := make([]int32, len(order))
	for k, j := range order {
		step[j] = int32(k)
	}
	rows := make([]map[int32]*big.Rat, len(order)) // of the upper triangle, by steps
	at := func(i, j int32) *big.Rat {
		i, j = min(i, j), max(i, j)
		if rows[i] == nil {
			rows[i] = map[int32]*big.Rat{}
		}
		if rows[i][j] == nil {
			rows[i][j] = new(big.Rat)
		}
		return rows[i][j]
	}
	for j := range order {
		for k := a.Start[j]; k < a.Start[j+1]; k++ {
			at(step[a.Index[k]], step[j]).SetFloat64(a.Value[k])
		}
	}
	var (
		work           int64
		ratio, product big.Rat
	)
	for p := range int32(len(rows)) {
		pivot, row, words := at(p, p), rows[p], int64(0)
		for j, v := range row {
			words += int64(1 + (v.Num().BitLen()+v.Denom().BitLen())/64)
			if j == p || v.Sign() == 0 {
				delete(row, j)
			}
		}
		if pivot.Sign() < 0 || pivot.Sign() == 0 && len(row) > 0 {
			return false
		}
		if len(row) > 0 {
			work += words * words / 2
		}
		if work > leastFractions+fractionsPerEntry*int64(len(a.Value)) {
			return false
		}
		team.PollAfter(fractionCost * work)
		for i, u := range row {
			ratio.Quo(u, pivot)
			for j, v := range row {
				if i <= j {
					entry := at(i, j)
					entry.Sub(entry, product.Mul(&ratio, v))
				}
			}
		}
		rows[p] = nil
	}
	return true
}
