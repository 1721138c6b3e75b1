package forecast

import (
	"testing"

	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/engine/miqp"
	"github.com/ellzero/ellzero/model"
)

func TestAFlatBoundFarBelowLosesItsShareSoonButNotItsTurn(t *testing.T) {
	const searched = 1e10
	for constant, hopeless := range map[float64]bool{0: true, 1: false} { // the gaps are 100% and 50%
		p := &model.Problem{Dim: 1, Objective: &model.Quadratic{Diagonal: []float64{2}, Constant: constant}}
		run := method.NewRun(t.Context(), p, method.Settings{Threads: 1, Gap: 1e-4})
		run.Offer([]float64{1}, nil)
		compiled := miqp.Compile(p, run.Team())
		run.RaiseBound(compiled.Checked().Floor().Scaled(compiled.Unit))
		f := New(run)
		f.Observe(trial/2, 1, true)
		f.Observe(trial, 3, true)
		if share := f.Allowance(searched, 0) / searched; (share <= leastShare) != hopeless || !f.WorthGoingOn(searched) {
			t.Errorf("at the bound %v the share is %v, and going on is %v", run.Record().Bound, share, f.WorthGoingOn(searched))
		}
	}
}
