package peers

import (
	"bufio"
	"bytes"
	"embed"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"
)

// grace is how long a driver may overrun its limit, starting up and reading included.
// HiGHS can overrun by minutes in the presolve of a dense model.
const grace = 10 * time.Second

// fromConda is the cure for an absent SCIP, HiGHS or Clarabel.
const fromConda = "run micromamba create -p DIR -c conda-forge scip highspy clarabel scipy pandas, and set ELLZERO_PEERS to DIR"

//go:embed drivers
var drivers embed.FS

// need returns the path of a program, or skips with the cure.
func need(tb testing.TB, program, cure string) string {
	if folder := os.Getenv("ELLZERO_PEERS"); folder != "" {
		if !filepath.IsAbs(folder) {
			tb.Fatalf("ELLZERO_PEERS is %q: give an absolute path", folder)
		}
		if path, err := exec.LookPath(filepath.Join(folder, "bin", program)); err == nil {
			return path
		}
	}
	path, err := exec.LookPath(program)
	if err != nil {
		tb.Skipf("%s is absent: %s", program, cure)
	}
	return path
}

// driver writes out a driver's source and returns its path.
func driver(tb testing.TB, name string) string {
	path := filepath.Join(tb.TempDir(), name)
	source, err := drivers.ReadFile("drivers/" + name)
	if err == nil {
		err = os.WriteFile(path, source, 0o600)
	}
	if err != nil {
		tb.Fatal(err)
	}
	return path
}

// compile builds a driver against a library and returns the program's path.
func compile(tb testing.TB, compiler, source, library, debian string) string {
	compiler = need(tb, compiler, "install the Debian package "+compiler)
	flags, err := exec.CommandContext(tb.Context(), "pkg-config", "--cflags", "--libs", library).Output()
	if err != nil {
		tb.Skipf("%s is absent: install the Debian packages pkg-config and %s", library, debian)
	}
	program := filepath.Join(tb.TempDir(), library)
	args := append([]string{"-O1", "-o", program, driver(tb, source)}, strings.Fields(string(flags))...)
	output(tb, exec.CommandContext(tb.Context(), compiler, args...))
	return program
}

func text(v float64) string { return strconv.FormatFloat(v, 'g', -1, 64) }

func output(tb testing.TB, cmd *exec.Cmd) []byte {
	out, err := cmd.CombinedOutput()
	if err != nil {
		tb.Fatalf("%s: %v\n%s", filepath.Base(cmd.Path), err, out)
	}
	return out
}

// overran is the result of a solver that had to be ended. It counts the limit as its time.
func overran(limit time.Duration) Result { return Result{Status: "ended", Seconds: limit.Seconds()} }

// results picks the lines of JSON out of a driver's output. If one is overdue the
// driver is ended, and the last result says so.
func results(tb testing.TB, cmd *exec.Cmd, want int, limit time.Duration) (all []Result) {
	out, err := cmd.StdoutPipe()
	if err == nil {
		cmd.Stderr = cmd.Stdout
		err = cmd.Start()
	}
	if err != nil {
		tb.Fatal(err)
	}
	deadline := time.AfterFunc(limit+grace, func() { _ = cmd.Process.Kill() }) // it may just have exited
	var log bytes.Buffer
	for lines := bufio.NewScanner(out); lines.Scan(); log.WriteString(lines.Text() + "\n") {
		if r := (Result{}); json.Unmarshal(lines.Bytes(), &r) == nil && r.Status != "" {
			all = append(all, r)
			if deadline.Stop() {
				deadline.Reset(limit + grace)
			}
		}
	}
	err = cmd.Wait()
	switch ended := !deadline.Stop(); {
	case ended && len(all) < want:
		return append(all, overran(limit))
	case err != nil && !ended, len(all) != want:
		tb.Fatalf("%s gave %d results, want %d: %v\n%s", filepath.Base(cmd.Path), len(all), want, err, &log)
	}
	return all
}
