package mps

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/numeric/order"
	"github.com/ellzero/ellzero/internal/testing/brute"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/sets"
)

// plainModel returns a model that needs no reformulation, with numbers that use every bit.
func plainModel(rng *rand.Rand) *Model {
	n := 1 + rng.IntN(12)
	number := func() float64 {
		return float64(min(rng.IntN(3), 1)) * rng.NormFloat64() * math.Pow(10, float64(rng.IntN(40)-25))
	}
	numbers := func() []float64 {
		v := make([]float64, n)
		for j := range v {
			v[j] = number()
		}
		return v
	}
	q := &model.Quadratic{Linear: numbers(), Constant: number()}
	if rng.IntN(2) == 0 {
		h := mat.NewSymDense(n, nil)
		for range rng.IntN(n * n) {
			h.SetSym(rng.IntN(n), rng.IntN(n), number())
		}
		q.Q = h
	}
	p := &model.Problem{Dim: n, Objective: q}
	for j := range n {
		a, b, whole := number(), number(), rng.IntN(3) == 0
		if whole {
			a, b = float64(rng.IntN(9)-4), float64(rng.IntN(9)-4)
		}
		ends := [][2]float64{{min(a, b), max(a, b)}, {a, a}, {a, endless}, {-endless, a}, {-endless, endless}, {0, endless}, {0, 1}}[rng.IntN(7)]
		p.Names, p.Integer = append(p.Names, "v"+strconv.Itoa(n-j)), append(p.Integer, whole)
		p.Domains = append(p.Domains, sets.Between(ends[0], ends[1]))
	}
	for i := range rng.IntN(5) {
		a := number()
		sides := [][2]float64{{a, a}, {a, endless}, {-endless, a}}[rng.IntN(3)]
		p.Rows = append(p.Rows, model.Row{Name: "a_long_row_" + strconv.Itoa(i), Coef: numbers(), Lo: sides[0], Hi: sides[1]})
	}
	if free := slices.IndexFunc(p.Domains, func(d sets.Domain) bool { return !isBounded(d[0]) }); free > 0 && p.Rows == nil {
		p.Limits = []model.Limit{{Name: "either", Index: []int{0, free}, Max: 1}}
	}
	return &Model{ObjectiveName: "aim", Problem: p, Maximize: rng.IntN(2) == 0}
}

// everyNumber lists what a model states, in a form that does not depend on how it is stored.
func everyNumber(m *Model) []any {
	p, q := m.Problem, m.Problem.Objective.(*model.Quadratic)
	all := []any{m.ObjectiveName, m.Maximize, m.Warnings, p.Names, q.Constant, brute.Hessian(q, p.Dim), p.Limits}
	for j := range p.Dim {
		all = append(all, order.At(q.Linear, j), disjointIntervals(p.Domain(j)), p.IsInteger(j))
	}
	for _, r := range p.Rows {
		dense := make([]float64, p.Dim)
		for k, a := range r.Coef {
			dense[r.Variable(k)] = a
		}
		all = append(all, r.Name, dense, r.Lo, r.Hi)
	}
	return all
}

func TestWritingAndReadingBackGivesTheSameProblem(t *testing.T) {
	for seed := range uint64(500) {
		m := plainModel(rand.New(rand.NewPCG(seed, 0)))
		for _, lp := range []bool{false, true} {
			if got, want := everyNumber(rewritten(t, m, WriteOptions{LP: lp})), everyNumber(m); !reflect.DeepEqual(got, want) {
				t.Fatalf("seed %d, LP %v:\n got %v\nwant %v", seed, lp, got, want)
			}
		}
	}
}

var awkwardNames = []string{
	"", " ", "a b", "a_b", "a_b", "a_b_2", "a_b_on", "1", "2", "3M", ".5", "e", "E12", "INFY", "nano", "BRK-B", "^GSPC", "x[1,2]", "x(1,2)",
	"end", "End", "ST", "free", "Bounds", "max", "S1", "RHS", "BOUND", "MARKER", "'MARKER'", "ENDATA", "objective", "+", "-", "*", "$x", "a:b",
	"x\nEnd\n", "y\r\nENDATA", `\* z`, "<= 0", "\x00\xff", "トヨタ", "ソニー", "\u2028", strings.Repeat("long", 500), strings.Repeat("long", 501),
	strings.Repeat("😀", 300),
}

// awkwardModel has a variable and a row for each awkward name. Its optimum is −3.
func awkwardModel() *Model {
	n := len(awkwardNames)
	p := &model.Problem{
		Dim: n, Names: awkwardNames, Objective: &model.Quadratic{Linear: slices.Repeat([]float64{-1}, n)},
		Domains: slices.Repeat([]sets.Domain{sets.Between(0, 2)}, n), Limits: []model.Limit{model.AtMost(3)},
	}
	for j, name := range awkwardNames {
		p.Rows = append(p.Rows, model.Row{Name: name, Index: []int{j}, Coef: []float64{1}, Lo: -endless, Hi: 1})
	}
	return &Model{Name: "a\nROWS", ObjectiveName: "1 aim", Problem: p}
}

func TestWrittenNamesStayNames(t *testing.T) {
	m, n := awkwardModel(), len(awkwardNames)
	for _, o := range []WriteOptions{{}, {LP: true}} {
		text, _ := written(t, m, o)
		for line := range strings.Lines(text) {
			if len(line) > 510 || strings.ContainsFunc(line[:len(line)-1], func(r rune) bool { return r < ' ' || r > '~' }) {
				t.Errorf("LP %v: the line %q is too long or not plain", o.LP, line)
			}
		}
		back := rewritten(t, m, o).Problem
		if back.Dim != 2*n || len(back.Rows) != 2*n+1 || back.Names[3] != "a_b" || back.Names[6] != "a_b_on" {
			t.Fatalf("LP %v: %d rows and the variables %q", o.LP, len(back.Rows), back.Names)
		}
		for j, name := range awkwardNames {
			start := strings.TrimSuffix(fmt.Sprintf("%+.20q", name), `"`)
			if back.Names[j] != name && !strings.Contains(text, " Variable "+back.Names[j]+" is "+start) {
				t.Errorf("LP %v: no comment says that %s is %q", o.LP, back.Names[j], name)
			}
		}
	}
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, syscall.ENOSPC }

func TestWriteReportsAFailingWriter(t *testing.T) {
	if _, err := awkwardModel().Write(fullDisk{}, WriteOptions{}); !errors.Is(err, syscall.ENOSPC) {
		t.Errorf("error %v", err)
	}
}
