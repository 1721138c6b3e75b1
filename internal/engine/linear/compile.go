package linear

import (
	"math"
	"slices"

	"github.com/ellzero/ellzero/internal/engine/cell"
	"github.com/ellzero/ellzero/internal/engine/implied"
	"github.com/ellzero/ellzero/internal/engine/proof"
	"github.com/ellzero/ellzero/internal/numeric/order"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// An anchor is a variable and a value from which it is measured.
type anchor struct {
	j      int
	center float64
}

type compiler struct {
	*program
	indicatorOf, absolutes map[anchor]int
}

// compile returns a program that is incomplete if stop has returned true.
func compile(source *model.Problem, stop func() bool) *program {
	q := source.Objective.(*model.Quadratic)
	c := compiler{program: &program{source: source, constant: q.Constant}, indicatorOf: map[anchor]int{}, absolutes: map[anchor]int{}}
	cells, _ := cell.DescribePlain(source)
	for j := range cells {
		c.addColumn(order.At(q.Linear, j), newDomain(cells[j], source.IsInteger(j)))
	}
	c.least, c.most = slices.Clone(c.lo), slices.Clone(c.hi)
	if cell.Branches(source) {
		c.least, c.most = implied.Bounds(source, stop)
	}
	for _, row := range source.Rows {
		c.addRow(row)
	}
	c.eachAbsolute(cell.L1Penalty(source), func(t int, weight float64) { c.cost[t] += weight })
	for j, cost := range source.Costs {
		if cost > 0 {
			z := c.addIndicator(anchor{j, 0})
			c.cost[z] += cost
		}
	}
	for _, l := range source.Limits {
		if stop() {
			return c.program
		}
		c.addLimit(l)
	}
	for i := range source.Rows {
		c.addCover(&source.Rows[i])
	}
	c.index(stop)
	c.granularity = c.findGranularity()
	return c.program
}

func (c *compiler) addColumn(cost float64, d domain) int {
	c.cost, c.domains = append(c.cost, cost), append(c.domains, d)
	c.lo, c.hi = append(c.lo, d.ceil(-inf)), append(c.hi, d.floor(inf))
	return len(c.cost) - 1
}

// addReach records the range of the latest column.
func (c *compiler) addReach(least, most float64) {
	c.least, c.most = append(c.least, least), append(c.most, most)
}

func difference(a, b float64) proof.Ball { return proof.Exact(a).Add(proof.Exact(-b)) }

func (c *compiler) addRow(row model.Row) {
	if abs := row.Abs; abs != nil {
		index := make([]int, len(row.Coef))
		for k := range index {
			index[k] = row.Variable(k)
		}
		row.Index, row.Coef, row.Abs = index, slices.Clone(row.Coef), nil
		c.eachAbsolute(abs, func(t int, weight float64) { row.Index, row.Coef = append(row.Index, t), append(row.Coef, weight) })
	}
	c.rows = append(c.rows, row)
}

// addPair adds the row lo ≤ x[j] + a·x[k] ≤ hi.
func (c *compiler) addPair(j int, a float64, k int, lo, hi float64) {
	c.rows = append(c.rows, model.Row{Index: []int{j, k}, Coef: []float64{1, a}, Lo: lo, Hi: hi})
}

// eachAbsolute visits, for each term of g, a column t ≥ |x − center|.
func (c *compiler) eachAbsolute(g *sets.L1, visit func(t int, weight float64)) {
	if g == nil {
		return
	}
	for j, weight := range g.Weights {
		if weight == 0 {
			continue
		}
		at := anchor{j, order.At(g.Center, j)}
		t, known := c.absolutes[at]
		if !known {
			t = c.addColumn(0, domain{parts: sets.Between(0, inf)})
			c.addPair(j, -1, t, -inf, at.center)
			c.addPair(j, 1, t, at.center, inf)
			c.absolutes[at] = t
			c.addReach(0, max(difference(c.most[j], at.center).Hi(), difference(at.center, c.least[j]).Hi()))
		}
		visit(t, weight)
	}
}

// addIndicator returns the column z of an indicator. With a and b the ends of what x
// can be away from its center c, the convex hull of the two cases is
// (a−c)z ≤ x−c ≤ (b−c)z. The coefficients are rounded outwards, and an end
// that is infinite gives no row.
func (c *compiler) addIndicator(at anchor) int {
	if z, known := c.indicatorOf[at]; known {
		return z
	}
	d, center := &c.domains[at.j], at.center
	ind := indicator{x: at.j, center: center, isolated: d.isolates(center), span: 1}
	least, most := c.least[at.j], c.most[at.j]
	a, b := d.ceil(least-clearance*math.Abs(least-center)), d.floor(most+clearance*math.Abs(most-center))
	if ind.isolated {
		a, b = d.exclude(center, a, b)
	}
	ind.z = c.addColumn(0, domain{parts: sets.Between(0, 1), whole: true})
	if a > b {
		c.hi[ind.z] = 0
	}
	c.addReach(0, 1)
	if span := max(b-center, center-a); span > model.Tolerance*math.Abs(center) && span < maxSpan {
		ind.span = span
	}
	// An end that round-off has left beside the center would give a row of no use.
	usable := func(end float64) bool {
		distance := math.Abs(end - center)
		return a <= b && distance < maxSpan && distance > model.Tolerance*max(math.Abs(center), ind.span)
	}
	if usable(a) {
		if center == 0 && c.hi[ind.x] == 0 {
			c.variableBounds = append(c.variableBounds, variableBound{ind.x, ind.z, len(c.rows), a})
		}
		c.addPair(ind.x, difference(center, a).Hi(), ind.z, center, inf)
	}
	if usable(b) {
		if center == 0 && c.lo[ind.x] == 0 {
			c.variableBounds = append(c.variableBounds, variableBound{ind.x, ind.z, len(c.rows), b})
		}
		c.addPair(ind.x, difference(center, b).Lo(), ind.z, -inf, center)
	}
	c.indicators, c.indicatorOf[at] = append(c.indicators, ind), ind.z
	return ind.z
}

func (c *compiler) addLimit(l model.Limit) {
	members := order.OrAll(l.Index, c.source.Dim)
	if l.Min == 0 && l.Max >= len(members) {
		return
	}
	row := model.Row{Index: []int{}, Lo: -inf, Hi: inf}
	if l.Min > 0 {
		row.Lo = float64(l.Min)
	}
	if l.Max < len(members) {
		row.Hi = float64(l.Max)
	}
	for _, j := range members {
		row.Index, row.Coef = append(row.Index, c.addIndicator(anchor{j, order.At(l.Center, j)})), append(row.Coef, 1)
	}
	c.countRows, c.rows = append(c.countRows, len(c.rows)), append(c.rows, row)
}

// addCover adds, for a row that zero does not meet and whose variables all
// have indicators, that enough of them are on. Only a row of few variables says much.
func (c *compiler) addCover(row *model.Row) {
	sign, need := 1.0, row.Lo
	if row.Hi < 0 {
		sign, need = -1, -row.Hi
	}
	if need <= 0 || row.Abs != nil {
		return
	}
	cover, most := model.Row{Hi: inf}, 0.0
	for k, a := range row.Coef {
		if a != 0 {
			j := row.Variable(k)
			z, found := c.indicatorOf[anchor{j, 0}]
			if !found || 2*len(cover.Index) >= len(c.indicators) {
				return
			}
			cover.Index, cover.Coef = append(cover.Index, z), append(cover.Coef, 1)
			most = max(most, sign*a*c.least[j], sign*a*c.most[j])
		}
	}
	cover.Lo = max(1, math.Ceil(need/most-ceilTolerance))
	if most > 0 {
		c.countRows, c.rows = append(c.countRows, len(c.rows)), append(c.rows, cover)
	}
}
