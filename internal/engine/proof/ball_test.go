package proof

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"
)

func rat(v float64) *big.Rat { return new(big.Rat).SetFloat64(v) }

func wild(rng *rand.Rand) float64 { return math.Ldexp(rng.NormFloat64(), rng.IntN(120)-60) }

func TestBallsAndExpansionsHoldTheExactValue(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 300 {
		var ball Ball
		var sum expansion
		exact := new(big.Rat)
		for range 20 {
			a, b := wild(rng), wild(rng)
			if rng.IntN(3) == 0 { // cancel what is there
				a, b = -ball.Mid, 1
			}
			ball = ball.Add(Exact(a).Times(b))
			product, lost := twoProduct(a, b)
			sum = sum.add(lost).add(product).compress()
			exact.Add(exact, new(big.Rat).Mul(rat(a), rat(b)))
		}
		parts := new(big.Rat)
		for _, part := range sum {
			parts.Add(parts, rat(part))
		}
		if parts.Cmp(exact) != 0 || rat(sum.leading()).Sign() != exact.Sign() {
			t.Fatalf("the expansion %v is not %v", sum, exact)
		}
		ball, exact = ball.Mul(ball), exact.Mul(exact, exact)
		if rat(ball.Lo()).Cmp(exact) > 0 || rat(ball.Hi()).Cmp(exact) < 0 {
			t.Fatalf("%v does not hold %v", ball, exact)
		}
	}
}

func TestLeastIsBelowEveryValueAndNearTheLeast(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for range 2000 {
		s, d, lo := rng.NormFloat64(), float64(rng.IntN(4)-1)*rng.Float64(), rng.NormFloat64()
		hi := lo + 2*rng.Float64()
		got, least := Least(s, s, d, lo, hi), math.Inf(1)
		for _, v := range []float64{lo, hi, min(max(-s/d, lo), hi)} {
			exact := new(big.Rat).Mul(rat(d/2), rat(v))
			exact.Add(exact, rat(s)).Mul(exact, rat(v))
			if rat(got).Cmp(exact) > 0 {
				t.Fatalf("Least(%v, %v, %v, %v) = %v, above the value at %v", s, d, lo, hi, got, v)
			}
			least = min(least, v*(s+d*v/2))
		}
		if got < least-1e-13 {
			t.Fatalf("Least(%v, %v, %v, %v) = %v, want %v", s, d, lo, hi, got, least)
		}
	}
}
