package mps

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/ellzero/ellzero/model"
)

// The rows of type N, which are not among a draft's rows.
const (
	objectiveRow = -1
	freeRow      = -2
)

// rowSides is what ROWS, RHS and RANGES say of a row.
type rowSides struct {
	kind             byte // E, G or L
	rhs, width       float64
	hasRHS, hasWidth bool
	line             int
}

func (r *mpsReader) row(fields []string) error {
	if len(fields) > 2 && fields[2][0] == '$' {
		fields = fields[:2]
	}
	kind := strings.ToUpper(fields[0])
	if kind == "N" && len(fields) == 6 { // with a priority, a weight and two tolerances
		return errObjectives
	}
	if len(fields) != 2 || len(kind) != 1 || !strings.ContainsAny(kind, "NEGL") {
		return r.malformed("a type (N, E, G or L) and a name")
	}
	name := fields[1]
	if _, taken := r.rowOf[name]; taken {
		return fmt.Errorf("there are two rows named %s; rename one", excerpt(name))
	}
	switch {
	case len(r.rowOf) > maxRows:
		return pastLimit("rows", maxRows)
	case kind != "N":
		r.rowOf[name] = len(r.rows)
		r.sides = append(r.sides, rowSides{kind: kind[0], line: r.number})
		return r.addRow(model.Row{Name: name})
	case r.objectiveName == "" || r.objectiveName == name:
		r.rowOf[name], r.objectiveName = objectiveRow, name
	default:
		r.rowOf[name] = freeRow
		r.warn(r.number, "left out %s, a row of type N that is not the objective; OBJNAME chooses another", name)
	}
	return nil
}

// pairs returns the one or two rows and values of a record, and the
// name before them, which may be absent.
func (r *mpsReader) pairs(fields []string) (owner string, entries []rowEntry, err error) {
	for _, at := range [...]int{3, 5} {
		if at < len(fields) && fields[at][0] == '$' {
			if _, isRow := r.rowOf[fields[at]]; !isRow {
				fields = fields[:at]
			}
		}
	}
	if len(fields) < 2 || len(fields) > 5 {
		return "", nil, r.malformed("a name, then one or two pairs of a row and a number")
	}
	if len(fields)%2 == 1 {
		owner, fields = fields[0], fields[1:]
	}
	for entries = r.entries[:0]; len(fields) > 0; fields = fields[2:] {
		row, ok := r.rowOf[fields[0]]
		if !ok && owner == "" {
			return "", nil, r.malformed("a name, then one or two pairs of a row and a number")
		} else if !ok {
			return "", nil, fmt.Errorf("there is no row named %s; list it under ROWS", excerpt(fields[0]))
		}
		value, err := parseValue(fields[1])
		if err != nil {
			return "", nil, err
		}
		entries = append(entries, rowEntry{fields[0], row, value})
	}
	return owner, entries, nil
}

type rowEntry struct {
	name  string
	row   int
	value float64
}

const repeatedEntry = "added up repeated coefficients of %s in one row; some solvers keep the first or refuse the file"

func (r *mpsReader) column(fields []string) error {
	if n := len(fields); n >= 2 && fields[n-2] == "'MARKER'" {
		return r.marker(fields[:n-2], fields[n-1])
	}
	name, entries, err := r.pairs(fields)
	switch {
	case err != nil:
		return err
	case name == "" && (r.current < 0 || !r.fixed): // in fixed MPS, a blank name repeats the last
		return r.malformed("a column, then one or two pairs of a row and a number")
	case name != "" && (r.current < 0 || name != r.variables[r.current].name):
		if err := r.beginColumn(name); err != nil {
			return err
		}
	}
	v := &r.variables[r.current]
	for _, e := range entries {
		if err := checkCoefficient(e.value); err != nil {
			return err
		}
		switch {
		case e.value == 0 || e.row == freeRow:
		case e.row == objectiveRow:
			if v.cost != 0 {
				r.warn(r.number, repeatedEntry, v.name)
			}
			v.cost += e.value
		default:
			row := &r.rows[e.row]
			row.Index, row.Coef = append(row.Index, r.current), append(row.Coef, e.value)
		}
	}
	return nil
}

