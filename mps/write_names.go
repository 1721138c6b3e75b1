package mps

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

const (
	longestName  = 90 // with a number to make it unique, within CBC's 100
	longestQuote = 38 // characters of up to ten bytes each, within CPLEX's line of 510
)

// reservedNames are the words that some reader takes for a keyword wherever they stand.
var reservedNames = strings.Fields(`
	min max minimize maximize minimise maximise minimum maximum subject such st st. s.t. bound bounds free
	bin binary binaries gen general generals int integer integers semi semis sos sos1 sos2 s1 s2 end
	name objsense objname rows columns rhs ranges quadobj qmatrix qsection qcmatrix csection sets indicators endata marker
	lazy user partial gencons g.c. pwl pwlobj scenario cones`)

// numberLike matches the starts of names that a reader of LP would take for a
// number or an exponent, such as 3M, E1 and INFY.
var numberLike = regexp.MustCompile(`^(?i:[^a-z_]|e$|e[0-9]|inf|nan)`)

// lpName keeps to the characters that all readers of LP accept.
func lpName(name string) string {
	name = strings.Map(func(r rune) rune {
		switch {
		case r == '[':
			return '('
		case r == ']':
			return ')'
		case 'a' <= r && r <= 'z', 'A' <= r && r <= 'Z', '0' <= r && r <= '9', strings.ContainsRune(".,()#&@", r):
			return r
		}
		return '_'
	}, name)
	return guardName(name, numberLike.MatchString(name))
}

// mpsName keeps to printable ASCII without blanks, quotes or the marks of a comment.
func mpsName(name string) string {
	name = strings.Map(func(r rune) rune {
		if r <= ' ' || r > '~' || strings.ContainsRune(`'"$*`, r) {
			return '_'
		}
		return r
	}, name)
	return guardName(name, name == "+" || name == "-") // CBC joins a lone sign to the next field
}

func guardName(name string, misread bool) string {
	if misread || name == "" || slices.Contains(reservedNames, strings.ToLower(name)) {
		name = "_" + name
	}
	return name[:min(len(name), longestName)]
}

// legalize makes every name legal and unique, and returns a line for each of
// the user's names that changed.
func (g *program) legalize(legal func(string) string) []string {
	var ownColumns, addedColumns, ownRows, addedRows []*string
	for j := range g.columns {
		if j < g.variables {
			ownColumns = append(ownColumns, &g.columns[j].name)
		} else {
			addedColumns = append(addedColumns, &g.columns[j].name)
		}
	}
	for i := range g.rows {
		if g.rows[i].derived {
			addedRows = append(addedRows, &g.rows[i].name)
		} else {
			ownRows = append(ownRows, &g.rows[i].name)
		}
	}
	for i := range g.exclusions {
		addedRows = append(addedRows, &g.exclusions[i].name)
	}
	g.name = mpsName(g.name)
	columns, rows := namespace{legal, map[string]int{}}, namespace{legal, map[string]int{}}
	changes := slices.Concat(columns.admit("Variable", ownColumns), rows.admit("Row", append(ownRows, &g.objective)))
	columns.admit("Variable", addedColumns)
	rows.admit("Row", addedRows)
	return changes
}

type namespace struct {
	legal func(string) string
	uses  map[string]int // how often each name has been asked for
}

// admit renames what it must, and returns a line for each change. Names that
// are legal as they stand have the first claim.
func (s namespace) admit(kind string, names []*string) (changes []string) {
	var misfits []*string
	for _, name := range names {
		if s.uses[*name] == 0 && s.legal(*name) == *name {
			s.uses[*name] = 1
		} else {
			misfits = append(misfits, name)
		}
	}
	for _, name := range misfits {
		stem := s.legal(*name)
		unique := stem
		for s.uses[unique] > 0 {
			s.uses[stem]++
			unique = stem + "_" + strconv.Itoa(s.uses[stem])
		}
		s.uses[unique] = 1
		quoted := fmt.Sprintf("%+.*q", longestQuote, *name) // ASCII, on one line
		if len([]rune(*name)) > longestQuote {
			quoted += "..."
		}
		changes = append(changes, fmt.Sprintf("%s %s is %s", kind, unique, quoted))
		*name = unique
	}
	return changes
}
