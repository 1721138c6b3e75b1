package mps

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// writeCard writes a line of free MPS. Short fields stand where fixed MPS has
// them, for the readers that guess which of the two a line is.
func writeCard(out textWriter, kind, first, second, value string) {
	out.put(strings.TrimRight(fmt.Sprintf(" %-2s %-8s  %-8s  %s", kind, first, second, value), " "))
	out.put("\n")
}

func (g *program) writeMPS(out textWriter) {
	fmt.Fprintf(out, "NAME          %s\n", g.name)
	if g.maximize {
		out.put("OBJSENSE\n    MAX\n")
	}
	out.put("ROWS\n")
	writeCard(out, "N", g.objective, "", "")
	for _, r := range g.rows {
		writeCard(out, string(rune(r.sense)), r.name, "", "")
	}
	g.writeMPSColumns(out)
	out.put("RHS\n")
	if g.constant != 0 {
		writeCard(out, "", "RHS", g.objective, spell(-g.constant))
	}
	for _, r := range g.rows {
		if r.rhs != 0 {
			writeCard(out, "", "RHS", r.name, spell(r.rhs))
		}
	}
	out.put("BOUNDS\n")
	for _, c := range g.columns {
		writeMPSBounds(out, c)
	}
	if len(g.exclusions) > 0 {
		out.put("SOS\n")
	}
	for _, set := range g.exclusions {
		writeCard(out, "S1", set.name, "", "")
		for k, j := range set.columns {
			writeCard(out, "", g.columns[j].name, strconv.Itoa(k+1), "")
		}
	}
	if len(g.hessian) > 0 {
		out.put("QUADOBJ\n")
	}
	for _, e := range g.hessian {
		writeCard(out, "", g.columns[e.i].name, g.columns[e.j].name, spell(e.value))
	}
	for _, r := range g.rows {
		g.writeMPSProducts(out, r)
	}
	out.put("ENDATA\n")
}

// writeMPSProducts writes a row's ½xᵀHx. QCMATRIX has both triangles, and is not halved.
func (g *program) writeMPSProducts(out textWriter, r programRow) {
	if len(r.hessian) > 0 {
		fmt.Fprintf(out, "QCMATRIX      %s\n", r.name)
	}
	for _, e := range r.hessian {
		first, second := g.columns[e.i].name, g.columns[e.j].name
		writeCard(out, "", first, second, spell(e.value/2))
		if e.i != e.j {
			writeCard(out, "", second, first, spell(e.value/2))
		}
	}
}

func (g *program) writeMPSColumns(out textWriter) {
	type cell struct {
		row  int
		coef float64
	}
	cells := make([][]cell, len(g.columns))
	for i, r := range g.rows {
		for _, t := range r.terms {
			cells[t.column] = append(cells[t.column], cell{i, t.coef})
		}
	}
	mark := func(word string) { writeCard(out, "", "MARKER", "'MARKER'", fmt.Sprintf("%23s", word)) }
	out.put("COLUMNS\n")
	for j, c := range g.columns {
		if c.integer && (j == 0 || !g.columns[j-1].integer) {
			mark("'INTORG'")
		}
		if c.cost != 0 || len(cells[j]) == 0 {
			writeCard(out, "", c.name, g.objective, spell(c.cost))
		}
		for _, e := range cells[j] {
			writeCard(out, "", c.name, g.rows[e.row].name, spell(e.coef))
		}
		if c.integer && (j+1 == len(g.columns) || !g.columns[j+1].integer) {
			mark("'INTEND'")
		}
	}
}

// writeMPSBounds leaves nothing to the defaults on which readers differ: an
// integer's upper bound, and the lower bound beside a negative upper one.
func writeMPSBounds(out textWriter, c programColumn) {
	bound := func(kind, value string) { writeCard(out, kind, "BOUND", c.name, value) }
	below, above := !math.IsInf(c.lo, 0), !math.IsInf(c.hi, 0)
	switch {
	case c.lo == c.hi:
		bound("FX", spell(c.lo))
		return
	case !below && !above:
		bound("FR", "")
		return
	case !below:
		bound("MI", "")
	case c.lo != 0:
		bound("LO", spell(c.lo))
	}
	if above {
		bound("UP", spell(c.hi))
	} else if c.integer {
		bound("PL", "")
	}
}
