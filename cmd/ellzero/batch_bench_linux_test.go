package main

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/ellzero/ellzero/internal/testing/dataset"
)

const (
	indtrack6       = "orlib/indtrack6.txt"
	indtrack6Assets = 457
	accountEffort   = "0.02"
)

// writeFile streams, since a child's peak memory counts its parent's.
func writeFile(b *testing.B, name string, write func(io.Writer)) string {
	path := filepath.Join(b.TempDir(), name)
	file, err := os.Create(path)
	if err != nil {
		b.Fatal(err)
	}
	out := bufio.NewWriter(file)
	write(out)
	if err := errors.Join(out.Flush(), file.Close()); err != nil {
		b.Fatal(err)
	}
	return path
}

// accounts writes jobs that track the index with 30 holdings, each without its
// own 20 of the assets, which are named 1 to n.
func accounts(b *testing.B, data string, n, jobs int, effort string) string {
	return writeFile(b, "jobs.jsonl", func(w io.Writer) {
		random := rand.New(rand.NewPCG(1, 1))
		for i := range jobs {
			var excluded []string
			for _, j := range random.Perm(n)[:20] {
				excluded = append(excluded, strconv.Itoa(j+1))
			}
			_, _ = fmt.Fprintf(w, `{"id": %d, "args": ["portfolio", %q, "--track", "index", "-k", 30, "--effort", %s, "--exclude", %q]}`+"\n",
				i, data, effort, strings.Join(excluded, ","))
		}
	})
}

// measure runs a batch from nothing and then again, and returns its objectives.
func measure(b *testing.B, jobs string) (objectives []float64) {
	var summary struct{ Jobs []struct{ Objective float64 } }
	run := func(dir string) (wall time.Duration, state *os.ProcessState) {
		began, cmd := time.Now(), exec.Command("ellzero", "batch", jobs, "--out", dir, "--threads", "2", "--json")
		out, err := cmd.Output()
		if err := errors.Join(err, json.Unmarshal(out, &summary)); err != nil {
			b.Fatalf("%v: %.1000s", err, out)
		}
		return time.Since(began), cmd.ProcessState
	}
	for b.Loop() {
		dir := b.TempDir()
		wall, state := run(dir)
		again, _ := run(dir)
		b.ReportMetric(wall.Seconds(), "wall-s")
		b.ReportMetric((state.UserTime() + state.SystemTime()).Seconds(), "cpu-s")
		b.ReportMetric(float64(state.SysUsage().(*syscall.Rusage).Maxrss)/1024, "peak-MB")
		b.ReportMetric(again.Seconds(), "rerun-s")
	}
	for _, job := range summary.Jobs {
		objectives = append(objectives, job.Objective)
	}
	return objectives
}

func BenchmarkBatchAccounts(b *testing.B) {
	for _, jobs := range []int{100, 1000} {
		b.Run(fmt.Sprint("jobs=", jobs), func(b *testing.B) {
			measure(b, accounts(b, dataset.Path(b, indtrack6), indtrack6Assets, jobs, accountEffort))
		})
	}
}

// BenchmarkBatchEffort reports how far the squared tracking error lies above that at the default effort.
func BenchmarkBatchEffort(b *testing.B) {
	var reference []float64
	for _, effort := range []string{"1", "0.1", "0.03", "0.02", "0.01", "0.001"} {
		b.Run("effort="+effort, func(b *testing.B) {
			objectives := measure(b, accounts(b, dataset.Path(b, indtrack6), indtrack6Assets, 20, effort))
			if effort == "1" {
				reference = objectives
			}
			if reference == nil {
				return
			}
			excess, mean := make([]float64, len(objectives)), 0.0
			for i, v := range objectives {
				excess[i] = 100 * (v/reference[i] - 1)
				mean += excess[i] / float64(len(excess))
			}
			b.ReportMetric(mean, "mean-excess-%")
			b.ReportMetric(slices.Max(excess), "worst-excess-%")
		})
	}
}

// BenchmarkBatchScaling takes ten times the jobs, the assets and the rows in turn.
func BenchmarkBatchScaling(b *testing.B) {
	for _, size := range []struct{ jobs, assets, rows int }{{20, 400, 300}, {200, 400, 300}, {20, 4000, 300}, {20, 400, 3000}} {
		b.Run(fmt.Sprintf("jobs=%d,assets=%d,rows=%d", size.jobs, size.assets, size.rows), func(b *testing.B) {
			data := writeFile(b, "prices.csv", func(w io.Writer) { writePrices(w, size.assets, size.rows) })
			measure(b, accounts(b, data, size.assets, size.jobs, accountEffort))
		})
	}
}

// writePrices writes daily prices that share one factor, and an index of their mean return.
func writePrices(w io.Writer, assets, rows int) {
	random, prices, index := rand.New(rand.NewPCG(2, 2)), slices.Repeat([]float64{100}, assets), 100.0
	line := []byte("date")
	for j := range assets {
		line = fmt.Appendf(line, ",%d", j+1)
	}
	_, _ = fmt.Fprintf(w, "%s,index\n", line)
	for t := range rows {
		line = time.Date(2000, 1, 1+t, 0, 0, 0, 0, time.UTC).AppendFormat(line[:0], time.DateOnly)
		factor, mean := 0.01*random.NormFloat64(), 0.0
		for j := range prices {
			r := (0.5+float64(j%11)/10)*factor + 0.01*random.NormFloat64()
			prices[j] *= 1 + r
			mean += r / float64(assets)
			line = fmt.Appendf(line, ",%.4f", prices[j])
		}
		index *= 1 + mean
		_, _ = fmt.Fprintf(w, "%s,%.4f\n", line, index)
	}
}
