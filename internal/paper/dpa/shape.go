package dpa

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/internal/numeric/order"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// A shape is what the method needs of a problem besides its rows, in the
// problem's units. Variables outside the limit may lie in any finite box.
type shape struct {
	cost     []float64
	constant float64
	box      []sets.Interval
	counted  []int // the variables under the limit; each has the box [0, l], l > 0
	r        int
}

// recognise returns the shape of a linear program with at most one limit, or
// says why the method does not fit it.
func recognise(p *model.Problem) (*shape, error) {
	q := p.Objective.(*model.Quadratic)
	s := &shape{cost: q.Linear, constant: q.Constant}
	if s.cost == nil {
		s.cost = make([]float64, p.Dim)
	}
	if err := s.readBoxes(p); err != nil {
		return nil, err
	}
	if len(p.Limits) == 0 {
		return s, nil
	}
	return s, s.readLimit(p, &p.Limits[0])
}

func (s *shape) readBoxes(p *model.Problem) error {
	s.box = make([]sets.Interval, p.Dim)
	for j := range s.box {
		s.box[j] = p.Domain(j).Hull()
		if d := p.Domain(j); len(d) > 1 && !slices.Contains(d, s.box[j]) {
			return fmt.Errorf("it needs one interval for each variable, and %s has several", p.Name(j))
		}
		if math.IsInf(s.box[j].Lo, -1) {
			return fmt.Errorf("it needs finite bounds, and %s has no lower bound", p.Name(j))
		}
	}
	open := func(box sets.Interval) bool { return math.IsInf(box.Hi, 1) }
	if slices.ContainsFunc(s.box, open) {
		s.implyUpperBounds(p)
	}
	if j := slices.IndexFunc(s.box, open); j >= 0 {
		return fmt.Errorf("it needs finite bounds, and %s has no upper bound, given or implied by one row", p.Name(j))
	}
	return nil
}

// implyUpperBounds gives each variable without an upper bound the least that a
// single row implies, as a budget does for its weights.
func (s *shape) implyUpperBounds(p *model.Problem) {
	given := slices.Clone(s.box)
	imply := func(row *model.Row, sign, side float64) { // from sign·row ≤ side
		room, size := side, math.Abs(side)
		for k, a := range row.Coef {
			if a != 0 {
				box := given[row.Variable(k)]
				least := min(sign*a*box.Lo, sign*a*box.Hi)
				room, size = room-least, size+math.Abs(least)
			}
		}
		room = max(0, room+roundOff(len(row.Coef))*size)
		for k, a := range row.Coef {
			if j := row.Variable(k); sign*a > 0 && math.IsInf(given[j].Hi, 1) && room < math.Inf(1) {
				s.box[j].Hi = min(s.box[j].Hi, given[j].Lo+room/(sign*a))
			}
		}
	}
	for i := range p.Rows {
		imply(&p.Rows[i], 1, p.Rows[i].Hi)
		imply(&p.Rows[i], -1, -p.Rows[i].Lo)
	}
}

func (s *shape) readLimit(p *model.Problem, limit *model.Limit) error {
	if limit.Min > 0 || kernel.MaxAbs(limit.Center) > 0 {
		return errors.New("it takes no minimum count and no limit about a center")
	}
	index := limit.Index
	if index == nil {
		index = order.UpTo(p.Dim)
	}
	for _, j := range index {
		switch box := &s.box[j]; {
		case box.Lo != 0:
			return fmt.Errorf("it needs a lower bound of 0 on each variable under the limit, and %s has %g", p.Name(j), box.Lo)
		case limit.Max == 0:
			box.Hi = 0
		case box.Hi > 0:
			s.counted = append(s.counted, j)
		}
	}
	s.r = min(limit.Max, len(s.counted))
	return nil
}

// reach returns the largest size of a member of the box.
func reach(box sets.Interval) float64 { return max(-box.Lo, box.Hi) }
