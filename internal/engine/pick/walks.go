package pick

import (
	"math/rand/v2"
	"slices"

	"github.com/ellzero/ellzero/internal/numeric/parallel"
)

const (
	walksPerTurn = 2
	// A cap costs a walk this many stakes for a reach of violation at first, and up to steepest if rules stay broken.
	steep, steepest = 30, 3e4
)

// An outing is one walk: its plan, and then its result.
type outing struct {
	rng   *rand.Rand
	from  *point
	kicks int

	end  *point // nil if it met no point within the limits
	work int64
}

// walk runs a few walks, which share the work, and solves the best point of each.
func (p *Picker) walk(work float64) {
	var outings [walksPerTurn]outing
	for i := range outings {
		outings[i] = p.plan(i == 0)
	}
	parallel.For(p.run.Threads, len(outings), func(i int) {
		o := &outings[i]
		f := p.forecast(o.from)
		w, start := p.open(f, p.choose(f, o.rng), p.steep)
		allowed := float64(w.work) + max(work/walksPerTurn, 2*float64(w.work))
		end := w.walk(start, o.kicks, o.rng, func() bool { return float64(w.work) > allowed || p.run.Cancelled() })
		if end != nil {
			o.end = w.point(o.from, end)
		}
		o.work = w.work
	})
	for _, o := range outings {
		p.spend(o.work)
		if o.end == nil || !(o.end.value < p.worst()) {
			continue
		}
		if o.end.miss < p.nearest.miss {
			p.nearest = o.end
		}
		if o.end.miss > missTolerance && o.end.value < p.best() {
			p.steep = min(2*p.steep, steepest)
		}
		if o.end.miss < hopeless && p.try(o.end) && p.rejected == o.end && o.end.miss <= cleanMiss {
			p.take(o.end) // under a cap that leaves little room, the relaxation can stall where a fit does not
		}
	}
}

// plan chooses where a walk begins. The first of a turn goes on from the best point while that is new.
func (p *Picker) plan(first bool) outing {
	o := outing{rng: p.rand()}
	o.from = p.parent(o.rng)
	switch {
	case first && len(p.elite) > 0 && !p.elite[0].walked:
		o.from = p.elite[0]
	case !first && p.rejected != nil && (len(p.elite) == 0 || o.rng.IntN(4) == 0):
		o.from, p.rejected = p.rejected, nil
	}
	if o.from.walked {
		o.kicks = 1 + o.rng.IntN(mostKicks)
	}
	o.from.walked = true
	return o
}

// point returns the point from which a window was opened, moved to a state.
func (w *window) point(from *point, s *state) *point {
	to := &point{x: slices.Clone(from.x), cell: slices.Clone(from.cell), y: s.y, value: s.merit, miss: s.miss}
	for a, j := range w.index {
		to.x[j], to.cell[j] = s.x[a], s.cell[a]
	}
	return to
}
