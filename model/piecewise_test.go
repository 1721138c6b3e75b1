package model_test

import (
	"errors"
	"math"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

func violated(t *testing.T, p *model.Problem, x ...float64) string {
	t.Helper()
	if err := p.Validate(); err != nil {
		t.Fatal(err)
	}
	_, err := p.Verify(x)
	if violation := new(model.Violation); errors.As(err, &violation) {
		return violation.Rule
	}
	if err != nil {
		t.Fatal(err)
	}
	return ""
}

// account returns random orders in whole shares, and the problem in weights whose
// cash row they miss by short cents. Money is counted exactly, in whole cents.
func account(rng *rand.Rand, size float64, short int64) (*model.Problem, []float64) {
	n, inf := 1+rng.IntN(40), math.Inf(1)
	price, before, after := make([]int64, n), make([]int64, n), make([]int64, n)
	fee, value := rng.Int64N(1000), -short
	for j := range n {
		price[j] = 1 + rng.Int64N(500_000)
		most := 2 + int64(100*size)/int64(n)/price[j]
		before[j] = 1 + rng.Int64N(most)
		after[j] = []int64{0, 1, before[j], 1 + rng.Int64N(most)}[rng.IntN(4)]
		if j == 0 {
			after[j] = most + 1
		}
		value += price[j] * after[j]
		if after[j] != before[j] {
			value += fee
		}
	}
	share := func(cents int64) float64 { return float64(cents) / 100 / (float64(value) / 100) }
	p, x := &model.Problem{Dim: n, Objective: &model.Quadratic{}}, make([]float64, n)
	cash := model.Row{Name: "cash", Lo: 1, Hi: 1}
	for j := range n {
		step := model.Step{Origin: share(price[j] * before[j]), Size: share(price[j])}
		p.Steps, p.Domains = append(p.Steps, step), append(p.Domains, sets.ZeroOr(sets.Interval{Hi: inf}))
		cash.Coef = append(cash.Coef, 1)
		cash.Terms = append(cash.Terms, model.Term{Variable: j, Pieces: []model.Piece{{Lo: step.Origin, Hi: step.Origin}, {Lo: -inf, Hi: inf, Offset: share(fee)}}})
		if after[j] > 0 {
			x[j] = math.FMA(float64(after[j]-before[j]), step.Size, step.Origin)
		}
	}
	p.Rows = []model.Row{cash}
	return p, x
}

func TestCashIsRightToTheCent(t *testing.T) {
	for _, size := range []float64{1e2, 1e4, 1e6, 1e8, 1e10, 1e12} {
		for seed := range uint64(200) {
			for short, want := range map[int64]string{-1: "cash", 0: "", 1: "cash"} {
				p, x := account(rand.New(rand.NewPCG(seed, 1)), size, short)
				if got := violated(t, p, x...); got != want {
					t.Fatalf("size %g, seed %d, %d cents short: the broken rule is %q, want %q", size, seed, short, got, want)
				}
			}
		}
	}
}

func TestStepsHoldExactly(t *testing.T) {
	p := &model.Problem{Dim: 1, Objective: &model.Quadratic{}, Domains: []sets.Domain{sets.ZeroOr(sets.Interval{Hi: 1})}, Steps: []model.Step{{Origin: 0.25, Size: 0.1}}}
	on := math.FMA(3, 0.1, 0.25)
	for x, want := range map[float64]string{on: "", 0: "", math.Nextafter(on, 1): "the step of x[0]", 1: "the step of x[0]", math.FMA(8, 0.1, 0.25): "the domain of x[0]"} {
		if got := violated(t, p, x); got != want {
			t.Errorf("at %v the broken rule is %q, want %q", x, got, want)
		}
	}
}

func TestTheFirstPieceDecides(t *testing.T) {
	terms := []model.Term{{Pieces: []model.Piece{{Lo: 1, Hi: 1, Offset: -1}, {Lo: 0, Hi: 2, Slope: 2, Offset: 1}}}, {Pieces: []model.Piece{{Lo: 2, Hi: 3, Slope: 1}}}}
	for x, want := range map[float64]float64{-1: 0, 0: 1, 1: -1, 1.5: 4, 2: 7, 3: 3, 4: 0} {
		p := &model.Problem{Dim: 1, Objective: &model.Quadratic{}, Terms: terms, Rows: []model.Row{{Terms: terms, Lo: want, Hi: want}}}
		if got, err := p.Verify([]float64{x}); got != want || err != nil {
			t.Errorf("at %v: got %v, %v, want %v", x, got, err, want)
		}
		for _, side := range []float64{want - 1e-7, want + 1e-7} {
			p.Rows[0].Lo, p.Rows[0].Hi = side, side
			if violated(t, p, x) == "" {
				t.Errorf("at %v a row of %v passes for %v", x, want, side)
			}
		}
	}
}

// exactCVaR is the least over v of v + Σ max(0, loss − v)/((1 − confidence)·T), which one of the losses attains.
func exactCVaR(c *model.CVaR, x []float64) float64 {
	rat := func(v float64) *big.Rat { return new(big.Rat).SetFloat64(v) }
	losses := make([]*big.Rat, len(c.Shift))
	for s := range losses {
		losses[s] = rat(c.Shift[s])
		for j, v := range x {
			losses[s].Add(losses[s], new(big.Rat).Mul(rat(v), rat(c.Loss.At(s, j))))
		}
	}
	tail := new(big.Rat).Sub(rat(1), rat(c.Confidence))
	tail.Mul(tail, rat(float64(len(losses))))
	least := math.Inf(1)
	for _, v := range losses {
		sum := new(big.Rat)
		for _, loss := range losses {
			if loss.Cmp(v) > 0 {
				sum.Add(sum, loss).Sub(sum, v)
			}
		}
		value, _ := sum.Quo(sum, tail).Add(sum, v).Float64()
		least = min(least, value)
	}
	return least
}

func TestCVaRAgreesWithExactArithmetic(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 1))
	tenths := func(n int) []float64 { // with ties
		v := make([]float64, n)
		for i := range v {
			v[i] = float64(rng.IntN(7)-3) / 10
		}
		return v
	}
	for range 300 {
		scenarios := 1 + rng.IntN(20)
		c := &model.CVaR{Loss: mat.NewDense(scenarios, 3, tenths(3*scenarios)), Shift: tenths(scenarios), Confidence: []float64{0, 0.5, 0.9, 0.95, 0.999, rng.Float64()}[rng.IntN(6)]}
		x, y, slopes := tenths(3), tenths(3), make([]float64, 3)
		want := exactCVaR(c, x)
		p := &model.Problem{Dim: 3, Objective: &model.Quadratic{Constant: 1}, CVaR: c, Caps: []model.Cap{{Of: c, Max: want + 1e-17}}}
		if got, err := p.Verify(x); err != nil || math.Abs(got-1-want) > 1e-15 {
			t.Fatalf("got %v, %v, want 1 + %v", got, err, want)
		}
		p.Caps[0].Max -= 1e-8
		if violated(t, p, x...) != "cap 0" {
			t.Fatalf("%v passes a lower cap", want)
		}
		tangent, _ := c.Eval(x, slopes)
		for j := range x {
			tangent += slopes[j] * (y[j] - x[j])
		}
		if there := exactCVaR(c, y); tangent > there+1e-15 {
			t.Fatalf("the tangent is %v where the CVaR is %v", tangent, there)
		}
	}
}

