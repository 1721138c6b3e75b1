package experiments

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/ellzero/ellzero"
	"github.com/ellzero/ellzero/account"
	"github.com/ellzero/ellzero/portfolio"
)

// The terms on which a firm's accounts trade.
const (
	firmAssets, firmFactors              = 1000, 50
	firmFee, firmTradeCost, firmMinOrder = 1, 0.0005, 200
	firmAversion                         = 100
)

// BenchmarkAccounts rebalances large accounts on one thread. The answer after 0.5 s
// must be within 0.1% of that after 5 s. The last columns are of a run with no time limit.
func BenchmarkAccounts(b *testing.B) {
	for b.Loop() {
		printHeader("Most holdings", "Seed", "Worse at 0.5 s, %", "Gap at 5 s, %", "Default run: CPU, s", "Its gap, %")
		for _, most := range []int{0, 150} {
			for seed := range uint64(setting(b, "SEEDS", 5)) {
				f := newFirm(b, seed+1, firmAssets, firmFactors)
				client := f.client(seed + 1)
				within := func(limit time.Duration) *account.Result {
					r, err := account.Rebalance(b.Context(), f.market,
						portfolio.Mandate{Benchmark: f.benchmark, RiskAversion: firmAversion, TradeCost: firmTradeCost, MaxAssets: most},
						client, account.Rules{Fee: firmFee, MinOrder: firmMinOrder, Tax: &taxRates}, ellzero.Options{Threads: 1, TimeLimit: limit})
					if err != nil || r.X == nil {
						b.Fatalf("no orders in %v: %v", limit, err)
					}
					return r
				}
				quick, long, began := within(500*time.Millisecond), within(5*time.Second), cpuTime()
				usual, limit := within(0), "Any"
				worse := 100 * (quick.Objective - long.Objective) / math.Abs(long.Objective)
				if most > 0 {
					limit = strconv.Itoa(most)
				}
				fmt.Printf("| %s | %d | %.3f | %.3f | %.2f | %.3f |\n", limit, seed+1, worse, 100*long.Gap, (cpuTime() - began).Seconds(), 100*usual.Gap)
				if worse > 0.1 {
					b.Errorf("seed %d misses its target", seed+1)
				}
			}
		}
	}
}

// BenchmarkOvernight runs a firm's accounts through the program's batch on two cores,
// and then ten times as many. Each has its own holdings, and writes its own orders.
func BenchmarkOvernight(b *testing.B) {
	program, f, most := buildProgram(b), newFirm(b, 1, firmAssets, firmFactors), int(setting(b, "ACCOUNTS", 1000))
	for b.Loop() {
		printHeader("Accounts", "Proved", "Wall time, s", "CPU time, s", "Peak memory, MB")
		for _, count := range []int{(most + 9) / 10, most} {
			cmd := exec.CommandContext(b.Context(), program, "batch", "jobs.jsonl", "--out", "results", "--threads", "2", "--json")
			cmd.Dir = f.write(b, count)
			began := time.Now()
			out, err := cmd.Output()
			took, proved := time.Since(began), 0
			var summary struct{ Jobs []struct{ Status string } }
			if err != nil || json.Unmarshal(out, &summary) != nil || len(summary.Jobs) != count {
				b.Fatalf("%v: %.1000s", err, out)
			}
			for i, job := range summary.Jobs {
				if job.Status == "optimal" {
					proved++
				} else if job.Status != "feasible" {
					b.Errorf("account %d is %s", i, job.Status)
				}
			}
			state := cmd.ProcessState
			fmt.Printf("| %d | %d | %.1f | %.1f | %d |\n", count, proved, took.Seconds(), (state.UserTime() + state.SystemTime()).Seconds(),
				state.SysUsage().(*syscall.Rusage).Maxrss>>10)
			if took > 5*time.Minute {
				b.Errorf("%d accounts miss their target", count)
			}
		}
	}
}

// write returns a folder with the firm's market, the holdings of some accounts and a job for each.
func (f *firm) write(b *testing.B, count int) string {
	b.Helper()
	folder := b.TempDir()
	save := func(name, header string, rows int, row func(i int) string) {
		text := bytes.NewBufferString(header)
		for i := range rows {
			text.WriteString(row(i) + "\n")
		}
		if err := os.WriteFile(filepath.Join(folder, name), text.Bytes(), 0o600); err != nil {
			b.Fatal(err)
		}
	}
	column := func(name, heading string, of func(j int) float64) {
		save(name, "asset,"+heading+"\n", len(f.names), func(j int) string { return fmt.Sprint(f.names[j], ",", of(j)) })
	}
	column("specific.csv", "variance", func(j int) float64 { return f.assets[j].Specific })
	column("benchmark.csv", "weight", func(j int) float64 { return f.assets[j].Benchmark })
	column("prices.csv", "price", func(j int) float64 { return f.assets[j].Price })
	factors := make([]string, len(f.assets[0].Loadings))
	for i := range factors {
		factors[i] = fmt.Sprint("F", i+1)
	}
	save("loadings.csv", "asset,"+strings.Join(factors, ",")+"\n", len(f.names), func(j int) string {
		return f.names[j] + "," + strings.ReplaceAll(strings.Trim(fmt.Sprintf("%.6f", f.assets[j].Loadings), "[]"), " ", ",")
	})
	save("jobs.jsonl", "", count, func(i int) string {
		client, holdings := f.client(uint64(i)), fmt.Sprintf("lots-%d.csv", i)
		save(holdings, "asset,shares,basis,acquired\n", len(client.Lots), func(k int) string {
			lot := client.Lots[k]
			return fmt.Sprintf("%s,%g,%.2f,%s", lot.Asset, lot.Shares, *lot.Basis, lot.Acquired.Format(time.DateOnly))
		})
		args := fmt.Sprintf("rebalance --loadings loadings.csv --specific specific.csv --benchmark benchmark.csv --assets prices.csv "+
			"--holdings %s --cash %g --date %s --tax-rates %g,%g --risk-aversion %d --fee %d --trade-cost %g --min-order %d -o orders-%d.csv",
			holdings, client.Cash, client.Date.Format(time.DateOnly), taxRates.Short, taxRates.Long, firmAversion, firmFee, firmTradeCost, firmMinOrder, i)
		return fmt.Sprintf(`{"id": %d, "args": ["%s"]}`, i, strings.ReplaceAll(args, " ", `", "`))
	})
	return folder
}
