package report

import (
	"bytes"
	"cmp"
	"fmt"
	"strings"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/input/setting"
	"github.com/ellzero/ellzero/internal/phrase"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/mps"
)

// Model is the report of a solved model file.
type Model struct {
	Source string
	Model  *mps.Model
	Result *ellzero.Result // of Model.Problem, and so of a minimisation
}

// A table for people shows at most this many values and rules of a conflict.
const shownValues, shownRules = 40, 20

// stated returns the result in the file's own sense.
func (r Model) stated() *ellzero.Result {
	s := *r.Result
	s.Objective, s.Bound = r.Model.Stated(s.Objective), r.Model.Stated(s.Bound)
	return &s
}

func (r Model) sense() string {
	if r.Model.Maximize {
		return "maximize"
	}
	return "minimize"
}

func (r Model) nonzeros() namedValues {
	values := namedValues{}
	for j, v := range r.Result.X {
		if v != 0 {
			values = append(values, namedValue{r.Model.Problem.Name(j), v})
		}
	}
	return values
}

func (r Model) text(p *page) {
	switch r.Result.Status {
	case ellzero.Infeasible:
		r.conflictText(p)
	case ellzero.Unbounded:
		p.line("The objective improves without limit. Look for a missing bound or row, or the wrong sense.")
	case ellzero.Unknown:
		p.line("No solution was found. " + remedy(r.Result))
	default:
		r.valueTable(p)
	}
	p.line("")
	problem := r.Model.Problem
	if r.Result.X != nil {
		p.fact("Nonzeros", "%s", r.counts())
	}
	p.status(r.stated())
	size := []string{r.Source, strings.Replace(r.sense(), "ize", "ise", 1), phrase.Count(problem.Dim, "variable"), phrase.Count(len(problem.Rows)+len(problem.Caps), "row")}
	p.fact("Model", "%s", strings.Join(size, ", "))
}

// counts says how many variables are nonzero, and how many of them are held to
// the limit on nonzeros if that covers only some.
func (r Model) counts() string {
	problem := r.Model.Problem
	text := fmt.Sprintf("%d of %d", len(r.nonzeros()), problem.Dim)
	for _, l := range problem.Limits {
		if l.Name == model.AtMost(l.Max).Name && l.Index != nil && len(l.Index) < problem.Dim {
			text += fmt.Sprintf("; %d of the %d that the limit counts", l.Count(r.Result.X), len(l.Index))
		}
	}
	return text
}

func (r Model) conflictText(p *page) {
	rules := r.Result.Conflict
	if len(rules) == 0 {
		p.line("No point meets the rows and bounds.")
		return
	}
	p.line("Within the variables' bounds, no point meets:")
	for _, rule := range rules[:min(len(rules), shownRules)] {
		p.line("  " + rule)
	}
	if len(rules) > shownRules {
		p.line(fmt.Sprintf("  and %d more; %s has them all.", len(rules)-shownRules, setting.Name("json")))
	}
}

func (r Model) valueTable(p *page) {
	values := r.nonzeros()
	if len(values) == 0 {
		p.line("Every variable is zero.")
		return
	}
	rows := [][]string{{"Variable", "Value"}, nil}
	for _, v := range values[:min(len(values), shownValues)] {
		rows = append(rows, []string{v.name, fmt.Sprintf("%.8g", v.value)})
	}
	p.table(rows)
	if len(values) > shownValues {
		p.line(fmt.Sprintf("The first %d of %d; %s and %s have them all.",
			shownValues, len(values), setting.Name("json"), setting.Name("output")))
	}
}

func (r Model) object(spell setting.Spelling) any {
	return struct {
		solveObject
		Sense  string      `json:"sense"`
		Values namedValues `json:"values"`
	}{newSolveObject(r.stated(), spell), r.sense(), r.nonzeros()}
}

func (r Model) rows() [][]string {
	if r.Result.X == nil {
		return nil
	}
	rows := [][]string{{"variable", "value"}}
	for j, v := range r.Result.X {
		rows = append(rows, []string{textCell(r.Model.Problem.Name(j)), valueCell(v)})
	}
	return rows
}

// solutionFile returns a Model's solution as a name and a value on each line.
func solutionFile(report Report) ([]byte, error) {
	r, ok := report.(Model)
	if !ok || r.Result.X == nil {
		return nil, ErrNoSolution
	}
	var b bytes.Buffer
	fmt.Fprintf(&b, "# Objective value = %s\n", valueCell(r.stated().Objective))
	for j, v := range r.Result.X {
		fmt.Fprintf(&b, "%s %s\n", r.Model.Problem.Name(j), valueCell(v))
	}
	return b.Bytes(), nil
}

// valueCell writes −0 as 0.
func valueCell(v float64) string { return numberCell(cmp.Or(v, 0)) }
