package batch

import (
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/input/table"
	"github.com/ellzero/ellzero/model"
	"github.com/ellzero/ellzero/mps"
)

// sharedFiles gives each job its own view of cells that are parsed once. All
// that depends on a job, such as its exclusions and dates, comes after.
type sharedFiles struct{ cache *Cache }

func (sharedFiles) Holds(string) bool { return false }

func (s sharedFiles) Open(path string, f table.Format) (*table.Table, error) {
	f.Source = nil
	file, sheet := table.SplitSheet(path)
	t, err := Parsed(s.cache, file, [2]any{f, sheet}, func() (*table.Table, int, error) {
		t, err := table.Open(path, f)
		if err != nil {
			return nil, 0, err
		}
		return t, t.Bytes(), nil
	})
	if err != nil {
		return nil, err
	}
	return t.Slice(0, t.Rows()), nil
}

// Model returns a model that is parsed once, to which the job may add limits and costs.
func (s sharedFiles) Model(path string) (*mps.Model, error) {
	type asModel struct{}
	shared, err := Parsed(s.cache, path, asModel{}, func() (*mps.Model, int, error) {
		m, err := mps.ReadFile(path)
		if err != nil {
			return nil, 0, err
		}
		return m, problemBytes(m.Problem), nil
	})
	if err != nil {
		return nil, err
	}
	m, p := *shared, *shared.Problem
	m.Problem, p.Limits = &p, slices.Clone(p.Limits)
	return &m, nil
}

// problemBytes is about how much memory a problem from a model file takes.
func problemBytes(p *model.Problem) int {
	const itemBytes, entryBytes = 128, 16 // of a variable or a row; of an index with its number
	entries := 0
	for _, row := range p.Rows {
		entries += len(row.Coef)
	}
	if q, ok := p.Objective.(*model.Quadratic); ok {
		switch h := q.Q.(type) {
		case mat.NonZeroDoer:
			h.DoNonZero(func(int, int, float64) { entries++ })
		case *mat.SymDense:
			entries += p.Dim * p.Dim / 2
		}
	}
	return itemBytes*(p.Dim+len(p.Rows)) + entryBytes*entries
}