func (r *mpsReader) beginColumn(name string) (err error) {
	if r.current, err = r.variable(name, r.number); err != nil {
		return err
	}
	if r.inIntegers {
		r.variables[r.current].integer = true
	}
	if r.inSet {
		return r.addMember(r.current)
	}
	return nil
}

func (r *mpsReader) marker(before []string, keyword string) error {
	r.current = -1
	switch keyword {
	case "'INTORG'", "'INTEND'":
		r.inIntegers = keyword == "'INTORG'"
	case "'SOSEND'":
		r.inSet = false
	case "'SOSORG'":
		r.inSet = true
		if len(before) == 2 {
			return r.openSet(before[0], before[1])
		}
		if len(before) == 1 && isSetKind(before[0]) {
			return r.openSet(before[0], "")
		}
		return r.openSet("S1", strings.Join(before, " "))
	default:
		return unsupported{"markers of type " + excerpt(keyword), "use 'INTORG' and 'INTEND'"}
	}
	return nil
}

// A vectorChoice picks the first of a section's named vectors.
type vectorChoice struct{ first, last string }

// inFirst reports whether a record is of the first vector. A blank name repeats the last.
func (r *mpsReader) inFirst(c *vectorChoice, name string) bool {
	if name != "" && name != c.last {
		c.last = name
		if c.first == "" {
			c.first = name
		} else if name != c.first {
			r.warn(r.number, "left out the "+r.header+" vector %s: only the first is used", name)
		}
	}
	return c.last == c.first
}

const repeatedSide = "the right-hand side or range of %s is given twice; the last is used"

func (r *mpsReader) rightSide(fields []string) error {
	vector, entries, err := r.pairs(fields)
	if err != nil || !r.inFirst(&r.rhs, vector) {
		return err
	}
	for _, e := range entries {
		switch e.row {
		case freeRow:
		case objectiveRow:
			if r.constant != 0 {
				r.warn(r.number, repeatedSide, e.name)
			}
			r.constant, err = 0-e.value, errors.Join(err, checkCoefficient(e.value))
		default:
			s := &r.sides[e.row]
			if s.hasRHS {
				r.warn(r.number, repeatedSide, e.name)
			}
			s.rhs, s.hasRHS, s.line = asBound(e.value), true, r.number
		}
	}
	return err
}

func (r *mpsReader) rowRange(fields []string) error {
	vector, entries, err := r.pairs(fields)
	if err != nil || !r.inFirst(&r.ranges, vector) {
		return err
	}
	for _, e := range entries {
		if e.row < 0 {
			r.warn(r.number, "a range has no effect on %s, a row of type N", e.name)
			continue
		}
		s := &r.sides[e.row]
		if s.hasWidth {
			r.warn(r.number, repeatedSide, e.name)
		}
		s.width, s.hasWidth = asBound(e.value), true
	}
	return nil
}

// interval returns the row's sides. The sign of a range matters only on an equality.
func (s rowSides) interval() (lo, hi float64) {
	width := math.Abs(s.width)
	switch {
	case s.kind == 'L' && !s.hasWidth:
		return math.Inf(-1), s.rhs
	case s.kind == 'G' && !s.hasWidth:
		return s.rhs, math.Inf(1)
	case s.kind == 'L', s.kind == 'E' && s.width < 0:
		return s.rhs - width, s.rhs
	}
	return s.rhs, s.rhs + width
}

func (r *mpsReader) completeRows() error {
	var m merger
	for i, s := range r.sides {
		row := &r.rows[i]
		row.Lo, row.Hi = s.interval()
		if err := checkSides(row); err != nil {
			return atLine(s.line, err)
		}
		if j := m.merge(row, len(r.variables)); j >= 0 {
			r.warn(r.variables[j].line, repeatedEntry, r.variables[j].name)
		}
	}
	return nil
}
