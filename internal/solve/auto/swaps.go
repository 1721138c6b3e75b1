package auto

import (
	"math/rand/v2"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/engine/miqp"
	"github.com/ellzero/ellzero/internal/engine/search"
	"github.com/ellzero/ellzero/internal/engine/smooth"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// swaps ask the support search for the best pattern of the point's quadratic
// model, and for the best without each of some of its cells. The model is only
// right nearby, so the second best by it is often the best.
func (e *explorer) swaps(at *local) []task {
	rng := e.rand()
	window := e.window(at, rng)
	if len(window) == 0 {
		return nil
	}
	quadratic, err := e.model(at, window)
	e.charge(0, err)
	if quadratic == nil {
		return nil
	}
	bans := e.bannable(window, quadratic.Start)
	rng.Shuffle(len(bans), func(a, b int) { bans[a], bans[b] = bans[b], bans[a] })
	var tasks []task
	for _, ban := range slices.Concat([]int{-1}, bans[:min(len(bans), maxBans)]) {
		tasks = append(tasks, func(rng *rand.Rand) proposal { return e.swap(*quadratic, window, ban, rng) })
	}
	return tasks
}

// bannable returns the places in the window of the variables that x has in an
// interval, or at a point other than zero, and that could do without it.
func (e *explorer) bannable(window []int, x []float64) []int {
	var places []int
	for i, j := range window {
		cells := e.cells.Cells[j]
		taken := &cells[e.cells.Nearest(j, x[i])]
		inside := func(c miqp.Cell) bool { return !c.IsPoint() && c.Clamp(taken.Lo) == taken.Lo }
		if len(cells) > 1 && !taken.IsZero() && (!taken.IsPoint() || !slices.ContainsFunc(cells, inside)) {
			places = append(places, i)
		}
	}
	return places
}

// swap searches the model with one variable, unless ban is −1, kept out of its
// cell. While the answer is a pattern already seen, it bans more.
func (e *explorer) swap(quadratic model.Problem, window []int, ban int, rng *rand.Rand) (p proposal) {
	const tries = 3
	domains := make([]sets.Domain, len(window))
	copy(domains, quadratic.Domains)
	quadratic.Domains = domains
	for x, try := quadratic.Start, 0; try < tries && !e.run.Cancelled(); try++ {
		if ban >= 0 {
			domains[ban] = e.without(window[ban], x[ban])
		}
		inner := method.NewRun(e.run.Context, &quadratic, method.Settings{Seed: rng.Uint64(), Threads: 1, Effort: 1})
		s := search.New(inner, miqp.Compile(&quadratic, inner.Team()))
		s.Round()
		record := inner.Record()
		e.run.Count(method.Counts{Moves: record.Counts.Moves})
		p.work += s.Work + int64(100*len(window)*len(window))
		if record.X == nil {
			break
		}
		x = record.X
		if full := smooth.NewEmbedding(e.problem.Dim, window).Full(x); !e.seen[e.pattern(full, e.polisher.Choices(full))] {
			p.x = full
			break
		}
		places := e.bannable(window, x)
		if len(places) == 0 {
			break
		}
		ban = places[rng.IntN(len(places))]
	}
	return p
}

// without returns the domain of variable j less the cell of x.
func (e *explorer) without(j int, x float64) sets.Domain {
	var domain sets.Domain
	for i, c := range e.cells.Cells[j] {
		if i != e.cells.Nearest(j, x) {
			domain = append(domain, sets.Interval{Lo: c.Lo, Hi: c.Hi})
		}
	}
	return domain
}
