package mps

import (
	"fmt"
	"math"
	"strconv"
)

const lpLineWidth = 100

var lpSenses = map[byte]string{'L': "<=", 'G': ">=", 'E': "="}

// An lpPrinter breaks statements into lines that every reader can hold.
type lpPrinter struct {
	out   textWriter
	width int
}

func (p *lpPrinter) put(text string) {
	if p.width > 0 && p.width+len(text) >= lpLineWidth {
		p.out.put("\n  ")
		p.width = 2
	}
	p.out.put(" ")
	p.out.put(text)
	p.width += 1 + len(text)
}

func (p *lpPrinter) term(coef float64, name string) {
	sign := "+ "
	if coef < 0 {
		sign = "- "
	}
	if name == "" {
		p.put(sign + spell(math.Abs(coef)))
	} else {
		p.put(sign + spell(math.Abs(coef)) + " " + name)
	}
}

func (p *lpPrinter) endLine() {
	p.out.put("\n")
	p.width = 0
}

func (g *program) writeLP(out textWriter) {
	p := &lpPrinter{out: out}
	g.writeLPObjective(p)
	out.put("Subject To\n")
	for _, r := range g.rows {
		p.put(r.name + ":")
		for _, t := range r.terms {
			p.term(t.coef, g.columns[t.column].name)
		}
		if len(r.hessian) > 0 {
			g.writeLPProducts(p, r.hessian, 0.5, "]") // a row's bracket is not halved
		} else if len(r.terms) == 0 {
			p.term(0, g.columns[0].name)
		}
		p.put(lpSenses[r.sense] + " " + spell(r.rhs))
		p.endLine()
	}
	out.put("Bounds\n")
	for _, c := range g.columns {
		if bounds := spellLPBounds(c); bounds != "" && !c.isBinary() {
			fmt.Fprintln(out, "", bounds)
		}
	}
	g.writeLPList(p, "Generals", func(c programColumn) bool { return c.integer && !c.isBinary() })
	g.writeLPList(p, "Binaries", programColumn.isBinary)
	if len(g.exclusions) > 0 {
		out.put("SOS\n")
	}
	for _, set := range g.exclusions {
		p.put(set.name + ": S1::")
		for k, j := range set.columns {
			p.put(g.columns[j].name + ":" + strconv.Itoa(k+1))
		}
		p.endLine()
	}
	out.put("End\n")
}

// writeLPObjective names every column, since readers number them as they appear.
func (g *program) writeLPObjective(p *lpPrinter) {
	if g.maximize {
		p.out.put("Maximize\n")
	} else {
		p.out.put("Minimize\n")
	}
	p.put(g.objective + ":")
	for _, c := range g.columns {
		p.term(c.cost, c.name)
	}
	if len(g.hessian) > 0 {
		g.writeLPProducts(p, g.hessian, 1, "] / 2")
	}
	if g.constant != 0 {
		p.term(g.constant, "")
	}
	p.endLine()
}

// writeLPProducts writes factor·xᵀHx in a bracket.
func (g *program) writeLPProducts(p *lpPrinter, h []hessianEntry, factor float64, closing string) {
	p.put("+ [")
	for _, e := range h {
		if e.i == e.j {
			p.term(factor*e.value, g.columns[e.i].name+"^2")
		} else {
			p.term(2*factor*e.value, g.columns[e.i].name+" * "+g.columns[e.j].name)
		}
	}
	p.put(closing)
}

func (c programColumn) isBinary() bool { return c.integer && c.lo == 0 && c.hi == 1 }

// spellLPBounds returns nothing for the default, x ≥ 0.
func spellLPBounds(c programColumn) string {
	switch below, above := !math.IsInf(c.lo, 0), !math.IsInf(c.hi, 0); {
	case c.lo == c.hi:
		return c.name + " = " + spell(c.lo)
	case below && above:
		return spell(c.lo) + " <= " + c.name + " <= " + spell(c.hi)
	case above:
		return "-inf <= " + c.name + " <= " + spell(c.hi)
	case !below:
		return c.name + " free"
	case c.lo != 0:
		return c.name + " >= " + spell(c.lo)
	}
	return ""
}

func (g *program) writeLPList(p *lpPrinter, heading string, belongs func(programColumn) bool) {
	for _, c := range g.columns {
		if !belongs(c) {
			continue
		}
		if p.width == 0 {
			fmt.Fprintln(p.out, heading)
		}
		p.put(c.name)
	}
	if p.width > 0 {
		p.endLine()
	}
}
