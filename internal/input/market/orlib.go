package market

import (
	"math"

	"gonum.org/v1/gonum/mat"
)

// filledWidth is the width of row i without trailing blanks.
func (s dataFile) filledWidth(i int) int {
	n := s.Width(i)
	for s.Text(i, n-1) == "" {
		n--
	}
	return n
}

// count returns a cell that is a positive whole number, or 0.
func (s dataFile) count(i, j int) int {
	v, err := s.Number(i, j)
	if err != nil || !(v >= 1 && v <= math.MaxInt32) || v != math.Trunc(v) {
		return 0
	}
	return int(v)
}

// required returns a number that may not be missing.
func (s dataFile) required(i, j int) (float64, error) {
	v, err := s.Number(i, j)
	if err == nil && math.IsNaN(v) {
		err = s.Errorf(i, j, "is a missing value; a number is needed there")
	}
	return v, err
}

// readPort reads an OR-Library port file: n; n rows of mean and standard
// deviation; a row of i, j and correlation for each pair. The rows are counted
// before n is believed.
func readPort(s dataFile) (*Panel, error) {
	n := s.count(0, 0)
	if n == 0 || s.filledWidth(0) != 1 || s.Rows() < 2 || s.filledWidth(1) != 2 || !s.IsNumber(1, 0) {
		return nil, nil
	}
	if want := 1 + int64(n) + int64(n)*(int64(n)+1)/2; int64(s.Rows()) != want {
		return nil, s.Errorf(0, 0, "assets take %d lines in an OR-Library port file, but this has %d; fetch the file again", want, s.Rows())
	}
	mean, deviation := make([]float64, n), make([]float64, n)
	for k := range n {
		var err error
		if mean[k], err = s.required(1+k, 0); err != nil {
			return nil, err
		}
		if deviation[k], err = s.required(1+k, 1); err != nil {
			return nil, err
		}
		if deviation[k] < 0 || s.filledWidth(1+k) != 2 {
			return nil, s.Errorf(1+k, 1, "should be a standard deviation that ends the line; correct it")
		}
	}
	cov, err := s.portCovariance(deviation)
	if err != nil {
		return nil, err
	}
	return momentsPanel(s, numbered(n), mean, cov), nil
}

func (s dataFile) portCovariance(deviation []float64) (*mat.SymDense, error) {
	n := len(deviation)
	cov, seen := mat.NewSymDense(n, nil), make([]bool, n*n)
	for r := 1 + n; r < s.Rows(); r++ {
		a, b := s.count(r, 0)-1, s.count(r, 1)-1
		i, j := min(a, b), max(a, b)
		if i < 0 || j >= n || seen[i*n+j] || s.filledWidth(r) != 3 {
			return nil, s.Errorf(r, 0, "should start a line with a new pair of assets from 1 to %d and their correlation; correct it", n)
		}
		correlation, err := s.required(r, 2)
		if err != nil {
			return nil, err
		}
		if math.Abs(correlation) > 1 {
			return nil, s.Errorf(r, 2, "is not a correlation; use a number from -1 to 1")
		}
		seen[i*n+j] = true
		cov.SetSym(i, j, correlation*deviation[i]*deviation[j])
	}
	return cov, nil
}

// indexName names the first series of an indtrack file.
const indexName = "index"

// readIndtrack reads an OR-Library indtrack file: n and T, then T+1 levels of
// the index and T+1 prices of each asset, broken into lines anywhere.
func readIndtrack(s dataFile) (*Panel, error) {
	n, periods := s.count(0, 0), s.count(0, 1)+1
	if n == 0 || periods == 1 || s.filledWidth(0) != 2 || !s.IsNumber(s.Rows()-1, 0) {
		return nil, nil
	}
	var cells [][2]int32
	twoColumns := true
	for i := 1; i < s.Rows(); i++ {
		width := s.filledWidth(i)
		twoColumns = twoColumns && width <= 2 && s.Width(i) == s.Width(0)
		for j := range width {
			cells = append(cells, [2]int32{int32(i), int32(j)})
		}
	}
	found := len(cells)/periods - 1
	switch whole := len(cells)%periods == 0; {
	case twoColumns: // two series without a header
		return nil, nil
	case !whole || found < n:
		return nil, s.Errorf(0, 0, "assets and an index over %d weeks take %d prices in an OR-Library indtrack file, but this has %d; fetch the file again",
			periods-1, (int64(n)+1)*int64(periods), len(cells))
	}
	s.exclude.ignore(indexName)
	p, err := s.panel(append([]string{indexName}, numbered(found)...), periods, nil, func(t, k int) (int, int) {
		cell := cells[k*periods+t]
		return int(cell[0]), int(cell[1])
	})
	if err != nil {
		return nil, err
	}
	p.Input, p.Index = prices, indexName
	if found > n {
		p.warnf("%s holds %d assets but its header says %d; all are used", s.Name, found, n)
	}
	return p, nil
}
