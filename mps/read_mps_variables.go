package mps

import (
	"fmt"
	"math"
	"strings"
)

func (r *mpsReader) knownColumn(name string) (int, error) {
	j, ok := r.indexOf[name]
	if !ok {
		return 0, fmt.Errorf("there is no column named %s; list it under COLUMNS", excerpt(name))
	}
	return j, nil
}

func (r *mpsReader) isColumn(name string) bool {
	_, ok := r.indexOf[name]
	return ok
}

// boundNeedsValue has an entry for each type of bound.
var boundNeedsValue = map[string]bool{
	"LO": true, "UP": true, "FX": true, "LI": true, "UI": true,
	"FR": false, "MI": false, "PL": false, "BV": false, "SC": false, "SI": false,
}

func (r *mpsReader) bound(fields []string) error {
	kind, rest := strings.ToUpper(fields[0]), fields[1:]
	needsValue, ok := boundNeedsValue[kind]
	if !ok {
		return fmt.Errorf("the bound type %s is unknown; use LO, UP, FX, FR, MI, PL, BV, LI, UI, SC or SI", excerpt(fields[0]))
	}
	if len(rest) > 3 && rest[3][0] == '$' {
		rest = rest[:3]
	}
	vector := ""
	if len(rest) == 3 || len(rest) == 2 && !needsValue && (r.isColumn(rest[1]) || !r.isColumn(rest[0])) {
		vector, rest = rest[0], rest[1:]
	}
	if len(rest) == 0 || len(rest) > 2 || needsValue && (len(rest) == 1 || !r.isColumn(rest[0]) && r.isColumn(rest[1]) && vector == "") {
		return r.malformed("a type, the vector's name, a column and a number")
	}
	j, err := r.knownColumn(rest[0])
	value := math.Inf(1)
	if err == nil && len(rest) == 2 {
		value, err = parseValue(rest[1])
	}
	if err == nil && r.inFirst(&r.boundsUsed, vector) {
		r.setBound(&r.variables[j], kind, value)
	}
	return err
}

func (r *mpsReader) setBound(v *draftVariable, kind string, value float64) {
	v.line = r.number
	before := *v
	v.hasLo, v.hasHi = false, false // to see which this line gives
	switch kind {
	case "LO", "LI":
		v.setLo(value)
	case "UP", "UI":
		v.setHi(value)
	case "SC", "SI":
		v.setHi(value)
		v.semi = true
		if value == 0 {
			r.warn(r.number, "took 0 as the upper bound of the semi-continuous %s; for none, write 1e30", v.name)
		}
	case "FX":
		v.setLo(value)
		v.setHi(value)
	case "FR":
		v.setLo(math.Inf(-1))
		v.setHi(math.Inf(1))
	case "MI":
		v.setLo(math.Inf(-1))
	case "PL":
		v.setHi(math.Inf(1))
	case "BV":
		v.setLo(0)
		v.setHi(1)
	}
	v.integer = v.integer || kind == "LI" || kind == "UI" || kind == "SI" || kind == "BV"
	repeated := v.hasLo && before.hasLo || v.hasHi && before.hasHi
	v.hasLo, v.hasHi, before.line = v.hasLo || before.hasLo, v.hasHi || before.hasHi, v.line
	if repeated && *v != before {
		r.warn(r.number, "a bound of %s is given again, so took the last, as SCIP does; HiGHS keeps the first", v.name)
	}
}

func (r *mpsReader) completeBounds() {
	for j := range r.variables {
		switch v := &r.variables[j]; {
		case v.integer && !v.hasLo && !v.hasHi:
			v.hi = 1
			r.warn(v.line, "took the integer %s, which has no bounds, as binary; a PL bound leaves it open above", v.name)
		case v.hi < 0 && !v.hasLo:
			v.lo = math.Inf(-1)
			r.warn(v.line, "%s has a negative upper bound and no lower one, so took that as minus infinity; SCIP and HiGHS keep 0", v.name)
		case v.semi && v.lo < 0:
			r.warn(v.line, "the semi-continuous %s has a negative lower bound, so let it be zero or anywhere between its bounds; SCIP keeps it at 0 or above", v.name)
		}
	}
}

func isSetKind(word string) bool {
	return len(word) == 2 && (word[0] == 'S' || word[0] == 's') && isDigit(word[1])
}

