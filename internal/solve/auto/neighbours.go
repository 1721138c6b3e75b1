package auto

import (
	"math/rand/v2"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/polish"
	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

const (
	// maxFlips and maxBans limit the neighbours of each kind in one round.
	maxFlips = 64
	maxBans  = 10
)

// neighbours returns the tasks that look for patterns near that of a point.
func (e *explorer) neighbours(at *local) []task {
	var tasks []task
	if e.discrete {
		tasks = e.swaps(at)
	}
	if e.problem.Set != nil {
		tasks = slices.Concat(tasks, e.flips(at), e.perturbations(at))
	}
	return tasks
}

// flips change one choice of the piece of the Set, first those where the point is on both sides.
func (e *explorer) flips(at *local) []task {
	choices := e.polisher.Choices(at.X)
	var tied, other []task
	for _, i := range e.rand().Perm(len(choices)) {
		for option := range choices[i].Options {
			if option == choices[i].Taken {
				continue
			}
			flip := func(*rand.Rand) proposal {
				flipped := slices.Clone(choices)
				flipped[i] = polish.Choice{Taken: option, Options: choices[i].Options}
				return proposal{x: at.X, choices: flipped}
			}
			if choices[i].Tied {
				tied = append(tied, flip)
			} else {
				other = append(other, flip)
			}
		}
	}
	tasks := slices.Concat(tied, other)
	return tasks[:min(len(tasks), max(maxFlips, slices.MaxFunc(append(choices, polish.Choice{}), byOptions).Options))]
}

func byOptions(a, b polish.Choice) int { return a.Options - b.Options }

// perturbations take long projected steps down the Lagrangian, which can make many
// changes at once and need nothing of the Set but its projection.
func (e *explorer) perturbations(at *local) []task {
	grad := make([]float64, len(at.X))
	if e.reducedGradient(grad, at.X, at) != nil || kernel.MaxAbs(grad) == 0 {
		return nil
	}
	var tasks []task
	for _, length := range []float64{0.2, 0.7, 2} {
		tasks = append(tasks, func(*rand.Rand) proposal {
			x := slices.Clone(at.X)
			kernel.Axpy(-length*kernel.MaxAbs(x)/kernel.MaxAbs(grad), grad, x)
			e.problem.Set.Project(x, x)
			return proposal{x: e.round(x), again: len(e.polisher.Choices(x)) == 0}
		})
	}
	return tasks
}
