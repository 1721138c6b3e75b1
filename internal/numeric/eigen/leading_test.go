package eigen

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/ellzero/ellzero/internal/numeric/kernel"
)

func TestLeadingFindsPlantedEigenvalues(t *testing.T) {
	const n = longRow + 2 // so that both ways to rotate are used
	rng := rand.New(rand.NewPCG(1, 2))
	noise := mat.NewDense(n, n, nil)
	noise.Apply(func(_, _ int, _ float64) float64 { return rng.NormFloat64() }, noise)
	var qr mat.QR
	var rotation mat.Dense
	qr.Factorize(noise)
	qr.QTo(&rotation)
	for name, spectrum := range map[string]func(i float64) float64{
		"decaying": func(i float64) float64 { return 1e-8 / (1 + i*i) },
		"crowded":  func(i float64) float64 { return 1 - i/1e4 },
		"repeated": func(i float64) float64 { return 1 / (1 + math.Floor(i/4)) },
		"low rank": func(i float64) float64 { return max(3-i, 0) },
		"identity": func(float64) float64 { return 1 },
		"zero":     func(float64) float64 { return 0 },
	} {
		a := kernel.NewMatrix(n, n)
		for i := range n {
			scaled := make([]float64, n)
			kernel.Axpy(spectrum(float64(i)), rotation.RawRowView(i), scaled)
			kernel.Rank1(a, scaled, rotation.RawRowView(i))
		}
		for _, k := range []int{1, 6, n} {
			values, vectors, err := new(Tracker).Leading(a, k, math.Inf(-1))
			if err != nil {
				t.Fatal(name, err)
			}
			for i, value := range values {
				defect := make([]float64, n)
				kernel.MulVec(defect, a, vectors.Row(i))
				kernel.Axpy(-value, vectors.Row(i), defect)
				if want := spectrum(float64(i)); !(max(math.Abs(value-want), kernel.Norm(defect)) <= 1e-11*spectrum(0)) {
					t.Errorf("%s, %d of %d: value %g, want %g; residual %g", name, i, k, value, want, kernel.Norm(defect))
				}
				if overlap := kernel.Dot(vectors.Row(i), vectors.Row(0)); math.Abs(kernel.Norm(vectors.Row(i))-1) > 1e-12 || i > 0 && math.Abs(overlap) > 1e-12 {
					t.Errorf("%s, %d of %d: the vectors are not orthonormal", name, i, k)
				}
			}
		}
	}
}

func TestShearsMakeTheRotation(t *testing.T) {
	for step := range 16 {
		sin, cos := math.Sincos(float64(step) * math.Pi / 8)
		r, got, want := rotation{cos, sin}, []float64{1, 0, 0, 1}, []float64{cos, sin, -sin, cos}
		r.shear(got[:2], got[2:])
		for i := range got {
			if math.Abs(got[i]-want[i]) > 1e-15 {
				t.Fatalf("%v turns the identity into %v", r, got)
			}
		}
	}
}
