package portfolio

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/ellzero/ellzero/internal/numeric/check"
	"github.com/ellzero/ellzero/internal/solve/refuse"
	"github.com/ellzero/ellzero/internal/solve/wording"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// A Range bounds a figure. A nil end is open.
type Range struct{ Min, Max *float64 }

func (r Range) isSet() bool { return r != Range{} }

func (r Range) interval() sets.Interval {
	return sets.Interval{Lo: valueOr(r.Min, anything.Lo), Hi: valueOr(r.Max, anything.Hi)}
}

func (r Range) words(format func(float64) string) string { return wording.Range(r.Min, r.Max, format) }

// check refuses a range that holds no number. subject opens the complaint, as "has" does.
func (r Range) check(setting, subject string, format func(float64) string) error {
	for _, end := range []*float64{r.Min, r.Max} {
		if end != nil && !check.IsFinite(*end) {
			return refuse.Setting(setting, "%s a limit of %v: give a finite number, or none", subject, *end)
		}
	}
	if in := r.interval(); in.Lo > in.Hi {
		return refuse.Setting(setting, "%s a minimum of %s and a maximum of %s: lower the one or raise the other", subject, format(in.Lo), format(in.Hi))
	}
	return nil
}

// A figure is a function of the weights that a Range can bound.
type figure struct {
	what   string // such as "a net total"
	format func(float64) string
	value  func(x []float64) float64
	unit   float64 // the figure of a typical whole portfolio, which sets its round-off
	// minimise gives p the objective sign·figure.
	minimise func(p *model.Problem, sign float64)
}

// linearFigure is coefᵀx − base.
func linearFigure(what string, format func(float64) string, coef []float64, base float64) figure {
	return figure{
		what: what, format: format, unit: floats.Norm(coef, math.Inf(1)),
		value: func(x []float64) float64 { return floats.Dot(coef, x) - base },
		minimise: func(p *model.Problem, sign float64) {
			p.Objective = &model.Quadratic{Linear: scaled(sign, coef), Constant: -sign * base}
		},
	}
}

// within returns the constraint, which impose states, that the figure lies in r.
// Its advice is the nearest value on the side on which r is out of reach.
func (f figure) within(r Range, setting string, impose func(*draft)) *constraint {
	in := r.interval()
	advice := func(others subsolver) string {
		for _, side := range []struct {
			sign, limit float64
			proved      string
		}{{1, in.Hi, "need %s of at least %s"}, {-1, -in.Lo, "allow %s of at most %s"}} {
			if math.IsInf(side.limit, 1) {
				continue
			}
			best := others(func(p *model.Problem) { f.minimise(p, side.sign) })
			if best.X == nil {
				break
			}
			if best.Objective > side.limit {
				nearest := f.format(0 + side.sign*roundUp(best.Objective))
				return fmt.Sprintf("The other rules "+provedOr(best, side.proved, "can be met with %s of %s")+".", f.what, nearest)
			}
		}
		return ""
	}
	binds := func(x []float64) bool {
		v := f.value(x)
		return reached(v, in.Lo, f.unit) || reached(v, in.Hi, f.unit)
	}
	return newConstraint(setting, "have "+f.what+" of "+r.words(f.format), impose).withAdvice(advice).bindingIf(binds)
}

// narrow keeps the row, less base, within r as well.
func narrow(row *model.Row, r Range, base float64) {
	in := r.interval()
	row.Lo, row.Hi = max(row.Lo, base+in.Lo), min(row.Hi, base+in.Hi)
}

// scaled returns c·v, or nil for nil.
func scaled(c float64, v []float64) []float64 {
	if v == nil {
		return nil
	}
	return floats.ScaleTo(make([]float64, len(v)), c, v)
}
