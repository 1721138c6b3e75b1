package regress

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"runtime"
	"slices"
	"time"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/numeric/check"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/memory"
)

// Select returns the best model that it finds of at most spec.K columns. As with
// [ellzero.Solve], an error means misuse, and when ctx ends the best model so far
// is returned. A zero o.Gap means 1e-9, so that Optimal names the best subset
// and not one that is nearly as good.
//
// A logistic fit is Optimal only if branch and bound ends within a budget of
// its own, as large as the search's. That takes a few dozen columns at most, or
// a very small K.
func Select(ctx context.Context, data Data, spec Spec, o ellzero.Options) (_ *Fit, err error) {
	defer memory.Recover(&err)
	began := time.Now()
	if err := spec.checkSize(spec.K); err != nil {
		return nil, err
	}
	d, err := newDesign(ctx, data, spec, threads(o))
	if err != nil {
		return nil, err
	}
	return d.solve(ctx, spec.K, o, began)
}

func threads(o ellzero.Options) int {
	cores := runtime.GOMAXPROCS(0)
	return max(min(cmp.Or(o.Threads, cores), cores), 1)
}

// solve fits at most k columns. Times are counted from began.
func (d *design) solve(ctx context.Context, k int, o ellzero.Options, began time.Time) (*Fit, error) {
	p, unit, setup := d.problem(k), d.target.scale*d.target.scale, time.Since(began)
	paid := func(bound float64) float64 { return unit * d.loss.pay(d.width(k), bound) }
	inCallersTerms := func(e ellzero.Progress) ellzero.Progress {
		return ellzero.Progress{Elapsed: setup + e.Elapsed, Objective: unit * e.Objective, Bound: paid(e.Bound)}
	}
	if report := o.Progress; report != nil {
		o.Progress = func(e ellzero.Progress) { report(inCallersTerms(e)) }
	}
	if o.TimeLimit > 0 {
		o.TimeLimit = max(o.TimeLimit-setup, o.TimeLimit/2)
	}
	o.Gap = cmp.Or(o.Gap, defaultGap)
	r, err := ellzero.Solve(ctx, p, o)
	if err != nil {
		return nil, err
	}
	if r.X == nil { // it was cut short
		r.X, r.Status = d.nearestZero(), ellzero.Feasible
	}
	x := d.loss.refine(r.X)
	if _, err := p.Verify(x); err != nil {
		return nil, fmt.Errorf("the model cannot be evaluated (%w): loosen its bounds", err)
	}
	f := &Fit{Result: *r, K: k, Rows: d.rows, Deviance: unit * d.loss.deviance(x), NullDeviance: unit * d.loss.nullDeviance()}
	f.Objective = (f.Deviance + unit*d.spec.Ridge*kernel.Dot(x[:len(d.used)], x[:len(d.used)])) / 2
	f.Bound, f.FoundAt = min(paid(r.Bound), f.Objective), setup+r.FoundAt
	for i, e := range f.Trace {
		f.Trace[i] = inCallersTerms(e)
	}
	f.Warnings = slices.Concat(d.warnings, r.Warnings)
	if err := d.readModel(f, x); err != nil {
		return nil, err
	}
	d.assess(ctx, f, x)
	if f.Separated && f.Status == ellzero.Optimal { // there is no optimum to attain
		f.Status, f.Stop = ellzero.Feasible, ellzero.StopConverged
	}
	// The solver's tolerance, and what its bound pays for rounding, grow with the
	// coefficients. Where huge ones cancel, the best subset cannot be told from the next.
	s, squared := d.loss.(*squares)
	unpaid := squared && s.least == 0
	if f.Status == ellzero.Optimal && (unpaid && kernel.MaxAbs(x) > hugeCoefficient ||
		f.Objective-f.Bound > o.Gap*f.Objective+roundOffGap*max(f.NullDeviance/2, f.Objective)) {
		f.Status, f.Stop = ellzero.Feasible, ellzero.StopNumerical
		f.Warnings = append(f.Warnings, "the chosen columns are so nearly collinear that round-off prevents a proof, "+
			"and another subset may be better: exclude one of those with huge standardised coefficients, or add a ridge")
	} else if unpaid && f.Stop == ellzero.StopNumerical {
		f.Warnings = append(f.Warnings, "round-off prevents a proof, as it may when some columns determine another: "+
			"exclude that column, or add a small ridge")
	}
	// Where round-off stopped the proof, rounding that was not paid for may matter too.
	if unpaid && f.Stop == ellzero.StopNumerical {
		f.Bound = 0
		for i := range f.Trace {
			f.Trace[i].Bound = min(f.Trace[i].Bound, 0)
		}
	}
	if f.Status == ellzero.Optimal {
		f.Gap = 0 // unless the two differ by more than round-off
	}
	if gap := (f.Objective - f.Bound) / f.Objective; f.Objective > 0 && (f.Status != ellzero.Optimal || gap <= 2*o.Gap) {
		f.Gap = gap
	}
	f.Elapsed = time.Since(began)
	return f, nil
}

