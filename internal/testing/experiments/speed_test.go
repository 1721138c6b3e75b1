package experiments

import (
	"context"
	"fmt"
	"maps"
	"math"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/internal/input/market"
	"github.com/ellzero/ellzero/internal/testing/dataset"
	"github.com/ellzero/ellzero/portfolio"
)

// BenchmarkQuality times each case, from the call of Solve, until it reaches its best known value.
func BenchmarkQuality(b *testing.B) {
	cases, limit := readCases(b, "short", "long", "cost"), seconds(b, "QUALITY_SECONDS", 2)
	for b.Loop() {
		var times []float64
		reached := 0
		for i, c := range cases {
			if i == 0 || cases[i-1].kind != c.kind {
				printQualityHeader(cases[i:])
			}
			if i == 0 || cases[i-1].kind != c.kind || cases[i-1].file != c.file {
				fmt.Printf("| %d |", c.problem.Dim)
			}
			ms, objective := reach(b, c, limit)
			times = append(times, ms)
			fmt.Printf(" %s |", qualityCell(ms, objective/c.best-1))
			if !math.IsInf(ms, 1) {
				reached++
			}
			if i+1 == len(cases) || cases[i+1].kind != c.kind || cases[i+1].file != c.file {
				fmt.Println()
			}
		}
		fmt.Printf("\n%d of %d cases come within 1e-6 of it, relatively, in %v. The median of all is %.1f ms.\n",
			reached, len(cases), limit, median(times))
	}
}

// printQualityHeader begins the table of the first case's kind, with a column for each value of its file.
func printQualityHeader(cases []orlibCase) {
	first, columns := cases[0], []string{"Assets"}
	kind := orlibKinds[first.kind]
	for _, c := range cases {
		if c.kind == first.kind && c.file == first.file {
			columns = append(columns, kind.parameter+" = "+c.value)
		}
	}
	fmt.Printf("\n%s, in ms:\n", kind.title)
	printHeader(columns...)
}

// qualityCell is the time to the best known value or, failing that, the relative excess over it.
func qualityCell(ms, excess float64) string {
	switch {
	case math.IsInf(excess, 1):
		return "No point"
	case math.IsInf(ms, 1):
		return fmt.Sprintf("%.2g%% above", 100*excess)
	}
	return fmt.Sprintf("%.1f", ms)
}

// reach returns the time to the best known value, or +Inf, and the last objective.
func reach(b *testing.B, c orlibCase, limit time.Duration) (ms, objective float64) {
	b.Helper()
	ctx, cancel := context.WithCancel(b.Context())
	defer cancel()
	runtime.GC()
	ms = math.Inf(1)
	began := time.Now()
	result, err := ellzero.Solve(ctx, c.problem, ellzero.Options{TimeLimit: limit, Progress: func(p ellzero.Progress) {
		if p.Objective <= c.best*(1+1e-6) {
			ms = min(ms, milliseconds(time.Since(began)))
			cancel()
		}
	}})
	if err != nil {
		b.Fatal(err)
	}
	return ms, result.Objective
}

// BenchmarkCores times the same counted work on one thread and on two.
func BenchmarkCores(b *testing.B) {
	if runtime.GOMAXPROCS(0) < 2 {
		b.Skip("two cores are needed")
	}
	rounds := max(1, int(setting(b, "ROUNDS", 5)))
	for b.Loop() {
		printHeader("Method", "Case", "Moves", "Nodes", "One core, s", "Two, s", "Speed-up", "Moves a second on one")
		for _, run := range []struct {
			method string
			orlibCase
		}{
			{"search", readCase(b, "short-indtrack7-40")}, {"search", readCase(b, "short-indtrack6-20")},
			{"search", rebalancing(b, "charged", 0)}, {"search", rebalancing(b, "charged", 500)},
			{"search", rebalancing(b, "trades", 0)}, {"search", rebalancing(b, "trades", 500)},
			{"exact", readCase(b, "short-indtrack5-5")}, {"exact", readCase(b, "short-indtrack5-10")},
		} {
			c, best := run.orlibCase, [2]time.Duration{time.Hour, time.Hour}
			var counts [2]ellzero.Counts
			for range rounds {
				for i := range best {
					result, took := timed(b, c.problem, ellzero.Options{Method: run.method, Effort: 0.5, Threads: i + 1})
					best[i], counts[i] = min(best[i], took), result.Counts
				}
			}
			if counts[0] != counts[1] {
				b.Errorf("%v: one thread counts %+v and two %+v", c, counts[0], counts[1])
			}
			one, two, rate := best[0].Seconds(), best[1].Seconds(), ""
			if run.method == "search" {
				rate = fmt.Sprintf("%.0f", float64(counts[0].Moves)/one)
			}
			fmt.Printf("| `%s` | %v | %d | %d | %.3f | %.3f | %.2f | %s |\n", run.method, c, counts[0].Moves, counts[0].Nodes, one, two, one/two, rate)
		}
		fmt.Printf("\nWhole solves at half the default effort, the best of %d interleaved rounds.\n", rounds)
		fmt.Println("The cases `charged` and `trades` end in their number of current holdings.")
	}
}

