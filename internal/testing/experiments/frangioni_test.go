package experiments

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/testing/dataset"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// A frangioni is one of Frangioni and Gentile's mean-variance instances:
//
//	minimise xᵀQx subject to meanᵀx ≥ required, Σx = 1, xⱼ = 0 or in sizes[j].
type frangioni struct {
	name     string
	hessian  *mat.SymDense // 2Q
	mean     []float64
	required float64
	sizes    []sets.Interval
}

// readFrangioni returns the instances in the order of their names, or skips.
func readFrangioni(tb testing.TB) []frangioni {
	tb.Helper()
	paths := dataset.Glob(tb, "frangioni-gentile/*.mat")
	instances := make([]frangioni, len(paths))
	for i, path := range paths {
		stem := strings.TrimSuffix(path, ".mat")
		bounds := readNumbers(tb, stem+".bds")
		n := len(bounds) / 2
		// Some of the files begin with n.
		body := func(extension string, count int) []float64 {
			v := readNumbers(tb, stem+extension)
			if len(v) == count+1 && v[0] == float64(n) {
				return v[1:]
			}
			if len(v) != count {
				tb.Fatalf("%s%s holds %d numbers, not %d", stem, extension, len(v), count)
			}
			return v
		}
		in := frangioni{name: filepath.Base(stem), hessian: mat.NewSymDense(n, nil), required: body(".rho", 1)[0]}
		q, returns := body(".mat", n*n), body(".txt", 2*n)
		for j := range n {
			in.mean = append(in.mean, returns[2*j])
			in.sizes = append(in.sizes, sets.Interval{Lo: bounds[2*j], Hi: bounds[2*j+1]})
			for k := range j + 1 {
				in.hessian.SetSym(k, j, q[j*n+k]+q[k*n+j])
			}
		}
		instances[i] = in
	}
	return instances
}

// readNumbers returns the numbers in a file, up to a comment that begins with //.
func readNumbers(tb testing.TB, path string) []float64 {
	tb.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		tb.Fatal(err)
	}
	data, _, _ := strings.Cut(string(text), "//")
	fields := strings.Fields(data)
	numbers := make([]float64, len(fields))
	for i, field := range fields {
		if numbers[i], err = strconv.ParseFloat(field, 64); err != nil {
			tb.Fatalf("%s: %v", path, err)
		}
	}
	return numbers
}

// buyIn returns the instance as its authors state it, with minimum sizes.
func (in *frangioni) buyIn() *model.Problem {
	n := len(in.mean)
	p := &model.Problem{Dim: n, Objective: &model.Quadratic{Q: in.hessian}, Rows: []model.Row{
		{Name: "budget", Coef: slices.Repeat([]float64{1}, n), Lo: 1, Hi: 1},
		{Name: "return", Coef: in.mean, Lo: in.required, Hi: math.Inf(1)},
	}}
	for _, size := range in.sizes {
		p.Domains = append(p.Domains, sets.ZeroOr(size))
	}
	return p
}

// atMost returns the instance with at most k holdings and no minimum sizes.
func (in *frangioni) atMost(k int) *model.Problem {
	p := in.buyIn()
	for j, size := range in.sizes {
		p.Domains[j] = sets.Between(0, size.Hi)
	}
	p.Limits = []model.Limit{model.AtMost(k)}
	return p
}
