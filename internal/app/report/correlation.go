package report

import (
	"fmt"
	"math"
	"strconv"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/input/setting"
	"github.com/ellzero/ellzero/internal/phrase"
	"github.com/ellzero/ellzero/lowrank"
)

// Correlation is the report of a nearest correlation matrix.
type Correlation struct {
	*lowrank.Correlation
	Source string
	Input  mat.Symmetric
	Names  []string // one for each row
}

// A table for people shows at most this much of the factors.
const shownRows, shownFactors = 20, 6

func (r Correlation) text(p *page) {
	n := len(r.Names)
	if r.X == nil {
		p.line("No matrix was found. " + remedy(&r.Result))
		p.line("")
	} else {
		r.factorTable(p)
		p.fact("Rank", "%d", r.Rank)
		if n > 1 {
			i, j := r.largestChange()
			p.fact("Distance", "%.6g in the Frobenius norm", math.Sqrt(2*r.Objective))
			p.fact("Most moved", "%s with %s, from %.4f to %.4f", r.Names[i], r.Names[j], r.Input.At(i, j), r.Matrix.At(i, j))
		}
	}
	p.status(&r.Result)
	p.fact("Data", "%s, %d by %d", r.Source, n, n)
}

func (r Correlation) factorTable(p *page) {
	n, width := min(len(r.Names), shownRows), min(r.Rank, shownFactors)
	rows := [][]string{{"Name"}, nil}
	for k := range width {
		rows[0] = append(rows[0], "Factor "+strconv.Itoa(k+1))
	}
	for i, name := range r.Names[:n] {
		row := []string{name}
		for _, loading := range r.Factors.RawRowView(i)[:width] {
			row = append(row, fmt.Sprintf("%.4f", loading))
		}
		rows = append(rows, row)
	}
	p.table(rows)
	if n < len(r.Names) || width < r.Rank {
		p.line(fmt.Sprintf("%d of %s and %d of %s; %s has them all.",
			n, phrase.Count(len(r.Names), "row"), width, phrase.Count(r.Rank, "factor"), setting.Name("json")))
	}
	p.line("")
}

// largestChange locates the entry above the diagonal that is farthest from the input.
func (r Correlation) largestChange() (row, column int) {
	largest := -1.0
	for i := range r.Names {
		for j := i + 1; j < len(r.Names); j++ {
			if change := math.Abs(r.Matrix.At(i, j) - r.Input.At(i, j)); change > largest {
				largest, row, column = change, i, j
			}
		}
	}
	return row, column
}

func (r Correlation) object(spell setting.Spelling) any {
	factors := [][]float64{}
	if r.X != nil {
		for i := range r.Names {
			factors = append(factors, r.Factors.RawRowView(i))
		}
	}
	return struct {
		solveObject
		Rank    *int        `json:"rank"`
		Names   []string    `json:"names"`
		Factors [][]float64 `json:"factors"`
	}{newSolveObject(&r.Result, spell), nonzero(r.Rank), r.Names, factors}
}

// rows returns the matrix with names on both edges, as the commands read one.
func (r Correlation) rows() [][]string {
	if r.X == nil {
		return nil
	}
	rows := [][]string{{""}}
	for i, name := range r.Names {
		rows[0] = append(rows[0], textCell(name))
		row := []string{textCell(name)}
		for j := range r.Names {
			row = append(row, numberCell(r.Matrix.At(i, j)))
		}
		rows = append(rows, row)
	}
	return rows
}
