package market

import (
	"math"
	"slices"
	"strings"

	"github.com/ellzero/ellzero/internal/input/table"
)

// frenchPhrases occur in the prose above the tables of Kenneth French's data library.
var frenchPhrases = []string{"this file was created", "missing data are indicated by -99.99"}

// readKenFrench reads the first table of such a file. Its returns are in percent,
// and -99.99 and -999 are missing.
func readKenFrench(s dataFile) (*Panel, error) {
	isDated := func(i int) bool { return s.Width(i) > 1 && s.IsNumber(i, 0) && table.IsDate(s.Text(i, 0)) }
	first, recognised := 0, false
	for ; first < min(s.Rows(), longestPreamble) && !isDated(first); first++ {
		opening := strings.ToLower(s.opening(first))
		recognised = recognised || slices.ContainsFunc(frenchPhrases, func(phrase string) bool { return strings.HasPrefix(opening, phrase) })
	}
	if !recognised || first < 2 || first == s.Rows() || !isDated(first) {
		return nil, nil
	}
	end := first
	for end < s.Rows() && (isDated(end) || s.Line(end) == s.Line(end-1)+1 && s.IsNumber(end, 1)) {
		end++
	}
	whole := s
	var err error
	if s.Table, err = s.Slice(first-1, end).Frame(); err != nil {
		return nil, err
	}
	s.top, s.date = 1, 0
	p, err := readColumns(s)
	if err != nil {
		return nil, err
	}
	for k, v := range p.Values {
		if v == -99.99 || v == -999 {
			p.Values[k] = math.NaN()
		}
	}
	p.Input = percent
	p.warnf("%s is a Kenneth French file: used its first table (lines %d to %d), as returns in percent", s.Name, whole.Line(first-1), whole.Line(end-1))
	return p, nil
}

// opening returns the first words of row i, which a separator may have cut apart.
func (s dataFile) opening(i int) string {
	words := make([]string, min(s.Width(i), 8))
	for j := range words {
		words[j] = s.Text(i, j)
	}
	return strings.Join(words, " ")
}
