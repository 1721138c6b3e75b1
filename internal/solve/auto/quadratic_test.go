package auto

import (
	"testing"

	"github.com/ellzero/ellzero/model"
)

func TestSectorsDoNotTieButTransportDoes(t *testing.T) {
	const side = 10
	p := &model.Problem{Dim: side * side}
	addEquations := func(group func(j int) int) {
		for g := range side {
			row := model.Row{Lo: 1, Hi: 1}
			for j := range p.Dim {
				if group(j) == g {
					row.Index, row.Coef = append(row.Index, j), append(row.Coef, 1)
				}
			}
			p.Rows = append(p.Rows, row)
		}
	}
	addEquations(func(j int) int { return j / side })
	if tiedByEquations(p) {
		t.Error("sectors tie, though each has ten equal columns")
	}
	addEquations(func(j int) int { return j % side })
	if !tiedByEquations(p) {
		t.Error("supplies and demands do not tie")
	}
}
