package mps

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding/unicode"
	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/numeric/memory"
	"github.com/ellzero/ellzero/internal/numeric/sparse"
	"github.com/ellzero/ellzero/model"
)

// spelled writes a model in one line, with its objective in the file's sense.
func spelled(m *Model) string {
	p, q := m.Problem, m.Problem.Objective.(*model.Quadratic)
	text := map[bool]string{false: "min", true: "max"}[m.Maximize]
	term := func(v float64, name string) {
		if v != 0 {
			text += fmt.Sprintf(" %+g%s", v, name)
		}
	}
	for j, c := range q.Linear {
		term(m.Stated(c), p.Name(j))
	}
	for j, d := range q.Diagonal {
		term(m.Stated(d/2), p.Name(j)+"*"+p.Name(j))
	}
	for i := 0; q.Q != nil && i < p.Dim; i++ {
		term(m.Stated(q.Q.At(i, i)/2), p.Name(i)+"*"+p.Name(i))
		for j := i + 1; j < p.Dim; j++ {
			term(m.Stated(q.Q.At(i, j)), p.Name(i)+"*"+p.Name(j))
		}
	}
	term(m.Stated(q.Constant), "")
	for _, row := range p.Rows {
		text += "; " + row.Name + ":"
		for i, a := range row.Coef {
			term(a, p.Name(row.Variable(i)))
		}
		text += fmt.Sprintf(" {%g %g}", row.Lo, row.Hi)
	}
	for j, d := range p.Domains {
		domain := strings.Trim(fmt.Sprint(d), "[]")
		if p.IsInteger(j) {
			text += "; " + p.Name(j) + " whole " + domain
		} else if domain != "{0 +Inf}" {
			text += "; " + p.Name(j) + " " + domain
		}
	}
	for _, l := range p.Limits {
		text += fmt.Sprintf("; %s: %d of %v", l.Name, l.Max, l.Index)
	}
	return text
}

// A reading is a file, in which | ends a line, and the model and warning that it gives.
type reading struct{ text, want, warning string }

func unfold(text string) string { return strings.ReplaceAll(text, "|", "\n") + "\n" }

func checkReadings(t *testing.T, readings []reading) {
	t.Helper()
	for _, c := range readings {
		for _, ending := range []string{"\n", "\r\n", " \t\n\n"} {
			m, err := Read(strings.NewReader(strings.ReplaceAll(unfold(c.text), "\n", ending)))
			if err == nil {
				err = m.Problem.Validate()
			}
			if err != nil {
				t.Errorf("%s: %v", c.text, err)
				break
			}
			warnings := strings.Join(m.Warnings, "\n")
			if got := spelled(m); got != c.want || !strings.Contains(warnings, c.warning) || c.warning == "" && warnings != "" {
				t.Errorf("%s:\n got %s %q\nwant %s %q", c.text, got, warnings, c.want, c.warning)
				break
			}
		}
	}
}

// A rejection is a file and part of its error.
type rejection struct{ text, want string }

func checkRejections(t *testing.T, rejections []rejection) {
	t.Helper()
	for _, c := range rejections {
		_, err := Read(strings.NewReader(unfold(c.text)))
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got the error %v, want %s", c.text, err, c.want)
		} else if errors.Is(err, errors.ErrUnsupported) != strings.Contains(err.Error(), "not supported") {
			t.Errorf("%s: %v and ErrUnsupported disagree", c.text, err)
		}
	}
}

func gzipped(text string) string {
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	_, _ = w.Write([]byte(text)) // a Buffer does not fail
	_ = w.Close()
	return b.String()
}

func TestReadEncodings(t *testing.T) {
	const text = "Minimize\n café\nEnd\n"
	wide, _ := unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewEncoder().String(text)
	for _, file := range []string{
		text, "\ufeff" + text, text + "\x1a", wide, gzipped(text), gzipped(wide),
		strings.ReplaceAll(text, "é", "\xe9"), strings.ReplaceAll(text, "\n", "\r"),
	} {
		if m, err := Read(strings.NewReader(file)); err != nil || spelled(m) != "min +1café" {
			t.Errorf("%q: got %+v, %v", file, m, err)
		}
	}
}

func TestReadBadStreams(t *testing.T) {
	packed := gzipped("Minimize\n x\nEnd\n")
	for file, want := range map[string]string{
		"":                     "empty",
		"* only\n\n":           "empty",
		"PK\x03\x04\x00":       "neither text nor gzip",
		packed[:5]:             "cut short",
		packed[:len(packed)-3]: "cut short",
		packed[:len(packed)-8] + "\x01\x02\x03\x04" + packed[len(packed)-4:]: "damaged",
		"Minimize\n" + strings.Repeat("x", maxLineBytes+1):                   "line 2: more than 33554432 bytes in a line",
	} {
		if _, err := Read(strings.NewReader(file)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.30q: got the error %v, want %s", file, err, want)
		}
	}
	if _, err := Read(iotest.TimeoutReader(strings.NewReader("min\nx\nend"))); !errors.Is(err, iotest.ErrTimeout) {
		t.Errorf("a failing reader gave %v", err)
	}
	long := strings.Repeat(" ", 1001)
	for _, file := range []string{long, gzipped(long)} {
		if _, err := loadText(strings.NewReader(file), 1000); err == nil || !strings.Contains(err.Error(), "more than 1000 bytes") {
			t.Errorf("a long file gave %v", err)
		}
	}
}

