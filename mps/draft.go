package mps

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/ellzero/ellzero/internal/numeric/memory"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// A draft collects what either reader finds, and makes a Model of it. Its
// names are parts of the file's text until then.
type draft struct {
	name, objectiveName string
	maximize            bool
	constant            float64
	products            []hessianTerm

	variables []draftVariable
	indexOf   map[string]int
	rows      []model.Row
	sos       []model.Limit

	rowProducts map[int][]hessianTerm // by row

	doubts []doubt
}

type draftVariable struct {
	name          string
	cost, lo, hi  float64
	integer, semi bool
	hasLo, hasHi  bool // the file gives that bound
	line          int  // of its last bound, or else where it first appears
}

func (v *draftVariable) setLo(lo float64) { v.lo, v.hasLo = asBound(lo), true }
func (v *draftVariable) setHi(hi float64) { v.hi, v.hasHi = asBound(hi), true }

// variable returns the index of a variable, which is added if it is new.
func (d *draft) variable(name string, line int) (int, error) {
	if j, ok := d.indexOf[name]; ok {
		return j, nil
	}
	if len(d.variables) == maxVariables {
		return 0, pastLimit("variables", maxVariables)
	}
	if err := d.checkMemory(); err != nil {
		return 0, err
	}
	if d.indexOf == nil {
		d.indexOf = map[string]int{}
	}
	d.indexOf[name] = len(d.variables)
	d.variables = append(d.variables, draftVariable{name: name, hi: math.Inf(1), line: line})
	return len(d.variables) - 1, nil
}

func (d *draft) addRow(row model.Row) error {
	if len(d.rows) == maxRows {
		return pastLimit("rows", maxRows)
	}
	d.rows = append(d.rows, row)
	return d.checkMemory()
}

func (d *draft) checkMemory() error {
	return memory.Check(itemBytes * int64(len(d.variables)+len(d.rows)))
}

// openSet begins a special ordered set of a kind such as S1.
func (d *draft) openSet(kind, name string) error {
	switch strings.ToUpper(kind) {
	case "S1":
	case "S2":
		return errSOS2
	default:
		return unsupported{"special ordered sets of type " + excerpt(kind), useGeneralSolver}
	}
	if name == "" {
		name = fmt.Sprintf("sos%d", len(d.sos)+1)
	}
	d.sos = append(d.sos, model.Limit{Name: name, Max: 1})
	return nil
}

func (d *draft) addMember(j int) error {
	if len(d.sos) == 0 {
		return errors.New("a member comes before any set; begin the set with S1")
	}
	set := &d.sos[len(d.sos)-1]
	set.Index = append(set.Index, j)
	return nil
}

// A doubt is a warning, with the number of further places to which it applies.
type doubt struct {
	format, text string
	more         int
}

// warn notes a doubt about the named thing. Only the first of a kind is spelt out.
func (d *draft) warn(line int, format, name string) {
	for i := range d.doubts {
		if d.doubts[i].format == format {
			d.doubts[i].more++
			return
		}
	}
	d.doubts = append(d.doubts, doubt{format: format, text: fmt.Sprintf("line %d: "+format, line, excerpt(name))})
}