// rebalancing returns a case on indtrack7 that starts from equal weights in the first held
// assets, and pays for each unit traded. Kind charged is short with K = 40, and kind
// trades is long only with at most 40 trades.
func rebalancing(b *testing.B, kind string, held int) orlibCase {
	b.Helper()
	const file = "indtrack7"
	m := readMarket(b, file)
	mandate := portfolio.Mandate{MinReturn: new(stat.Mean(m.Mean(), nil)), Current: map[string]float64{}, TradeCost: 1e-5}
	for _, name := range m.Names()[:held] {
		mandate.Current[name] = 1 / float64(held)
	}
	if kind == "trades" {
		mandate.MaxTrades = new(40)
	} else {
		mandate.MaxAssets, mandate.AllowShort, mandate.MinWeight = 40, true, 0.01
	}
	p, err := portfolio.Problem(m, mandate)
	if err != nil {
		b.Fatal(err)
	}
	return orlibCase{kind: kind, file: file, value: strconv.Itoa(held), problem: p}
}

// BenchmarkBuyIn proves Frangioni and Gentile's instances, and reports them by family and size.
func BenchmarkBuyIn(b *testing.B) {
	limit, families := seconds(b, "BUYIN_SECONDS", 10), map[string][]frangioni{}
	for _, in := range readFrangioni(b) {
		family := in.name[:len(in.name)-2] // without its letter
		families[family] = append(families[family], in)
	}
	for b.Loop() {
		proved, all := 0, 0
		printHeader("Family", "Instances", "Proved", "Median, s", "Longest, s", "In all, s", "Worst gap")
		for _, family := range slices.Sorted(maps.Keys(families)) {
			var times []float64
			closed, gap := 0, 0.0
			for _, in := range families[family] {
				result, took := timed(b, in.buyIn(), ellzero.Options{TimeLimit: limit})
				times, gap = append(times, took.Seconds()), max(gap, result.Gap)
				if result.Status == ellzero.Optimal {
					closed++
				}
			}
			proved, all = proved+closed, all+len(times)
			fmt.Printf("| %s | %d | %d | %.3f | %.3f | %.2f | %.2f%% |\n", family, len(times), closed, median(times), slices.Max(times), floats.Sum(times), 100*gap)
		}
		fmt.Printf("\n%d of %d are proved within %v each.\n", proved, all, limit)
	}
}

// BenchmarkProcess times the command on a small file, from its start to its exit.
func BenchmarkProcess(b *testing.B) {
	program, prices := buildProgram(b), temporary(b, "prices.csv", market.SampleOf(2))
	for b.Loop() {
		printHeader("Command", "Least, ms", "Median, ms")
		for _, command := range []string{"--version", "portfolio FILE", "portfolio FILE -k 5"} {
			times := timeProcess(b, program, command, prices)
			fmt.Printf("| `ellzero %s` | %.1f | %.1f |\n", command, slices.Min(times), median(times))
		}
		fmt.Printf("\n%d runs on synthetic prices of 20 assets.\n", processRuns)
	}
}

// BenchmarkHistories times the program on two real histories, where reading dominates.
func BenchmarkHistories(b *testing.B) {
	files := []string{dataset.Path(b, "prices/pypfopt_stock_prices.csv"), dataset.Path(b, "prices/skfolio_sp500_dataset.csv.gz")}
	program := buildProgram(b)
	for b.Loop() {
		printHeader("File", "Least, ms", "Median, ms")
		for _, file := range files {
			times := timeProcess(b, program, "portfolio FILE -k 5", file)
			fmt.Printf("| `%s` | %.1f | %.1f |\n", filepath.Base(file), slices.Min(times), median(times))
		}
		fmt.Printf("\n%d runs of `ellzero portfolio FILE -k 5` on 20 assets over about 30 years.\n", processRuns)
	}
}

const processRuns = 31

func buildProgram(b *testing.B) string {
	program := filepath.Join(b.TempDir(), "ellzero")
	execute(b, "go", "build", "-o", program, "../../../cmd/ellzero")
	return program
}

// timeProcess returns the milliseconds of each run of command, with file in place of FILE.
func timeProcess(b *testing.B, program, command, file string) []float64 {
	args, times := strings.Fields(command), make([]float64, processRuns)
	if i := slices.Index(args, "FILE"); i >= 0 {
		args[i] = file
	}
	for i := range times {
		began := time.Now()
		execute(b, program, args...)
		times[i] = milliseconds(time.Since(began))
	}
	return times
}