// orderedSet reads the head of a set, "S1 [SOS] [name] [priority]", or a
// member, "[set] column weight" or "column:weight". Weights mean nothing in type 1.
func (r *mpsReader) orderedSet(fields []string) error {
	// A set or column may itself be named like a kind, but a kind stands in the first field.
	named := r.isColumn(fields[0]) || len(r.sos) > 0 && fields[0] == r.sos[len(r.sos)-1].Name
	if isSetKind(fields[0]) && (!named || strings.Index(r.line, fields[0]) < 2) {
		kind, rest := fields[0], fields[1:]
		if len(rest) > 1 && rest[0] == "SOS" {
			rest = rest[1:]
		}
		return r.openSet(kind, strings.Join(rest[:min(len(rest), 1)], ""))
	}
	last := fields[len(fields)-1]
	if at := strings.LastIndexByte(last, ':'); at > 0 && !r.isColumn(last) {
		fields = append(fields[:len(fields)-1], last[:at], last[at+1:])
	}
	if len(fields) == 3 && len(r.sos) > 0 {
		if set := r.sos[len(r.sos)-1].Name; fields[0] != set && fields[0] != "SOS" {
			return fmt.Errorf("a member of %s stands under the set %s; list each set's members after its head", excerpt(fields[0]), excerpt(set))
		}
		fields = fields[1:]
	}
	if len(fields) > 2 {
		return r.malformed("S1 and a name, or a column and its weight")
	}
	j, err := r.knownColumn(fields[0])
	if err == nil && len(fields) == 2 {
		_, err = parseValue(fields[1])
	}
	if err != nil {
		return err
	}
	return r.addMember(j)
}

// beginHessian starts a quadratic section, whose header may name a row.
func (r *mpsReader) beginHessian(row string) error {
	at, known := r.rowOf[row]
	switch {
	case row != "" && !known:
		return fmt.Errorf("there is no row named %s; list it under ROWS", excerpt(row))
	case row != "" && at != objectiveRow:
		return fmt.Errorf("%s %s: %w", r.header, excerpt(row), errRowSection)
	case r.hessianHeader != "":
		return fmt.Errorf("%s follows %s; state the quadratic objective once", r.header, r.hessianHeader)
	}
	r.hessianHeader = r.header
	return nil
}

// beginRowProducts starts the quadratic terms of a row.
func (r *mpsReader) beginRowProducts(row string) error {
	at, known := r.rowOf[row]
	switch {
	case !known || at < 0:
		return fmt.Errorf("QCMATRIX names %s, which is no row of type L or G; list it under ROWS", excerpt(row))
	case r.rowProducts[at] != nil:
		return fmt.Errorf("row %s has a second QCMATRIX; state its quadratic terms once", excerpt(row))
	}
	r.quadraticRow = at
	return nil
}

func (r *mpsReader) quadratic(fields []string) error {
	if len(fields) != 3 && len(fields) != 5 {
		return r.malformed("two columns and a number")
	}
	i, err := r.knownColumn(fields[0])
	if err != nil {
		return err
	}
	for rest := fields[1:]; len(rest) > 0; rest = rest[2:] {
		j, err := r.knownColumn(rest[0])
		if err != nil {
			return err
		}
		value, err := parseCoefficient(rest[1])
		if err != nil {
			return err
		}
		if i != j && strings.HasSuffix(r.header, "MATRIX") { // the other half comes from the mirror entry
			value /= 2
		}
		if r.header == "QCMATRIX" { // which states xᵀQx, not half of it
			r.addRowProducts(r.quadraticRow, newHessianTerm(i, j, 2*value, r.number))
		} else {
			r.products = append(r.products, newHessianTerm(i, j, value, r.number))
		}
	}
	return nil
}

// completeHessian checks that QMATRIX has both triangles and the other sections one.
func (r *mpsReader) completeHessian() (err error) {
	eachEntry(r.products, func(same []hessianTerm) {
		var above, below float64
		swapped := 0
		for _, p := range same {
			if p.swapped {
				below += p.value
				swapped++
			} else {
				above += p.value
			}
		}
		last := same[len(same)-1]
		pair := func() string { return r.variables[last.i].name + " * " + r.variables[last.j].name }
		switch whole := r.hessianHeader == "QMATRIX"; {
		case !whole && above != 0 && below != 0 && err == nil:
			err = atLine(int(last.line), fmt.Errorf("%s holds one triangle, but has %s in both; for a whole matrix use QMATRIX", r.hessianHeader, excerpt(pair())))
		case whole && last.i != last.j && math.Abs(above-below) > symmetryTolerance*math.Abs(above):
			r.warn(int(last.line), "QMATRIX is not symmetric at %s, so took the mean of the two entries; for one triangle use QUADOBJ", pair())
		case swapped > 1 || len(same)-swapped > 1:
			r.warn(int(last.line), "added up repeated coefficients of %s", pair())
		}
	})
	return err
}