// finish makes the model. It keeps no part of text, the file's content.
func (d *draft) finish(text string) (*Model, error) {
	n := len(d.variables)
	if n == 0 {
		return nil, errors.New("the model has no variables; check that the whole of it was written")
	}
	own := strings.Clone
	if !utf8.ValidString(text) {
		own = fromLatin1
	}
	m := &Model{Name: own(d.name), ObjectiveName: own(d.objectiveName), Maximize: d.maximize}
	objective := &model.Quadratic{Linear: make([]float64, n), Constant: m.Stated(d.constant)}
	for i, term := range d.products {
		d.products[i].value = m.Stated(term.value)
		if i == 0 || int(term.line) < m.QuadraticLine {
			m.QuadraticLine = int(term.line)
		}
	}
	setHessian(objective, n, d.products)
	p := &model.Problem{Dim: n, Objective: objective, Names: make([]string, n), Domains: make([]sets.Domain, n)}
	for j := range d.variables {
		v := &d.variables[j]
		if math.IsInf(v.lo, 1) || math.IsInf(v.hi, -1) {
			return nil, atLine(v.line, fmt.Errorf("%s must lie between %g and %g, which no number does; check the signs", excerpt(v.name), v.lo, v.hi))
		}
		p.Names[j], p.Domains[j], objective.Linear[j] = own(v.name), d.domain(j), m.Stated(v.cost)
		if v.integer {
			if p.Integer == nil {
				p.Integer = make([]bool, n)
			}
			p.Integer[j] = true
		}
	}
	for i := range d.rows {
		d.rows[i].Name = own(d.rows[i].Name)
	}
	var err error
	if p.Rows, p.Caps, err = d.splitRows(); err != nil {
		return nil, err
	}
	for _, set := range d.sos {
		slices.Sort(set.Index)
		if len(set.Index) > 0 { // a nil Index would mean all variables
			p.Limits = append(p.Limits, model.Limit{Name: own(set.Name), Index: slices.Compact(set.Index), Max: 1})
		}
	}
	m.Problem, m.Warnings = p, d.warnings()
	return m, nil
}

// domain returns the domain of variable j. A Domain cannot be empty, so of
// crossed bounds the upper becomes a row, which a conflict can then name.
func (d *draft) domain(j int) sets.Domain {
	v := &d.variables[j]
	switch {
	case v.semi && v.lo > v.hi:
		d.warn(v.line, "the bounds of the semi-continuous %s cross, so it can only be zero", v.name)
		return sets.ZeroOr()
	case v.lo > v.hi:
		d.warn(v.line, "the lower bound of %s is above its upper bound", v.name)
		d.rows = append(d.rows, model.Row{Name: "bounds of " + v.name, Index: []int{j}, Coef: []float64{1}, Lo: math.Inf(-1), Hi: v.hi})
		return sets.Between(v.lo, math.Inf(1))
	case v.semi && (v.lo > 0 || v.hi < 0):
		return sets.ZeroOr(sets.Interval{Lo: v.lo, Hi: v.hi})
	}
	return sets.Between(v.lo, v.hi)
}

func (d *draft) warnings() (texts []string) {
	for _, w := range d.doubts {
		if w.more > 0 {
			w.text += fmt.Sprintf(" (and %d more like it)", w.more)
		}
		texts = append(texts, w.text)
	}
	return texts
}

// fromLatin1 decodes the encoding in which CPLEX writes.
func fromLatin1(s string) string {
	var b strings.Builder
	for _, c := range []byte(s) {
		b.WriteRune(rune(c))
	}
	return b.String()
}

func checkSides(row *model.Row) error {
	if math.IsInf(row.Lo, 1) || math.IsInf(row.Hi, -1) || math.IsNaN(row.Lo) || math.IsNaN(row.Hi) {
		return fmt.Errorf("row %s would have to be infinite; give it a right-hand side below %g in size", excerpt(row.Name), infiniteBound)
	}
	return nil
}

// A merger adds up the coefficients of a variable that a row names twice.
type merger struct{ place []int } // 1 + a variable's position in the current row

// merge takes O(len(row.Index)) time, and returns a repeated variable or −1.
func (m *merger) merge(row *model.Row, variables int) (repeated int) {
	m.place = append(m.place, make([]int, variables-len(m.place))...)
	repeated = -1
	kept := 0
	for i, j := range row.Index {
		if at := m.place[j]; at > 0 {
			row.Coef[at-1] += row.Coef[i]
			repeated = j
			continue
		}
		row.Index[kept], row.Coef[kept] = j, row.Coef[i]
		kept++
		m.place[j] = kept
	}
	row.Index, row.Coef = row.Index[:kept], row.Coef[:kept]
	for _, j := range row.Index {
		m.place[j] = 0
	}
	return repeated
}
