package brute

import (
	"math"
	"math/big"
	"slices"
)

// A dictionary states scale·basic[i] = Σ rows[i][k]·nonbasic[k] + rows[i][n+1]
// in whole numbers. Of the variables, wᵢ is i, zᵢ is n+i and the artificial one is 2n.
type dictionary struct {
	rows            [][]big.Int
	scale           big.Int
	basic, nonbasic []int
	a, b            big.Int // scratch
}

// lemke seeks z ≥ 0 with w = Mz + q ≥ 0 and zᵀw = 0 for a semidefinite M, given
// the rows of [M q]. It returns z·scale, or else a zero scale and the ray that
// shows there is none. It is Lemke's complementary pivoting, with the
// lexicographic rule against cycling and Edmonds's fraction-free pivots.
func lemke(mq [][]dyadic) (z []dyadic, scale dyadic) {
	n := len(mq)
	d, r := newDictionary(mq), -1
	z = make([]dyadic, n)
	for i, row := range d.rows {
		if row[n+1].Sign() < 0 && (r < 0 || row[n+1].Cmp(&d.rows[r][n+1]) <= 0) {
			r = i
		}
	}
	if r < 0 {
		return z, exactly(1)
	}
	read := func(column int) {
		for i, v := range d.basic {
			if n <= v && v < 2*n {
				z[v-n] = dyadic{m: &d.rows[i][column]}
			}
		}
	}
	for c := n; ; {
		left := d.basic[r]
		d.pivot(r, c)
		if left == 2*n {
			read(n + 1)
			return z, dyadic{m: &d.scale}
		}
		c = slices.Index(d.nonbasic, (left+n)%(2*n))
		if r = d.blocking(c); r < 0 {
			read(c)
			if left < n {
				z[left] = dyadic{m: &d.scale}
			}
			return z, dyadic{}
		}
	}
}

// newDictionary scales each row to whole numbers, which changes only the units of w.
func newDictionary(mq [][]dyadic) *dictionary {
	n := len(mq)
	d := &dictionary{rows: table[big.Int](n, n+2)}
	d.scale.SetInt64(1)
	for i, row := range mq {
		least := math.MaxInt
		for _, v := range row {
			if v.sign() != 0 {
				least = min(least, v.e)
			}
		}
		for k, v := range row {
			if v.sign() != 0 {
				d.rows[i][k+k/n].Lsh(v.m, uint(v.e-least))
			}
		}
		d.rows[i][n].SetInt64(1)
		d.basic, d.nonbasic = append(d.basic, i), append(d.nonbasic, n+i)
	}
	d.nonbasic = append(d.nonbasic, 2*n)
	return d
}

// blocking returns the row that first reaches zero as column c grows, or −1.
func (d *dictionary) blocking(c int) int {
	r := -1
	for i, row := range d.rows {
		if row[c].Sign() < 0 && (r < 0 || d.sooner(i, r, c)) {
			r = i
		}
	}
	return r
}

// sooner compares the ratios of rows i and r as if qₖ were raised by εᵏ⁺¹.
func (d *dictionary) sooner(i, r, c int) bool {
	compare := func(k int) int {
		return d.a.Mul(&d.rows[r][k], &d.rows[i][c]).Cmp(d.b.Mul(&d.rows[i][k], &d.rows[r][c]))
	}
	order := compare(len(d.rows) + 1)
	for w := 0; order == 0; w++ {
		switch k := slices.Index(d.nonbasic, w); {
		case k >= 0:
			order = -compare(k)
		case d.basic[i] == w:
			order = 1
		case d.basic[r] == w:
			order = -1
		}
	}
	return order < 0
}

// pivot exchanges row r and column c. Every division is exact, and the scale stays positive.
func (d *dictionary) pivot(r, c int) {
	top := d.rows[r]
	p := new(big.Int).Set(&top[c])
	top[c].Neg(&d.scale)
	if p.Sign() > 0 {
		for k := range top {
			top[k].Neg(&top[k])
		}
	}
	p.Abs(p)
	var factor big.Int
	for i, row := range d.rows {
		if i == r {
			continue
		}
		factor.Set(&row[c])
		row[c].SetInt64(0)
		for k := range row {
			d.a.Add(d.a.Mul(&row[k], p), d.b.Mul(&factor, &top[k]))
			row[k].QuoRem(&d.a, &d.scale, &d.b)
		}
	}
	d.scale.Set(p)
	d.basic[r], d.nonbasic[c] = d.nonbasic[c], d.basic[r]
}
