package large

import "github.com/ellzero/ellzero/internal/numeric/lp"

// A graph joins the variables that share a short row, of the constraints or of Q.
// Long rows, such as a shared capacity, say little about which variables belong together.
type graph struct {
	rows  [][]*lp.Row // per variable
	order []int       // all variables, breadth first, a component at a time

	seen  []int // per variable, the last walk that met it
	walks int
}

func newGraph(n int, groups ...[]lp.Row) *graph {
	g := &graph{rows: make([][]*lp.Row, n), seen: make([]int, n)}
	for _, rows := range groups {
		for i := range rows {
			if row := &rows[i]; len(row.Value) <= shortRow {
				for k := range row.Value {
					if j := row.Variable(k); j < n {
						g.rows[j] = append(g.rows[j], row)
					}
				}
			}
		}
	}
	g.walks++
	for j := range n {
		g.order = g.grow(g.order, j, n)
	}
	return g
}

// grow appends the variables nearest to seed that this walk has not met, until the list has the given size.
func (g *graph) grow(list []int, seed, size int) []int {
	meet := func(j int) {
		if j < len(g.seen) && g.seen[j] != g.walks && len(list) < size {
			list, g.seen[j] = append(list, j), g.walks
		}
	}
	next := len(list)
	for meet(seed); next < len(list) && len(list) < size; next++ {
		for _, row := range g.rows[list[next]] {
			for k := range row.Value {
				meet(row.Variable(k))
			}
		}
	}
	return list
}
