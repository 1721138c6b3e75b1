package pick

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/engine/miqp"
	"github.com/ellzero/ellzero/internal/engine/search"
)

const (
	// modelRounds is how many rounds of the support search an inexact model gets.
	modelRounds = 2
	// mostSeeds and mostTried bound the points that go into a search, and those that are solved after a round.
	mostSeeds, mostTried = 3, 4
	// priceNoise is the spread of the logarithm of a cap's price from model to model.
	priceNoise = 0.15
	// modelBlur is the blur of the tails, which varies from model to model.
	modelBlur = 0.6
)

// A scout is the support search on a priced model. Any choice of cells that beats
// a point also beats it in the Lagrangian at that point's multipliers, so that is
// where to look; but the model is not the problem, so each find is solved again.
type scout struct {
	run    *method.Run // of the model
	search *search.Search
	rounds int
}

// scout runs one round of the support search, in about the given work.
func (p *Picker) scout(work float64) {
	if p.scouting == nil || !p.modelIsExact && p.scouting.rounds == modelRounds {
		p.scouting = p.newScout()
	}
	s := p.scouting
	s.run.Effort, s.search.HasFallback = work/method.WorkBudget, len(p.elite) > 0
	before := s.run.Record().Counts
	s.search.Round()
	s.rounds++
	after := s.run.Record().Counts
	p.spend(after.Work - before.Work)
	p.run.Count(method.Counts{Moves: after.Moves - before.Moves})
	tried := 0
	for _, x := range s.search.Points() {
		found := p.pointAt(x, nil)
		if p.try(&found) {
			tried++
		}
		if tried == mostTried {
			return
		}
	}
}

func (p *Picker) newScout() *scout {
	rng := p.rand()
	center := *p.parent(rng)
	center.y = slices.Clone(center.y)
	for c := len(p.problem.Source.Rows); c < len(center.y); c++ {
		if center.y[c] < p.root.y[c] { // a cap that does not bind here may do so next door
			center.y[c] += rng.Float64() * rng.Float64() * (p.root.y[c] - center.y[c])
		}
		center.y[c] *= math.Exp(priceNoise * rng.NormFloat64())
	}
	m := p.pricedModel(p.forecast(&center), modelBlur*math.Exp2(2*rng.Float64()-1))
	compiled := miqp.CompileCells(m.source, m.cells, slices.Clone(p.problem.Limits), p.run.Team())
	n := int64(min(compiled.Dim(), miqp.MaxDense))
	p.spend(n * n * int64(compiled.H.Factor().Cols+64) / 4)

	s := &scout{run: method.NewRun(p.run.Context, m.source, method.Settings{Seed: rng.Uint64(), Threads: p.run.Threads})}
	s.search = search.New(s.run, compiled)
	s.search.Seed(compiled.Scaled(center.x))
	for _, e := range p.elite[:min(len(p.elite), mostSeeds-1)] {
		s.search.Seed(compiled.Scaled(e.x))
	}
	return s
}
