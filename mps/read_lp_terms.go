package mps

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"unicode"
)

// A side says that an expression is above (>), below (<) or at (=) a value.
// The zero side says nothing.
type side struct {
	relation byte
	value    float64
	line     int
}

var mirrored = map[byte]byte{'<': '>', '>': '<', '=': '='}

func (r *lpReader) takeRelation() byte {
	relation := byte('=')
	if at := strings.IndexAny(r.text, "<>"); at >= 0 {
		relation = r.text[at]
	}
	r.advance()
	return relation
}

// comparison reads "[number relation] middle [relation number]", with at least one side.
func (r *lpReader) comparison(middle func() error) (left, right side, err error) {
	start := r.lexer
	if value, ok := r.signedNumber(); ok && r.kind == tokenRelation {
		left = side{mirrored[r.takeRelation()], value, start.token.line}
		// In "0 >= 1" the first number is the expression.
		ahead := r.lexer
		_, isNumber := r.signedNumber()
		if isNumber && (r.begins || r.kind == tokenEnd) && r.kind != tokenRelation {
			left, ahead = side{}, start
		}
		r.lexer = ahead
	} else {
		r.lexer = start
	}
	if err := middle(); err != nil {
		return left, right, err
	}
	if r.kind != tokenRelation {
		if left.relation == 0 {
			err = r.expected("an operator such as + or <=")
		}
		return left, right, err
	}
	right.line = r.token.line
	right.relation = r.takeRelation()
	var ok bool
	if right.value, ok = r.signedNumber(); !ok {
		return left, right, r.expected("a number, with all variables on the left,")
	}
	if left.relation != 0 && (left.relation == right.relation || left.relation == '=' || right.relation == '=') {
		r.token.line = right.line
		return left, right, errors.New("the two relations do not make a range; write it as in 1 <= x <= 2")
	}
	return left, right, nil
}

// signs takes any run of signs, and returns their product and whether there was one.
func (r *lpReader) signs() (sign float64, found bool) {
	for sign = 1; r.kind == tokenSign; r.advance() {
		found = true
		if r.text == "-" {
			sign = -sign
		}
	}
	return sign, found
}

// signedNumber takes a number or an infinity.
func (r *lpReader) signedNumber() (value float64, ok bool) {
	sign, _ := r.signs()
	switch {
	case r.kind == tokenNumber:
		var err error
		value, err = parseValue(r.text)
		ok = err == nil
	case r.kind == tokenName && (strings.EqualFold(r.text, "inf") || strings.EqualFold(r.text, "infinity")):
		value, ok = math.Inf(1), true
	}
	if ok {
		r.advance()
	}
	return sign * value, ok
}

func (r *lpReader) takeVariable() (int, error) {
	if r.kind != tokenName {
		return 0, r.expected("a variable")
	}
	j, known := r.indexOf[r.text]
	if !known {
		var err error
		if j, err = r.newVariable(r.text); err != nil {
			return 0, err
		}
	}
	r.advance()
	return j, nil
}

// newVariable adds a variable. Nothing declares one in LP, so a slip would
// otherwise pass for a name.
func (r *lpReader) newVariable(name string) (int, error) {
	lower := strings.ToLower(name)
	switch {
	case len(name) > 1 && name[0] == ',' && isDigit(name[1]):
		return 0, fmt.Errorf("%s looks like part of a number; write numbers with a decimal point and no commas", excerpt(name))
	case strings.ContainsAny(name, "−–≤≥×²") || strings.ContainsFunc(name, unicode.IsSpace):
		return 0, fmt.Errorf("%s holds a typographic sign or space; use -, <=, >=, *, ^ 2 and plain spaces", excerpt(name))
	case strings.Count(name, "(") != strings.Count(name, ")"):
		r.warn(r.token.line, "took %s for the name of a variable: parentheses do not group terms", name)
	case lower == "nan" || lower == "inf" || strings.HasSuffix(name, ";") || name[0] == '/':
		r.warn(r.token.line, "took %s for the name of a variable", name)
	}
	return r.variable(name, r.token.line)
}

