package lp

import "testing"

func benchmarkSolve(b *testing.B, p Problem) {
	var s *Solver
	for b.Loop() {
		if s = New(p); s.Solve() != Optimal {
			b.Fatal("not solved")
		}
	}
	b.ReportMetric(float64(s.Pivots), "pivots")
	b.ReportMetric(float64(s.Work)*float64(b.N)/float64(b.Elapsed()), "work/ns")
}

func BenchmarkNetlib(b *testing.B) {
	p, _ := readModel(b, "25fv47.mps")
	benchmarkSolve(b, p)
}

func BenchmarkSparse(b *testing.B) {
	p, _ := plant(seeded(1), shape{1000, 2000, 0.003, 0.2, 1})
	benchmarkSolve(b, p)
}

func BenchmarkDense(b *testing.B) {
	b.Run("wide", func(b *testing.B) { benchmarkSolve(b, recovery(500, 1000, 50)) })
	b.Run("tall", func(b *testing.B) { benchmarkSolve(b, recovery(3000, 300, 300)) })
}
