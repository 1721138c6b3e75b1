package main

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/ellzero/ellzero/internal/input/market"
)

var timings = regexp.MustCompile(`seconds": *[-+.e0-9]+`)

// folder returns every file in dir, hidden ones too, without its timings.
func folder(t *testing.T, dir string) map[string]string {
	entries, err := os.ReadDir(dir)
	files := map[string]string{}
	for _, entry := range entries {
		content, readErr := os.ReadFile(filepath.Join(dir, entry.Name()))
		files[entry.Name()], err = timings.ReplaceAllString(string(content), ""), errors.Join(err, readErr)
	}
	if err != nil {
		t.Fatal(err)
	}
	return files
}

func TestAKilledBatchResumesToTheSameResults(t *testing.T) {
	const jobs = 40
	inputs := t.TempDir()
	prices, list := filepath.Join(inputs, "prices.csv"), filepath.Join(inputs, "jobs.jsonl")
	rows := strings.SplitAfterN(string(market.Sample()), "\n", 151)[:150]
	names, lines := strings.Split(strings.TrimSpace(rows[0]), ",")[1:], ""
	for i := range jobs {
		lines += fmt.Sprintf(`{"id": %d, "args": ["portfolio", %q, "-k", %d, "--exclude", %q, "--effort", 0.001, "-o", "out/%[1]d.csv"]}`+"\n", i, prices, 3+i%5, names[i%len(names)])
	}
	if err := errors.Join(os.WriteFile(prices, []byte(strings.Join(rows, "")), 0o600), os.WriteFile(list, []byte(lines), 0o600)); err != nil {
		t.Fatal(err)
	}
	batch := func(dir string) *exec.Cmd {
		cmd := exec.Command("ellzero", "batch", list, "--out", "out", "--threads", "2", "--json", "-v")
		cmd.Dir = dir
		return cmd
	}
	finish := func(dir string) (ran int) {
		var summary struct{ Done, Ran int }
		out, err := batch(dir).Output()
		if err := errors.Join(err, json.Unmarshal(out, &summary)); err != nil || summary.Done != jobs {
			t.Fatalf("%v: %s", err, out)
		}
		return summary.Ran
	}
	calm, killed := t.TempDir(), t.TempDir()
	finish(calm)

	random, cutShort := rand.New(rand.NewPCG(1, 2)), 0
	for range 12 {
		cmd := batch(killed)
		stderr, err := cmd.StderrPipe()
		if err := errors.Join(err, cmd.Start()); err != nil {
			t.Fatal(err)
		}
		log := bufio.NewScanner(stderr)
		for range random.IntN(3) { // jobs to let end, so that kills fall among the jobs on a machine of any speed
			log.Scan()
		}
		time.Sleep(time.Duration(random.IntN(8000)) * time.Microsecond)
		_ = cmd.Process.Kill() // it may have ended
		if cmd.Wait() != nil {
			cutShort++
		}
		results, _ := filepath.Glob(filepath.Join(killed, "out", "*.json"))
		for _, path := range results {
			if content, _ := os.ReadFile(path); !json.Valid(content) {
				t.Fatalf("a kill left half of %s: %s", path, content)
			}
		}
	}
	if ran := finish(killed); cutShort == 0 || ran == jobs {
		t.Errorf("%d runs were cut short, and left %d of %d jobs", cutShort, ran, jobs)
	}
	want, got := folder(t, filepath.Join(calm, "out")), folder(t, filepath.Join(killed, "out"))
	if len(want) != 2*jobs || len(got) != len(want) {
		t.Errorf("%d files after kills and %d without, want %d", len(got), len(want), 2*jobs)
	}
	for name, content := range got {
		if content != want[name] {
			t.Errorf("%s after kills:\n%s\nwithout:\n%s", name, content, want[name])
		}
	}
}
