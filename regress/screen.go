package regress

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
	"github.com/ellzero/ellzero/sets"
)

// mostNamed is the number of columns that one warning lists.
const mostNamed = 10

// screen decides which columns are used, and warns of constants and duplicates. It
// leaves a column out only if that cannot change the best objective.
func (d *design) screen(z store) {
	var constant, dropped, kept []string
	originals, inFactor := d.findOriginals(z), map[string]bool{}
	for _, name := range slices.Concat(d.spec.Factors...) {
		inFactor[name] = true
	}
	for j, c := range d.columns {
		switch first := originals[j]; {
		case c.excluded || c.implied:
		case c.scale == 0:
			constant = append(constant, strconv.Quote(c.name))
		case first == j || inFactor[c.name] || inFactor[d.columns[first].name]: // one term need not replace the other
			d.used = append(d.used, j)
		default:
			pair := fmt.Sprintf("%q (of %q)", c.name, d.columns[first].name)
			if d.spec.Ridge == 0 && d.columns[first].absorbs(c.rule, kernel.Dot(z.column(j), z.column(first)) < 0) {
				dropped = append(dropped, pair)
			} else {
				kept, d.used = append(kept, pair), append(d.used, j)
			}
		}
	}
	d.warnOf("constant columns are left out", constant)
	d.warnOf("columns that are duplicates, up to units, are left out", dropped)
	d.warnOf("columns that are duplicates, up to units, stay in because of the ridge or their bounds", kept)
}

func (d *design) warnOf(what string, names []string) {
	if len(names) > mostNamed {
		names = append(names[:mostNamed], fmt.Sprintf("and %d more", len(names)-mostNamed))
	}
	if len(names) > 0 {
		d.warnings = append(d.warnings, what+": "+strings.Join(names, ", "))
	}
}

// absorbs reports whether r's coefficient can always take on that of a duplicate,
// whose column may be the opposite of its own.
func (r rule) absorbs(duplicate rule, opposite bool) bool {
	if opposite {
		duplicate.Interval = sets.Interval{Lo: -duplicate.Hi, Hi: -duplicate.Lo}
	}
	return r.nearest(0) == 0 && duplicate.allows(0) &&
		(duplicate.Hi <= 0 || math.IsInf(r.Hi, 1)) && (duplicate.Lo >= 0 || math.IsInf(r.Lo, -1))
}

// newProbe returns a random direction on which duplicates have projections within duplicateTol.
func newProbe(rows int) []float64 {
	rng, probe := rand.New(rand.NewPCG(1, 1)), make([]float64, rows)
	for i := range probe {
		probe[i] = (2*rng.Float64() - 1) / float64(rows)
	}
	return probe
}

// findOriginals returns for each column the first that equals it up to sign,
// with forced columns before others. Only columns with like keys are compared.
func (d *design) findOriginals(z store) []int {
	originals := make([]int, len(d.columns))
	var order []int
	for j, c := range d.columns {
		if c.scale > 0 && !c.implied {
			order = append(order, j)
		}
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(d.columns[a].key, d.columns[b].key) })
	for len(order) > 0 {
		end := 1
		for end < len(order) && d.columns[order[end]].key-d.columns[order[end-1]].key <= duplicateTol {
			end++
		}
		slices.SortFunc(order[:end], func(a, b int) int { return cmp.Compare(d.precedence(a), d.precedence(b)) })
		var distinct []int
		for _, j := range order[:end] {
			at := slices.IndexFunc(distinct, func(first int) bool { return d.duplicates(z, first, j) })
			if at < 0 {
				at, distinct = len(distinct), append(distinct, j)
			}
			originals[j] = distinct[at]
		}
		order = order[end:]
	}
	return originals
}

func (d *design) precedence(j int) int {
	if d.columns[j].forced {
		return j - len(d.columns)
	}
	return j
}

// duplicates reports whether two columns differ by no more than the round-off of a change of units.
func (d *design) duplicates(z store, i, j int) bool {
	a, b := z.column(i), z.column(j)
	sign := math.Copysign(1, kernel.Dot(a, b))
	offset := math.Abs(d.columns[i].mean)/d.columns[i].scale + math.Abs(d.columns[j].mean)/d.columns[j].scale
	tolerance := min(duplicateTol, unitsTol*(offset+kernel.MaxAbs(a)))
	return floats.EqualFunc(a, b, func(u, v float64) bool { return math.Abs(u-sign*v) <= tolerance })
}
