package portfolio

import (
	"fmt"
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/numeric/check"
	"github.com/ellzero/ellzero/internal/solve/refuse"
	"github.com/ellzero/ellzero/internal/solve/wording"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// concentrationRule owns Concentration.
type concentrationRule struct{}

func (concentrationRule) check(t *terms) error {
	if c := t.Concentration; c != nil && (min(c.Above, c.Total) < 0 || !check.IsFinite(c.Above+c.Total)) {
		return refuse.Setting("concentration", "lets the positions above %s total %s: give finite sizes, 0 or more", wording.Percent(c.Above), wording.Percent(c.Total))
	}
	return nil
}

func (concentrationRule) constraints(t *terms) []*constraint {
	if t.Concentration == nil {
		return nil
	}
	c := *t.Concentration
	impose := func(d *draft) {
		most := max(c.Above, c.Total) // of one position
		d.confine(func(int) sets.Interval { return sets.Interval{Lo: -most, Hi: most} })
		d.last = append(d.last, func() {
			if large := c.terms(d.Domains); large != nil {
				row := d.row("concentration", nil, nil)
				row.Terms, row.Hi = large, c.Total
			}
		})
	}
	advice := func(others subsolver) string {
		best := others(func(p *model.Problem) { p.Terms = c.terms(p.Domains) })
		return advise(best, "The other rules need large positions of at least %s in all.", "The other rules can be met with large positions of %s in all.", percentUp)
	}
	binds := func(x []float64) bool {
		return reached(c.total(x), c.Total, 1) || slices.ContainsFunc(x, func(w float64) bool { return w != 0 && reached(math.Abs(w), c.Above, 0) })
	}
	demand := fmt.Sprintf("put at most %s in positions larger than %s", wording.Percent(c.Total), wording.Percent(c.Above))
	return []*constraint{newConstraint("concentration", demand, impose).withAdvice(advice).bindingIf(binds)}
}

func (concentrationRule) describe(m Mandate, s *summary) {
	if c := m.Concentration; c != nil {
		s.add(onHoldings, "Concentration", "at most %s in positions larger than %s", s.Percent(c.Total), s.Percent(c.Above))
	}
}

func (concentrationRule) restate(*Mandate, *date) {}

// terms sum to the total size of the large positions.
func (c Concentration) terms(domains []sets.Domain) []model.Term {
	var mayBeLarge []int
	for j, domain := range domains {
		if hull := domain.Hull(); max(-hull.Lo, hull.Hi) > c.Above {
			mayBeLarge = append(mayBeLarge, j)
		}
	}
	return sizeTerms(mayBeLarge, c.Above, 1)
}

func (c Concentration) total(x []float64) (sum float64) {
	for _, w := range x {
		if math.Abs(w) > c.Above {
			sum += math.Abs(w)
		}
	}
	return sum
}
