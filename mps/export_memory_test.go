package mps

import (
	"bytes"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/numeric/memory"
	"github.com/ellzero/ellzero/model"
)

func TestAnExportThatWouldExhaustTheMemoryIsRefused(t *testing.T) {
	available := memory.Available
	t.Cleanup(func() { memory.Available = available })
	memory.Available = func() int64 { return 1 << 20 }
	for _, q := range []*model.Quadratic{{Q: mat.NewSymDense(300, nil)}, {F: mat.NewDense(200, 300, nil)}} {
		var written bytes.Buffer
		_, err := (&Model{Problem: &model.Problem{Dim: 300, Objective: q}}).Write(&written, WriteOptions{})
		if err == nil || !strings.Contains(err.Error(), "memory") || written.Len() > 0 {
			t.Errorf("wrote %d bytes, error %v", written.Len(), err)
		}
	}
}
