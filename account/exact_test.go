package account

import (
	"math"
	"math/big"
	"math/rand/v2"
	"strconv"
	"testing"
)

func TestExactAgreesWithRationals(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	draw := func() (float64, *big.Rat) {
		v := []float64{0, float64(rng.IntN(2000)-1000) / 100, rng.NormFloat64(), rng.NormFloat64() * math.Pow10(rng.IntN(80)-40)}[rng.IntN(4)]
		r, _ := new(big.Rat).SetString(strconv.FormatFloat(v, 'g', -1, 64))
		return v, r
	}
	for range 3000 {
		u, x := draw()
		v, y := draw()
		a, b := written(u), written(v)
		same := func(what string, got float64, want *big.Rat) {
			if nearest, _ := want.Float64(); got != nearest {
				t.Errorf("the %s of %v and %v is %v, want %v", what, u, v, got, nearest)
			}
		}
		same("first", a.float(), x)
		same("sum", a.plus(b).float(), new(big.Rat).Add(x, y))
		same("distance", a.minus(b).abs().float(), new(big.Rat).Abs(new(big.Rat).Sub(x, y)))
		same("product", a.times(b).float(), new(big.Rat).Mul(x, y))
		same("order", float64(a.cmp(b)), big.NewRat(int64(x.Cmp(y)), 1))
		if v <= 0 {
			continue
		}
		same("ratio", a.over(b), new(big.Rat).Quo(x, y))
		if units := a.in(b); units.exponent != 0 || units.times(b).cmp(a) < 0 || units.minus(one).times(b).cmp(a) >= 0 {
			t.Errorf("%v takes %v units of %v", u, units.float(), v)
		}
	}
}