func TestCapsAreRelativeToTheirOwnTerms(t *testing.T) {
	for _, unit := range []float64{1e-20, 1, 1e20} {
		for name, q := range map[string]*model.Quadratic{ // each is unit·x², for x near 1
			"Q":        {Q: mat.NewSymDense(2, []float64{2 * unit, 0, 0, 1e9 * unit})},
			"F":        {F: mat.NewDense(1, 2, []float64{math.Sqrt(2 * unit), 1e9})},
			"Diagonal": {Diagonal: []float64{2 * unit, 1e30}},
			"Linear":   {Linear: []float64{2 * unit, 1e30}, Constant: -unit},
		} {
			for _, lift := range []float64{0, 1e6 * unit} { // a constant on both sides excuses next to nothing
				lifted := *q
				lifted.Constant += lift
				p := &model.Problem{Dim: 2, Objective: &model.Quadratic{}, Caps: []model.Cap{{Name: "risk", Of: &lifted, Max: unit + lift}}}
				if near, far := violated(t, p, 1+1e-10, 0), violated(t, p, 1+1e-8, 0); near != "" || far != "risk" {
					t.Errorf("%s in units of %g, lifted by %g: the broken rules are %q and %q", name, unit, lift, near, far)
				}
			}
		}
	}
}

func TestACapOfZeroAllowsOnlyRoundOff(t *testing.T) {
	q := &model.Quadratic{F: mat.NewDense(1, 2, []float64{1, 1}), Target: []float64{0.3}}
	p := &model.Problem{Dim: 2, Objective: &model.Quadratic{}, Caps: []model.Cap{{Of: q}}}
	if near, far := violated(t, p, 0.1, 0.2), violated(t, p, 0.1, 0.2+1e-8); near != "" || far != "cap 0" {
		t.Errorf("the broken rules are %q and %q", near, far)
	}
}