func TestReadInSmallMemory(t *testing.T) {
	defer func(old func() int64) { memory.Available = old }(memory.Available)
	memory.Available = func() int64 { return 3 << 20 }
	for name, rows := range map[string]string{
		"bytes": strings.Repeat(" ", 2<<20),
		"terms": strings.Repeat("x+", 100_000) + "x>=1\n",
		"rows":  strings.Repeat("x>=1\n", 10_000),
	} {
		if _, err := Read(strings.NewReader("min\nx\nst\n" + rows + "end\n")); err == nil || !strings.Contains(err.Error(), "the 3 MiB of memory") {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestReadRefusesEveryTruncation(t *testing.T) {
	for _, c := range append(mpsReadings(), lpReadings()...) {
		text := strings.TrimSpace(unfold(c.text))
		if strings.Count(strings.ToLower(text), "end") > 1 && text[len(text)-1] != 'A' {
			continue // a variable named end
		}
		for size := range len(text) {
			if _, err := Read(strings.NewReader(text[:size])); err == nil {
				t.Errorf("%q was read", text[:size])
			}
		}
	}
}

func TestSparseHessian(t *testing.T) {
	const n = 200
	rng := rand.New(rand.NewPCG(1, 2))
	want, got := mat.NewSymDense(n, nil), &model.Quadratic{}
	var terms []hessianTerm
	for line := range 400 {
		i, j, v := rng.IntN(n), rng.IntN(10), float64(rng.IntN(9)-4)
		want.SetSym(i, j, want.At(i, j)+v)
		terms = append(terms, newHessianTerm(i, j, v, line))
	}
	setHessian(got, n, terms)
	stored, ok := got.Q.(*sparse.Matrix)
	if !ok {
		t.Fatalf("got a %T", got.Q)
	}
	visited := mat.NewDense(n, n, nil)
	stored.DoNonZero(func(i, j int, v float64) { visited.Set(i, j, visited.At(i, j)+v) })
	if !mat.Equal(stored, want) || !mat.Equal(visited, want) {
		t.Error("the sparse matrix differs from the dense")
	}
}

// fuzzReader checks that whatever is read is a valid problem.
func fuzzReader(f *testing.F, read func(string) (*Model, error), readings []reading, rejections []rejection) {
	for _, c := range readings {
		f.Add(unfold(c.text))
	}
	for _, c := range rejections {
		f.Add(unfold(c.text))
	}
	f.Fuzz(func(t *testing.T, text string) {
		m, err := read(text)
		if err != nil {
			return
		}
		if err := m.Problem.Validate(); err != nil {
			t.Fatal(err)
		}
		seen := map[string]bool{"": true}
		for _, name := range m.Problem.Names {
			if seen[name] {
				t.Fatalf("the name %q is empty or repeated", name)
			}
			seen[name] = true
		}
		if v, _ := m.Problem.Objective.Eval(make([]float64, m.Problem.Dim), nil); math.IsNaN(v) {
			t.Fatal("the objective is NaN at zero")
		}
	})
}

func FuzzReadMPS(f *testing.F) { fuzzReader(f, readMPS, mpsReadings(), mpsRejections()) }
func FuzzReadLP(f *testing.F)  { fuzzReader(f, readLP, lpReadings(), lpRejections()) }

// BenchmarkRead reads a dense model of 500 rows and 1,000 variables.
func BenchmarkRead(b *testing.B) {
	const m, n = 500, 1000
	rng := rand.New(rand.NewPCG(1, 2))
	lp, mps := bytes.NewBufferString("Minimize\n x0\nSubject To\n"), bytes.NewBufferString("ROWS\n N cost\n")
	for i := range m {
		fmt.Fprintf(lp, " r%d:", i)
		for j := range n {
			fmt.Fprintf(lp, " %+.6f x%d", rng.NormFloat64(), j)
			if j%10 == 9 {
				lp.WriteByte('\n')
			}
		}
		lp.WriteString(" = 1\n")
		fmt.Fprintf(mps, " E r%d\n", i)
	}
	mps.WriteString("COLUMNS\n")
	for k := range m * n {
		fmt.Fprintf(mps, " x%d r%d %.6f\n", k/m, k%m, rng.NormFloat64())
	}
	for _, c := range [][2]string{{"lp", lp.String() + "End\n"}, {"mps", mps.String() + "ENDATA\n"}} {
		b.Run(c[0], func(b *testing.B) {
			b.SetBytes(int64(len(c[1])))
			for b.Loop() {
				if _, err := Read(strings.NewReader(c[1])); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
