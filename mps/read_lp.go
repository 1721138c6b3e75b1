package mps

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/ellzero/ellzero/model"
)

type lpReader struct {
	draft
	lexer
	merger
	terms    model.Row // the expression being read
	binaries []int
}

func readLP(text string) (*Model, error) {
	r := &lpReader{}
	r.lexer = lexer{lineReader: lineReader{rest: text}, isVariable: func(name string) bool {
		_, ok := r.indexOf[name]
		return ok
	}}
	err := r.readSections()
	if r.err != nil {
		return nil, r.err
	}
	if err != nil {
		return nil, atLine(r.token.line, err)
	}
	for _, j := range r.binaries {
		v := &r.variables[j]
		if v.hasLo && v.lo < 0 || v.hasHi && v.hi > 1 {
			r.warn(v.line, "narrowed the bounds of the binary %s to 0 and 1, which CPLEX does not; for other integers use Generals", v.name)
		}
		v.lo, v.hi = max(v.lo, 0), min(v.hi, 1)
	}
	return r.finish(text)
}

var errNoEnd = errors.New("the file ends without End, so it may be cut short; write it again")

func (r *lpReader) readSections() error {
	r.advance()
	if err := r.objective(); err != nil {
		return err
	}
	// A variable may be spelt like a keyword. Where it could have been meant, the
	// keyword follows a list of names, or else it heads nothing.
	var doubtful []token
	for previous := sectionObjective; r.kind == tokenSection; {
		head, word := r.token, keyword(r.text)
		section := sectionOf(word)
		r.advance()
		if section == sectionEnd && r.kind == tokenEnd {
			return r.refuseVariables(doubtful...)
		}
		if previous.listsNames() {
			if err := r.refuseVariables(head); err != nil {
				return err
			}
		}
		if r.atSectionEnd() {
			doubtful = append(doubtful, head)
		}
		switch {
		case lpRefusals[word] != nil:
			r.token = head
			return lpRefusals[word]
		case section == sectionObjective:
			r.token = head
			return errObjectives
		case section == sectionEnd:
			return fmt.Errorf("%s follows End; move it before End or remove it", excerpt(r.text))
		}
		for !r.atSectionEnd() {
			if err := r.statement(section); err != nil {
				return err
			}
		}
		previous = section
	}
	return r.expected("+, - or a section such as Subject To")
}

// refuseVariables fails at the first of the keywords that also names a variable.
func (r *lpReader) refuseVariables(keywords ...token) error {
	for _, k := range keywords {
		if r.spellsVariable(k.text) {
			r.token = k
			return fmt.Errorf("%s could be a variable or begin a section; rename the variable", excerpt(k.text))
		}
	}
	return nil
}

func (r *lpReader) atSectionEnd() bool { return r.kind == tokenSection || r.kind == tokenEnd }

func (r *lpReader) expected(what string) error {
	if r.kind == tokenEnd {
		return errNoEnd
	}
	return fmt.Errorf("found %s; put %s there", excerpt(r.text), what)
}

func (r *lpReader) statement(section lpSection) error {
	switch section {
	case sectionRows:
		return r.constraint()
	case sectionBounds:
		return r.bound()
	case sectionSets:
		return r.orderedSet()
	}
	if r.kind == tokenName && !r.isVariable(r.text) {
		r.warn(r.token.line, "%s is declared but appears in no row, bound or objective; check its spelling", r.text)
	}
	j, err := r.takeVariable()
	if err != nil {
		return err
	}
	if section == sectionSemis {
		r.variables[j].semi = true
	} else {
		r.variables[j].integer = true
	}
	if section == sectionBinaries {
		r.binaries = append(r.binaries, j)
	}
	return nil
}

func (r *lpReader) objective() error {
	isMax, ok := objectiveSenses[keyword(r.text)]
	switch {
	case ok && r.kind != tokenSection, r.text == "/":
		return errors.New("this looks like lp_solve's own LP format; save the model as MPS or CPLEX LP")
	case r.kind == tokenEnd:
		return errNoEnd
	case !ok:
		return fmt.Errorf("%s begins neither MPS (NAME or ROWS) nor CPLEX LP (Minimize or Maximize); save the model as one of them", excerpt(r.text))
	}
	r.maximize = isMax
	if strings.HasPrefix(strings.ToLower(skipBlanks(r.lineReader.line)), "multi-objective") {
		return errObjectives
	}
	r.advance()
	r.objectiveName = r.label()
	var err error
	r.constant, err = r.expression(true)
	for i, j := range r.terms.Index {
		r.variables[j].cost += r.terms.Coef[i]
	}
	return err
}

