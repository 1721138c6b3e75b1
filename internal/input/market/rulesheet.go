package market

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/ellzero/ellzero/internal/input/table"
)

// A ruleSheet is a file with a row of rules for each asset or group.
type ruleSheet struct {
	*table.Table
	columns map[string][]int // where each known column stands
}

// remarkHeaders head free text, and cannot be a misspelt limit.
var remarkHeaders = strings.Fields("note notes remark remarks comment comments description")

// openRuleSheet finds each known column, and refuses any other: a misspelt limit
// must not be ignored. known[0] holds the names and may be headed by any of
// nameHeaders. The column called repeatable may come again, bare or numbered.
func openRuleSheet(path string, f table.Format, known, nameHeaders []string, repeatable string) (*ruleSheet, error) {
	t, err := table.OpenFramed(path, f)
	if err != nil {
		return nil, err
	}
	s := &ruleSheet{t, map[string][]int{}}
	var read []int
	for j := range t.Width(0) {
		key := table.Key(t.Text(0, j))
		switch {
		case key == "" && j == 0 && t.Column(nameHeaders...) > 0:
			continue // a data frame's row numbers
		case slices.Contains(remarkHeaders, key):
			continue
		case key == "" && j == 0, slices.Contains(nameHeaders, key):
			key = known[0]
		case repeatable != "" && strings.TrimRight(key, "s0123456789") == repeatable:
			key = repeatable
		}
		k := slices.IndexFunc(known, func(name string) bool { return table.Key(name) == key })
		if k < 0 {
			return nil, t.Errorf(0, j, "is not a known column; use %s", strings.Join(known, ", "))
		}
		if s.columns[known[k]] != nil && known[k] != repeatable {
			return nil, t.Errorf(0, j, "repeats the column %s; remove one of them", known[k])
		}
		s.columns[known[k]], read = append(s.columns[known[k]], j), append(read, j)
	}
	if s.columns[known[0]] == nil {
		return nil, fmt.Errorf("%[1]s: line %[2]d: there is no column %[3]s; add one with the %[3]ss' names", t.Name, t.Line(0), known[0])
	}
	return s, s.checkFormulas(read)
}

// checkFormulas refuses the likes of #N/A and #REF!, which would pass for no limit or no group.
func (s *ruleSheet) checkFormulas(columns []int) error {
	for _, j := range columns {
		for i := 1; i < s.Rows(); i++ {
			if s.IsMissing(i, j) && strings.HasPrefix(s.Text(i, j), "#") {
				return s.Errorf(i, j, "is a spreadsheet's error; correct the formula, or leave the cell blank")
			}
		}
	}
	return nil
}

// A numberField is where the number in a column goes.
type numberField struct {
	column string
	dst    **float64
}

// readNumbers fills the fields from row i. A blank cell or an absent column
// leaves its field alone, and a field that is set already may not change.
func (s *ruleSheet) readNumbers(i int, fields ...numberField) error {
	for _, field := range fields {
		for _, j := range s.columns[field.column] {
			v, err := s.Number(i, j)
			switch earlier := *field.dst; {
			case err != nil:
				return err
			case math.IsNaN(v):
			case earlier != nil && *earlier != v:
				return s.Errorf(i, j, "differs from the %s in an earlier row of the same name; give it once", field.column)
			default:
				*field.dst = &v
			}
		}
	}
	return nil
}