// coefficient takes the number before a variable, which is 1 if there is none.
func (r *lpReader) coefficient() (value float64, found bool, err error) {
	if r.kind != tokenNumber {
		return 1, false, nil
	}
	if value, err = parseCoefficient(r.text); err == nil {
		r.advance()
	}
	return value, true, err
}

// expression reads a sum, which may be empty, into r.terms and returns its constant.
func (r *lpReader) expression(isObjective bool) (constant float64, err error) {
	r.terms.Index, r.terms.Coef = r.terms.Index[:0], r.terms.Coef[:0]
	for first := true; ; first = false {
		sign, signed := r.signs()
		if r.is("[") {
			if err := r.bracket(sign, isObjective); err != nil {
				return 0, err
			}
			continue
		}
		if !signed && (!first || r.kind != tokenName && r.kind != tokenNumber) {
			return constant, nil
		}
		value, numbered, err := r.coefficient()
		if err != nil {
			return 0, err
		}
		if numbered && r.is("[") {
			return 0, errors.New("a number stands before [; multiply it into the terms inside")
		}
		if numbered && (r.kind != tokenName || r.begins && r.atLabel()) {
			constant += sign * value
			continue
		}
		if err := r.linearTerm(sign*value, isObjective); err != nil {
			return 0, err
		}
	}
}

func (r *lpReader) linearTerm(value float64, isObjective bool) error {
	j, err := r.takeVariable()
	switch {
	case err != nil:
		return err
	case (r.is("^") || r.is("*")) && isObjective:
		return errors.New("a quadratic term stands outside brackets; write it as in [ 2 x ^ 2 ] / 2")
	case r.is("^") || r.is("*"):
		return errors.New("a quadratic term stands outside brackets; write it as in [ x ^ 2 ] <= 1")
	case value != 0:
		r.terms.Index, r.terms.Coef = append(r.terms.Index, j), append(r.terms.Coef, value)
	}
	return nil
}

// bracket reads "[ a x ^ 2 + b x * y ] / 2", whose Hessian has the entries a and b/2.
// In a row it has no "/ 2", and belongs to the row that is added next.
func (r *lpReader) bracket(outerSign float64, isObjective bool) error {
	r.advance()
	for first := true; !r.is("]"); first = false {
		sign, signed := r.signs()
		if !signed && !first {
			return r.expected("+, - or ]")
		}
		term, err := r.quadraticTerm(outerSign * sign)
		if err != nil {
			return err
		}
		if isObjective {
			r.products = append(r.products, term)
		} else {
			term.value *= 2
			r.addRowProducts(len(r.rows), term)
		}
	}
	line := r.token.line
	r.advance()
	if !isObjective {
		return nil
	}
	if r.is("/") {
		r.advance()
		if r.takeTwo() {
			return nil
		}
	}
	r.token.line = line
	return errors.New("the objective's ] is not followed by / 2; add that, and double the terms inside if they are not to be halved")
}

func (r *lpReader) quadraticTerm(sign float64) (term hessianTerm, err error) {
	line := r.token.line
	value, _, err := r.coefficient()
	if err != nil {
		return term, err
	}
	i, err := r.takeVariable()
	if err != nil {
		return term, err
	}
	j := i
	switch {
	case r.is("^"):
		r.advance()
		if !r.takeTwo() {
			return term, r.expected("the power 2")
		}
	case r.is("*"):
		r.advance()
		if j, err = r.takeVariable(); err != nil {
			return term, err
		}
	default:
		return term, fmt.Errorf("in a quadratic term, %w", r.expected("^ 2, or * and a variable,"))
	}
	if i != j {
		value /= 2
	}
	return newHessianTerm(i, j, sign*value, line), nil
}

func (r *lpReader) takeTwo() bool {
	if value, _ := parseValue(r.text); r.kind != tokenNumber || value != 2 {
		return false
	}
	r.advance()
	return true
}
