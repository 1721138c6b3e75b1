package polish

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/ellzero/ellzero/internal/engine/smooth"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// A Choice is one of the decisions that pick a piece of a Set: a member of a
// union, or which of a switching pair may be nonzero.
type Choice struct {
	Taken, Options int
	// Tied says that the point lies on another option too.
	Tied bool
}

// Choices returns the piece of the Set nearest to x.
func (p *Polisher) Choices(x []float64) []Choice {
	var choices []Choice
	for _, l := range leaves(p.Flat.Set, 0, len(x)) {
		switch s := l.set.(type) {
		case sets.Union:
			nearest, c, least := make([]float64, l.size), Choice{Options: len(s)}, math.Inf(1)
			for i, member := range s {
				member.Project(nearest, l.of(x))
				if distance := floats.Distance(nearest, l.of(x), 2); distance < least {
					c.Taken, c.Tied, least = i, false, distance
				} else if distance == least {
					c.Tied = true
				}
			}
			choices = append(choices, c)
		case sets.Switching:
			nearest := make([]float64, l.size)
			s.Project(nearest, l.of(x))
			for i, v := range nearest[l.size/2:] {
				c := Choice{Options: 2, Tied: v == 0 && nearest[i] == 0}
				if v != 0 {
					c.Taken = 1
				}
				choices = append(choices, c)
			}
		}
	}
	return choices
}

// piece returns the problem with the choices made, and x moved to that piece.
func (p *Polisher) piece(x []float64, choices []Choice) (*model.Problem, []float64) {
	piece, all, x := *p.Flat, leaves(p.Flat.Set, 0, len(x)), slices.Clone(x)
	for i, l := range all {
		switch s := l.set.(type) {
		case sets.Union:
			all[i].set, choices = s[choices[0].Taken], choices[1:]
			if len(piece.Limits) == 0 {
				nearest := make([]float64, l.size)
				all[i].set.Project(nearest, l.of(x))
				if !floats.HasNaN(nearest) {
					copy(l.of(x), nearest)
				}
			}
		case sets.Switching:
			lo, hi, _ := smooth.Bounds(sets.Box(s), l.size)
			pairs := l.size / 2
			for k, c := range choices[:pairs] {
				off := k + pairs*(1-c.Taken)
				lo[off], hi[off] = 0, 0
			}
			all[i].set, choices = sets.Box{Lo: lo, Hi: hi}, choices[pairs:]
		}
	}
	piece.Set = join(all)
	return &piece, x
}
