package account

import (
	"math/big"
	"strconv"
)

// An exact is a rational number that never changes. The zero value is 0.
type exact struct{ r *big.Rat }

// written returns the shortest decimal that stands for a finite v: 0.1 is a tenth.
func written(v float64) exact {
	if v == 0 {
		return exact{}
	}
	r, _ := new(big.Rat).SetString(strconv.FormatFloat(v, 'e', -1, 64)) // it parses if v is finite
	return exact{r}
}

func (a exact) rat() *big.Rat {
	if a.r == nil {
		return new(big.Rat)
	}
	return a.r
}

func (a exact) plus(b exact) exact  { return exact{new(big.Rat).Add(a.rat(), b.rat())} }
func (a exact) minus(b exact) exact { return exact{new(big.Rat).Sub(a.rat(), b.rat())} }
func (a exact) times(b exact) exact { return exact{new(big.Rat).Mul(a.rat(), b.rat())} }
func (a exact) over(b exact) exact  { return exact{new(big.Rat).Quo(a.rat(), b.rat())} }
func (a exact) neg() exact          { return exact{new(big.Rat).Neg(a.rat())} }
func (a exact) abs() exact          { return exact{new(big.Rat).Abs(a.rat())} }
func (a exact) cmp(b exact) int     { return a.rat().Cmp(b.rat()) }
func (a exact) sign() int           { return a.rat().Sign() }

// floor returns the greatest whole number that is not above a, and ceil the least that is not below.
func (a exact) floor() exact {
	return exact{new(big.Rat).SetInt(new(big.Int).Div(a.rat().Num(), a.rat().Denom()))}
}

func (a exact) ceil() exact { return a.neg().floor().neg() }

// float returns the nearest float64.
func (a exact) float() float64 {
	v, _ := a.rat().Float64()
	return v
}
