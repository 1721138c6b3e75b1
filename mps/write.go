package mps

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"math"
	"strconv"

	"github.com/ellzero/ellzero/internal/numeric/check"
)

// WriteOptions say how a model is written. The zero value writes free MPS.
type WriteOptions struct {
	LP bool // write CPLEX LP instead

	// Scale multiplies the objective, and so the optimum; 0 means 1. Most
	// solvers' tolerances are absolute, and swamp an objective such as a daily variance.
	Scale float64

	// ScaleName is what warnings call Scale, such as a program's own option for it.
	ScaleName string
}

// Write writes the standard mixed-integer model that has m's optimum, with m's
// variables first. Counts, costs and gaps in domains become binaries, whose
// big-Ms are the bounds that domains and rows imply, or SOS1 sets where there
// are none. Absolute values become pairs of variables, and steps integers. A
// term takes binaries unless it is convex on the side that binds. A quadratic
// cap is a quadratic constraint, and a CVaR a row for each scenario.
// Numbers are written to the last bit,
// and names that the format cannot hold are changed, as comments
// in the file say.
//
// The objective must be a *model.Quadratic and the penalty nil or a sets.L1,
// with no Constraints and no Set; otherwise nothing is written. The warnings
// name what may trouble the solver that reads the file.
func (m *Model) Write(w io.Writer, o WriteOptions) (warnings []string, err error) {
	if o.Scale < 0 || !check.IsFinite(o.Scale) {
		return nil, fmt.Errorf("the Scale is %v: give a positive number", o.Scale)
	}
	g, err := reformulate(m, cmp.Or(o.Scale, 1))
	if err != nil {
		return nil, err
	}
	out := textWriter{bufio.NewWriter(w)}
	if o.LP {
		g.writeComments(out, `\`, g.legalize(lpName))
		g.writeLP(out)
	} else {
		g.writeComments(out, "*", g.legalize(mpsName))
		g.writeMPS(out)
	}
	return g.cautions(o), out.Flush()
}

// A textWriter keeps its first error until Flush.
type textWriter struct{ *bufio.Writer }

func (w textWriter) put(text string) { _, _ = w.WriteString(text) }

func (g *program) writeComments(out textWriter, mark string, renamed []string) {
	lines := []string{"Written by ellzero."}
	if added := len(g.columns) - g.variables; added > 0 {
		lines = append(lines, fmt.Sprintf("Variables: %d of the problem's own, then %d that state its rules.", g.variables, added))
	}
	if g.scale != 1 {
		lines = append(lines, fmt.Sprintf("The objective is multiplied by %s: divide the optimum by that.", spell(g.scale)))
	}
	for _, line := range append(lines, renamed...) {
		fmt.Fprintln(out, mark, line)
	}
}

func (g *program) cautions(o WriteOptions) []string {
	var all []string
	if largest := g.largestCost(); 0 < largest && largest < smallCost {
		all = append(all, fmt.Sprintf("the objective's coefficients are at most %.2g, so another solver's tolerances may hide the optimum: give %s 1e%.0f",
			largest, cmp.Or(o.ScaleName, "a scale of"), math.Ceil(math.Log10(g.scale)-math.Log10(largest))+2))
	}
	if g.largestM >= largeM {
		all = append(all, fmt.Sprintf("a big-M is %.3g, so another solver may take a small value for zero: give tighter bounds", g.largestM))
	}
	if len(g.exclusions) > 0 {
		all = append(all, "some variables have no finite bound, so the file has SOS1 sets, which not every solver reads: bound them to get binaries alone")
	}
	if o.LP && g.constant != 0 {
		all = append(all, fmt.Sprintf("the objective has the constant %s, which CBC ignores in an LP file: add it to CBC's optimum, or export as MPS", spell(g.constant)))
	}
	if !o.LP && g.maximize {
		all = append(all, "the objective is maximised, which CBC ignores in an MPS file: give CBC -max, or export as LP")
	}
	return all
}

// spell returns the shortest text that reads back as v.
func spell(v float64) string {
	if v == 0 {
		return "0" // never −0
	}
	return strconv.FormatFloat(v, 'g', -1, 64)
}