func (r *lpReader) atLabel() bool {
	if r.kind != tokenName && r.kind != tokenNumber {
		return false
	}
	return strings.HasPrefix(skipBlanks(r.lineReader.line), ":")
}

// label takes "name:" if that comes next.
func (r *lpReader) label() (name string) {
	if r.atLabel() {
		name = r.text
		r.advance()
		r.advance()
	}
	return name
}

// constraint reads "[name:] [number relation] expression [relation number]".
func (r *lpReader) constraint() error {
	row := model.Row{Name: r.label(), Lo: math.Inf(-1), Hi: math.Inf(1)}
	if row.Name == "" {
		row.Name = "c" + strconv.Itoa(len(r.rows)+1)
	}
	var constant float64
	left, right, err := r.comparison(func() (err error) {
		constant, err = r.expression(false)
		return err
	})
	if err != nil {
		return err
	}
	for _, s := range [...]side{left, right} {
		if s.relation == '>' || s.relation == '=' {
			row.Lo = asBound(s.value) - constant
		}
		if s.relation == '<' || s.relation == '=' {
			row.Hi = asBound(s.value) - constant
		}
	}
	switch {
	case r.kind == tokenArrow:
		return errIndicator
	case !r.begins && r.kind != tokenEnd && !r.atLabel():
		return fmt.Errorf("%s follows the right-hand side; keep one number on the right, and begin each row on a new line", excerpt(r.text))
	}
	if err := checkSides(&row); err != nil {
		r.token.line = max(left.line, right.line)
		return err
	}
	r.merge(&r.terms, len(r.variables))
	if len(r.terms.Index) > 0 {
		row.Index, row.Coef = slices.Clone(r.terms.Index), slices.Clone(r.terms.Coef)
	}
	if row.Lo > row.Hi && r.rowProducts[len(r.rows)] == nil { // no Row may be empty, but two can clash
		upper := row
		upper.Name, upper.Lo, row.Hi = "upper side of "+row.Name, math.Inf(-1), math.Inf(1)
		return errors.Join(r.addRow(row), r.addRow(upper))
	}
	return r.addRow(row)
}

// bound reads "x free" or "[number relation] x [relation number]".
func (r *lpReader) bound() error {
	line, j := r.token.line, 0
	ahead := r.lexer
	ahead.advance()
	if ahead.kind == tokenName && strings.EqualFold(ahead.text, "free") {
		j, err := r.takeVariable()
		if err == nil {
			r.variables[j].setLo(math.Inf(-1))
			r.variables[j].setHi(math.Inf(1))
			r.advance()
		}
		return err
	}
	left, right, err := r.comparison(func() (err error) {
		j, err = r.takeVariable()
		return err
	})
	if err != nil {
		return err
	}
	v := &r.variables[j]
	v.line = line
	for _, s := range [...]side{left, right} {
		if s.relation == '>' || s.relation == '=' {
			v.setLo(s.value)
		}
		if s.relation == '<' || s.relation == '=' {
			v.setHi(s.value)
		}
	}
	return nil
}

// orderedSet reads the head of a set, "[name:] S1::", or a member, "x:weight".
func (r *lpReader) orderedSet() error {
	if !r.atLabel() {
		return r.expected("a set such as s: S1:: x:1 y:2")
	}
	ahead := r.lexer
	ahead.advance()
	ahead.advance()
	if ahead.kind == tokenNumber || ahead.kind == tokenSign {
		j, err := r.takeVariable()
		if err != nil {
			return err
		}
		r.advance()
		if _, ok := r.signedNumber(); !ok {
			return r.expected("a weight")
		}
		return r.addMember(j)
	}
	name := ""
	if !ahead.is(":") {
		name = r.label()
	}
	if !r.atLabel() {
		return r.expected("S1::")
	}
	if err := r.openSet(r.text, name); err != nil {
		return err
	}
	r.label()
	if !r.is(":") {
		return r.expected("a second colon")
	}
	r.advance()
	return nil
}