func TestMalformedTermsStepsCapsAndTails(t *testing.T) {
	nan, loss := math.NaN(), mat.NewDense(2, 1, []float64{1, 2})
	piece := func(piece model.Piece) []model.Term { return []model.Term{{Pieces: []model.Piece{{}, piece}}} }
	for want, p := range map[string]model.Problem{
		"Variable of Terms[0] is 1":            {Terms: []model.Term{{Variable: 1}}},
		"row 0: the Variable of Terms[0] is -": {Rows: []model.Row{{Terms: []model.Term{{Variable: -1}}}}},
		"Terms[0].Pieces[1]: the Slope is NaN": {Terms: piece(model.Piece{Slope: nan})},
		"the Offset is +Inf":                   {Terms: piece(model.Piece{Offset: math.Inf(1)})},
		"[1, 0] holds no number":               {Terms: piece(model.Piece{Lo: 1})},
		"[0, NaN] holds no number":             {Terms: piece(model.Piece{Hi: nan})},
		"Steps has 2 entries":                  {Steps: make([]model.Step, 2)},
		"the Size is -1":                       {Steps: []model.Step{{Size: -1}}},
		"step of x[0]: the Origin is NaN":      {Steps: []model.Step{{Origin: nan, Size: 1}}},
		"is Integer too":                       {Steps: []model.Step{{Size: 1}}, Integer: []bool{true}},
		"too fine to tell values near 1e+20":   {Steps: []model.Step{{Size: 1}}, Domains: []sets.Domain{sets.Between(0, 1e20)}},
		"too fine to tell values near 1 ":      {Steps: []model.Step{{Origin: 1, Size: 1e-16}}},
		"cap 0: it has no Of":                  {Caps: []model.Cap{{Of: (*model.Quadratic)(nil)}}},
		"its Of is a model.Func":               {Caps: []model.Cap{{Of: model.Func(func(_, _ []float64) (float64, error) { return 0, nil })}}},
		"risk: the Max is NaN":                 {Caps: []model.Cap{{Name: "risk", Of: &model.Quadratic{}, Max: nan}}},
		"cap 0: Linear has 2 entries":          {Caps: []model.Cap{{Of: &model.Quadratic{Linear: []float64{1, 2}}}}},
		"cap 0: the Confidence is 95":          {Caps: []model.Cap{{Of: &model.CVaR{Loss: loss, Confidence: 95}}}},
		"CVaR: it has no Loss":                 {CVaR: &model.CVaR{}},
		"the Confidence is 1:":                 {CVaR: &model.CVaR{Loss: loss, Confidence: 1}},
		"the Confidence is NaN":                {CVaR: &model.CVaR{Loss: loss, Confidence: nan}},
		"Loss is 1×2":                          {CVaR: &model.CVaR{Loss: loss.T()}},
		"Loss has NaN":                         {CVaR: &model.CVaR{Loss: mat.NewDense(1, 1, []float64{nan})}},
		"Shift has 1 entries":                  {CVaR: &model.CVaR{Loss: loss, Shift: []float64{0}}},
		"give it as Problem.CVaR":              {Objective: &model.CVaR{Loss: loss}},
	} {
		p.Dim = 1
		if p.Objective == nil {
			p.Objective = &model.Quadratic{}
		}
		if err := p.Validate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