// readModel sets the coefficients of f, in the caller's units, from the point x.
func (d *design) readModel(f *Fit, x []float64) error {
	f.Loss, f.X, f.Intercept = d.spec.Loss, make([]float64, len(d.columns)), d.target.mean
	if f.Loss == Logistic && !d.spec.NoIntercept {
		f.Intercept = x[len(d.used)]
	}
	for j, c := range d.columns {
		f.X[j] = c.nearestZero()
	}
	for at, j := range d.used {
		switch c := d.columns[j]; x[at] { // a bound is met exactly in both units
		case 0:
		case d.rules[at].Lo:
			f.X[j] = c.Lo
		case d.rules[at].Hi:
			f.X[j] = c.Hi
		default:
			f.X[j] = c.nearest(x[at] * d.target.scale / c.scale)
		}
	}
	d.centreFactors(f.X)
	for j, c := range d.columns {
		if f.X[j] == 0 {
			continue
		}
		f.Terms = append(f.Terms, Term{c.name, f.X[j], f.X[j] * c.scale})
		if f.Intercept -= f.X[j] * c.mean; !check.IsFinite(f.Intercept) {
			return fmt.Errorf("the coefficient of %q is out of range: change the column's units", c.name)
		}
	}
	return nil
}

// intercepts returns 1, or 0 if the model has none.
func (d *design) intercepts() int {
	if d.spec.NoIntercept {
		return 0
	}
	return 1
}

func (d *design) bic(f *Fit) float64 {
	n, coefficients := float64(d.rows), d.intercepts()
	if f.Terms != nil {
		redundant, _ := d.redundant(f.X)
		coefficients += len(f.Terms) - len(redundant)
	}
	penalty := float64(coefficients) * math.Log(n)
	if f.Loss == Logistic {
		return penalty + f.Deviance
	}
	return penalty + n*math.Log(max(f.Deviance, exactFitTol*cmp.Or(f.NullDeviance, 1))/n)
}

// assess sets the criteria of f, and warns if it fits too well to mean anything.
func (d *design) assess(ctx context.Context, f *Fit, x []float64) {
	f.BIC = d.bic(f)
	f.extendedBIC = f.BIC + 2*d.logSubsets(x)
	if l, ok := d.loss.(*logistic); ok {
		if f.Separated = l.separates(ctx, x); f.Separated {
			f.Warnings = append(f.Warnings, "perfect separation: the chosen columns split the two classes, wholly or but for ties, "+
				"so the size of their coefficients is arbitrary; add a ridge or bounds")
		}
		return
	}
	if d.intercepts()+min(d.width(f.K), len(d.used)) >= d.rows && d.spec.Ridge == 0 {
		f.Warnings = append(f.Warnings, "the model may have as many coefficients as there are rows, enough to fit any target: lower K or add a ridge")
	}
}
