package sca

import (
	"context"
	"math"
	"testing"

	"github.com/ellzero/ellzero/sets"
)

func (w majorant) at(x float64) float64 { return w.abs*math.Abs(x) + w.linear*x + w.constant }

// surrogates returns each method's surrogate with its default parameters.
func surrogates(start []float64, k int) map[string]surrogate {
	defaults := newRun(context.Background(), nil, nil).ReadParams()
	return map[string]surrogate{
		"sca":       readCapped(true)(defaults)(start, k),
		"sca-basic": readCapped(false)(defaults)(start, k),
		"sca-lp":    readPower(defaults)(start, k),
		"sca-exp":   readExponential(defaults)(start, k),
	}
}

func TestMajorantsTouchThePapersFunctionsFromAbove(t *testing.T) {
	start := []float64{0.25, -0.75, 0}
	capped := func(j int, x float64) float64 { return min(1, math.Abs(x)/[]float64{0.25, 0.25, 0.75}[j]) }
	truth := map[string]func(int, float64) float64{
		"sca": capped, "sca-basic": capped,
		"sca-lp":  func(_ int, x float64) float64 { return math.Sqrt(math.Abs(x)) },
		"sca-exp": func(_ int, x float64) float64 { return 1 - math.Exp(-100*math.Abs(x)) },
	}
	points := []float64{-1, -0.75, -0.25, -0.01, 0, 1e-4, 0.1, 0.25, 0.5, 0.75, 1}
	for name, psi := range surrogates(start, 2) {
		tolerance := 1e-12
		if name == "sca-lp" {
			tolerance = 1.1e-3 // the root of the smoothing
		}
		for j := range start {
			for _, y := range points {
				w := psi(j, y)
				if want := truth[name](j, y); math.Abs(w.at(y)-want) > tolerance {
					t.Errorf("%s: ψ%d(%g) = %g, want %g", name, j, y, w.at(y), want)
				}
				for _, x := range points {
					if w.at(x) < psi(j, x).at(x)-1e-12 {
						t.Errorf("%s: the majorant of ψ%d at %g is below it at %g", name, j, y, x)
					}
					if within := (sets.Domain{w.cut}).Contains(x); within != (name != "sca" || w.at(x) <= 1+1e-12) {
						t.Errorf("%s: the cut %v of ψ%d at %g is wrong about %g", name, w.cut, j, y, x)
					}
				}
			}
		}
	}
}
