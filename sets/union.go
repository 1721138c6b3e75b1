package sets

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

// A Union holds the points that lie in at least one of its members. Of members
// that are equally near, the first is taken.
//
// A member is skipped when a lower bound on its distance shows that it cannot
// be the nearest. A Polyhedron, or a type that embeds one, is at least as far
// as its most violated row. A warm Union also bounds the distance of every
// member by what its last projection on that member showed.
type Union []Set

// Project implements Set.
func (u Union) Project(dst, x []float64) { u.projector(func(s Set) Set { return s }).Project(dst, x) }

// Warm implements Warmer.
func (u Union) Warm() Set { return u.projector(Warm) }

// Check implements Checker.
func (u Union) Check(dim int) error {
	if len(u) == 0 {
		return errors.New("the Union is empty: give at least one member")
	}
	for i, s := range u {
		if err := checkMember(s, dim); err != nil {
			return fmt.Errorf("in member %d: %w", i, err)
		}
	}
	return nil
}

// A bounder is a convex set whose distance has a bound far cheaper than a projection.
type bounder interface{ distanceBound(x []float64) float64 }

// An alternative is a member of a Union with its last projection.
type alternative struct {
	index         int
	set           Set
	bounder       bounder // or nil
	from, nearest []float64
	distance      float64 // between those two
	bound         float64 // on the distance from the current point
}

type unionProjector []*alternative

func (u Union) projector(prepare func(Set) Set) unionProjector {
	p := make(unionProjector, len(u))
	for i, s := range u {
		b, _ := s.(bounder)
		p[i] = &alternative{index: i, set: prepare(s), bounder: b}
	}
	return p
}

// Employ passes the team on to the members that can use one.
func (p unionProjector) Employ(team kernel.Team) {
	for _, a := range p {
		team.Offer(a.set)
	}
}

// Project tries the members in order of their bounds, until one exceeds the least distance.
func (p unionProjector) Project(dst, x []float64) {
	if undefined(dst, x) {
		return
	}
	for _, a := range p {
		a.bound = a.lowerBound(x)
	}
	slices.SortFunc(p, func(a, b *alternative) int { return cmp.Or(cmp.Compare(a.bound, b.bound), a.index-b.index) })
	best := &alternative{distance: math.Inf(1)}
	for _, a := range p {
		if !a.beats(a.bound, best) {
			break
		}
		a.project(x)
		if a.beats(a.distance, best) {
			best = a
		}
	}
	if best.nearest == nil {
		fillNaN(dst)
	}
	copy(dst, best.nearest)
}

// beats reports whether a, at the given distance, would be chosen over best.
func (a *alternative) beats(distance float64, best *alternative) bool {
	return distance < best.distance || distance == best.distance && a.index < best.index
}

func (a *alternative) project(x []float64) {
	a.from = append(a.from[:0], x...)
	a.nearest = append(a.nearest[:0], x...)
	a.set.Project(a.nearest, x)
	a.distance = floats.Distance(a.nearest, x, 2)
}

// lowerBound uses that a distance changes no faster than the point moves, and
// that a convex set lies behind the plane that supports it at a projection.
func (a *alternative) lowerBound(x []float64) float64 {
	bound := 0.0
	if a.bounder != nil {
		bound = a.bounder.distanceBound(x) * (1 - projectionTol)
	}
	if !(a.distance > 0) {
		return bound
	}
	moved := floats.Distance(x, a.from, 2)
	recalled := a.distance - moved
	margin := projectionTol * (floats.Norm(x, 2) + moved + a.distance)
	if a.bounder != nil {
		recalled = 0
		for j, v := range a.nearest {
			recalled += (x[j] - v) * ((a.from[j] - v) / a.distance)
		}
		margin *= 1 + moved/a.distance // the plane's tilt is the less certain, the shorter its normal
	}
	if recalled-margin > bound {
		return recalled - margin
	}
	return bound
}
